/** Swarm decides how many routers of each size a host takes. This decides which, so that few links cross. */

import { Agenda } from '../../../router-image/agenda.js';
import { Random } from '../../model/random.js';

export interface GroupingProblem {
  /** Each link's or LAN's routers. */
  links: readonly (readonly number[])[];
  /** By router: which size it is. */
  sizes: readonly number[];
  /** By host and size: how many it takes. The totals are those of `sizes`. */
  room: readonly (readonly number[])[];
}

/** By router: its neighbours, and how much it is worth to keep each on the same host. */
type EdgeWeights = Map<number, number>[];

const MOST_STARTS = 24;
/** Fewer starts are tried on a large network, so that the whole takes about a second. */
const EDGES_IN_ALL_STARTS = 300_000;
const MOST_PASSES = 30;
const EPSILON = 1e-9;

function weightsOf({ links, sizes }: GroupingProblem): EdgeWeights {
  const weights: EdgeWeights = sizes.map(() => new Map());
  for (const members of links) {
    for (const one of members) {
      for (const other of members) {
        if (one !== other) weights[one].set(other, (weights[one].get(other) ?? 0) + 1 / (members.length - 1));
      }
    }
  }
  return weights;
}

/** Fills one host after another, each time with the router that adds least to the links between hosts. */
function fillGreedily({ sizes, room }: GroupingProblem, weights: EdgeWeights, order: number[]): number[] {
  const hostOf = sizes.map(() => -1);
  const outward = weights.map((each) => [...each.values()].reduce((sum, pull) => sum + pull, 0));
  room.forEach((places, host) => {
    const left = [...places];
    const frontier = new Agenda<{ slot: number; router: number }>();
    const reached = new Map<number, { slot: number; router: number; inward: number }>();
    const fits = (router: number): boolean => hostOf[router] < 0 && left[sizes[router]] > 0;
    // Start from the router that the earlier hosts have left most isolated.
    const starts = order.filter(fits).sort((a, b) => (host === 0 ? 0 : outward[b] - outward[a]));
    if (host === 0) starts.reverse();
    while (frontier.firstKey < Infinity || starts.length > 0) {
      const router = frontier.firstKey < Infinity ? frontier.take().router : (starts.pop() as number);
      if (!fits(router)) continue;
      hostOf[router] = host;
      left[sizes[router]]--;
      for (const [other, pull] of weights[router]) {
        outward[other] -= pull;
        if (!fits(other)) continue;
        const item = reached.get(other) ?? { slot: -1, router: other, inward: 0 };
        reached.set(other, item);
        item.inward += pull;
        frontier.put(item, outward[other] - item.inward);
      }
    }
  });
  return hostOf;
}

/** Swaps routers of one size between hosts for as long as that lowers the weight of the links between hosts. */
function improveBySwaps({ sizes, room }: GroupingProblem, weights: EdgeWeights, hostOf: number[]): void {
  const gainOf = (router: number, to: number): number => {
    let gain = 0;
    for (const [other, pull] of weights[router])
      gain += hostOf[other] === to ? pull : hostOf[other] === hostOf[router] ? -pull : 0;
    return gain;
  };
  const keyOf = (size: number, from: number, to: number): number =>
    (size * room.length + from) * room.length + to;
  for (let pass = 0, swapped = true; swapped && pass < MOST_PASSES; pass++) {
    swapped = false;
    const offers = new Map<number, { router: number; from: number; to: number; gain: number }[]>();
    hostOf.forEach((from, router) => {
      for (const to of new Set([...weights[router].keys()].map((other) => hostOf[other]))) {
        if (to === from) continue;
        const key = keyOf(sizes[router], from, to);
        if (!offers.has(key)) offers.set(key, []);
        offers.get(key)?.push({ router, from, to, gain: gainOf(router, to) });
      }
    });
    for (const list of offers.values()) list.sort((a, b) => b.gain - a.gain);
    for (const { router, from, to, gain } of [...offers.values()].flat()) {
      if (gain <= EPSILON || hostOf[router] !== from) continue;
      const gainNow = gainOf(router, to);
      for (const offer of offers.get(keyOf(sizes[router], to, from)) ?? []) {
        if (gainNow + offer.gain <= EPSILON) break;
        if (hostOf[offer.router] !== to) continue;
        if (gainNow + gainOf(offer.router, from) - 2 * (weights[router].get(offer.router) ?? 0) <= EPSILON)
          continue;
        [hostOf[router], hostOf[offer.router], swapped] = [to, from, true];
        break;
      }
    }
  }
}

/** A link counts once for each host that it has beyond the first. */
export function crossings(links: GroupingProblem['links'], hostOf: readonly number[]): number {
  return links.reduce((sum, members) => sum + new Set(members.map((router) => hostOf[router])).size - 1, 0);
}

/** Gives each router's host. The same problem always has the same answer. */
export function groupRouters(problem: GroupingProblem): number[] {
  const weights = weightsOf(problem);
  const routers = problem.sizes.map((_, router) => router);
  const work = weights.reduce((sum, { size }) => sum + size, 1);
  const random = new Random(1, 'grouping');
  let best = { hostOf: routers, crossing: Infinity };
  for (let start = 0; start < Math.min(MOST_STARTS, Math.ceil(EDGES_IN_ALL_STARTS / work)); start++) {
    const hostOf = fillGreedily(
      problem,
      weights,
      start === 0 ? routers : random.sample(routers, routers.length),
    );
    improveBySwaps(problem, weights, hostOf);
    const crossing = crossings(problem.links, hostOf);
    if (crossing < best.crossing) best = { hostOf, crossing };
  }
  return best.hostOf;
}
