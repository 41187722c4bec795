import { formatAddress } from '../../router-image/ospf/address.js';
import type { EndState, LinkState, Network } from '../model/network.js';
import { neighborKey } from './adjacencies.js';
import type { Adjacencies } from './adjacencies.js';
import { findMismatch, interfaceAt, talkingEnds } from '../model/wiring.js';
import { duplicateIds, duplicateSubnets, ofMismatch } from '../model/misconfigurations.js';
import type { Complaint } from '../model/result.js';
import type { GroundTruth } from './ground-truth.js';

const electsDr = (network: Network, ends: EndState[]): boolean =>
  ends.length > 1 && interfaceAt(network, ends[0]).type === 'broadcast';

/** How many of a LAN's routers are DR or BDR. */
const electedCount = (network: Network, ends: EndState[]): number =>
  Math.min(ends.filter((end) => interfaceAt(network, end).priority > 0).length, 2);

export function expectedAdjacencies(network: Network, link: LinkState): number {
  const ends = talkingEnds(network, link);
  const elected = electsDr(network, ends) ? electedCount(network, ends) : ends.length;
  return elected * (ends.length - elected) + (elected * (elected - 1)) / 2;
}

/** What keeps a network from converging whatever its routers do: duplicates, and ends of a link that disagree. */
export function* mismatches({ network, plan }: GroundTruth): Iterable<Complaint> {
  for (const { routers, link, blocks, reason } of [
    ...duplicateIds(network, plan),
    ...duplicateSubnets(network, plan),
  ])
    for (const router of blocks ? routers : [])
      yield { router, link, cause: 'duplicate', explain: () => reason };
  for (const [link, state] of network.links.entries()) {
    const mismatch = findMismatch(network, state);
    if (!mismatch) continue;
    const explain = (): string => ofMismatch(network, plan, link, mismatch).reason;
    for (const { router } of mismatch.ends) yield { router, link, cause: 'mismatch', explain };
  }
}

/** The DR and BDR, or all ends where there is no election. A single end is one whose view of the election is wrong. */
function electedEnds(truth: GroundTruth, adjacencies: Adjacencies, ends: EndState[]): EndState[] | EndState {
  const { network } = truth;
  if (!electsDr(network, ends)) return ends;
  let agreed: number[] | null = null;
  let elected: EndState[] = [];
  for (const end of ends.filter(({ router }) => truth.reports(router, 'adjacencies'))) {
    const election = adjacencies.elections[end.router].get(end.interface);
    const view = [election?.designated ?? 0, election?.backup ?? 0];
    if (agreed) {
      if (view[0] !== agreed[0] || view[1] !== agreed[1]) return end;
      continue;
    }
    agreed = view;
    elected = ends.filter((each) => view.includes(interfaceAt(network, each).address));
    if (elected.length !== electedCount(network, ends) || electedCount(network, elected) !== elected.length)
      return end;
  }
  return elected;
}

/** Every adjacency that should be Full and is not, and every one that is Full and should not be. */
export function* adjacencyComplaints(truth: GroundTruth, adjacencies: Adjacencies): Iterable<Complaint> {
  const network = truth.inOspf;
  const wanted = network.routers.map(() => new Set<number>());
  const want = (router: number, iface: number, peer: number, link?: number): Complaint[] => {
    const key = neighborKey(iface, network.routers[peer].config.routerId);
    wanted[router].add(key);
    const state = adjacencies.states[router].get(key) ?? 'Down';
    if (state === 'Full' || !truth.reports(router, 'adjacencies')) return [];
    const explain = (): string => `${truth.nameOf(peer)} is ${state} on ${placeOf(truth, link)}, not Full`;
    return [{ router, link, cause: 'adjacency', explain }];
  };
  const unsettled = new Set<number>();
  for (const [link, state] of network.links.entries()) {
    const ends = talkingEnds(network, state);
    const elected = electedEnds(truth, adjacencies, ends);
    const mixesTypes = ends.some(
      (end) => interfaceAt(network, end).type !== interfaceAt(network, ends[0]).type,
    );
    // Routers that disagree hold no common election, so nothing says which of them should be adjacent.
    if ((mixesTypes || !Array.isArray(elected)) && findMismatch(network, state)) {
      unsettled.add(link);
      continue;
    }
    if (!Array.isArray(elected)) {
      unsettled.add(link);
      yield {
        router: elected.router,
        link,
        cause: 'adjacency',
        explain: () => `the election on ${state.name} has not settled`,
      };
      continue;
    }
    for (const end of ends) {
      for (const peer of elected.includes(end) ? ends : elected) {
        if (peer !== end) yield* want(end.router, end.interface, peer.router, link);
      }
    }
  }
  for (const { router, interface: iface, peer } of truth.topology.virtualAdjacencies)
    yield* want(router, iface, peer);
  for (const [router, states] of adjacencies.states.entries()) {
    for (const [key, state] of network.routers[router].up ? states : []) {
      if (state !== 'Full' || wanted[router].has(key)) continue;
      const link = truth.linksOf[router].at(Math.floor(key / 2 ** 32));
      if (unsettled.has(link ?? -1)) continue;
      const explain = (): string =>
        `${formatAddress(key % 2 ** 32)} is still Full on ${placeOf(truth, link)}`;
      yield { router, link, cause: 'adjacency', explain };
    }
  }
}

function placeOf(truth: GroundTruth, link: number | undefined): string {
  return link === undefined ? 'a virtual link' : truth.plan.links[link].name;
}
