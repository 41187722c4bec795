/** Configurations that are each valid, and do not go together. The ends of one link are compared in wiring.ts. */

import { formatAddress, formatPrefix, networkOf, sizeOf } from '../../router-image/ospf/address.js';
import type { AreaConfig } from '../../router-image/ospf/config.js';
import type { Network } from './network.js';
import type { Plan } from './plan.js';
import { effectOf, interfaceAt, isLive, type Mismatch } from './wiring.js';

export type MisconfigurationKind =
  'duplicate-id' | 'duplicate-subnet' | 'mismatch' | 'uneven-abrs' | 'area-type-change';

export interface Misconfiguration {
  kind: MisconfigurationKind;
  routers: number[];
  link?: number;
  /** The network cannot converge while it lasts. */
  blocks: boolean;
  reason: string;
}

type Names = Pick<Plan, 'routers'>;

export function ofMismatch(
  network: Network,
  { routers }: Names,
  link: number,
  { ends, cause, values }: Mismatch,
): Misconfiguration {
  const [a, b] = ends.map((end, side) => {
    const value = cause === 'area' ? formatAddress(Number(values[side])) : values[side];
    // Keys stay out of results.
    return routers[end.router].name + (cause === 'authentication' ? '' : ` (${value})`);
  });
  const reason = `${cause} mismatch on ${network.links[link].name} between ${a} and ${b}: ${effectOf(cause)}`;
  return { kind: 'mismatch', routers: ends.map(({ router }) => router), link, blocks: true, reason };
}

/** RFC 2328 §13.4. Only routers that are up count. */
export function duplicateIds(network: Network, { routers }: Names): Misconfiguration[] {
  const holders = new Map<number, number>();
  return network.routers.flatMap(({ up, config: { routerId } }, router): Misconfiguration[] => {
    const other = holders.get(routerId);
    if (up && other === undefined) holders.set(routerId, router);
    if (!up || other === undefined) return [];
    const reason = `${routers[other].name} and ${routers[router].name} share the router ID ${formatAddress(routerId)}: each takes the other's LSAs for its own, and replaces or flushes them`;
    return [{ kind: 'duplicate-id', routers: [other, router], blocks: true, reason }];
  });
}

/** A DR's address is the ID of its network-LSA, and a router flushes one that has its own address (§13.4). */
export function duplicateSubnets(network: Network, { routers }: Names): Misconfiguration[] {
  const subnets = network.links
    .flatMap(({ name, ends: all }, link) => {
      const ends = all.filter((end) => isLive(network, end));
      const first = ends.length > 0 ? interfaceAt(network, ends[0]) : null;
      if (!first || first.unnumbered) return [];
      return {
        name,
        link,
        ends,
        address: networkOf(first.address, first.prefixLength),
        length: first.prefixLength,
      };
    })
    .sort((a, b) => a.address - b.address || a.length - b.length);
  const found: Misconfiguration[] = [];
  let outer = subnets[0];
  for (const inner of subnets.slice(1)) {
    if (inner.address >= outer.address + sizeOf(outer.length)) {
      outer = inner;
      continue;
    }
    const holders = new Map(outer.ends.map((end) => [interfaceAt(network, end).address, end.router]));
    const twin = inner.ends.find((end) => holders.has(interfaceAt(network, end).address));
    const address = twin ? interfaceAt(network, twin).address : 0;
    const pair = [holders.get(address) ?? outer.ends[0].router, (twin ?? inner.ends[0]).router];
    const overlap =
      inner.length === outer.length
        ? `${outer.name} and ${inner.name} have one subnet, ${formatPrefix(inner)}`
        : `${inner.name}'s subnet ${formatPrefix(inner)} lies in ${outer.name}'s, ${formatPrefix(outer)}`;
    const effect = twin
      ? `, and ${pair.map((router) => routers[router].name).join(' and ')} both have the address ${formatAddress(address)}: where it is a DR's, its network-LSA is flushed again and again`
      : ': packets for one of them can go to the other';
    found.push({
      kind: 'duplicate-subnet',
      routers: pair,
      link: inner.link,
      blocks: twin !== undefined,
      reason: overlap + effect,
    });
  }
  return found;
}

const rangesOf = ({ ranges }: AreaConfig): string[] =>
  ranges.map((range) => formatPrefix(range) + (range.advertise ? '' : ' (hidden)'));

function differenceOf(one: AreaConfig, other: AreaConfig, [a, b]: string[]): string | null {
  for (const [has, lacks, first, second] of [
    [one, other, a, b],
    [other, one, b, a],
  ] as const) {
    const theirs = new Set(has.ranges === lacks.ranges ? [] : rangesOf(lacks));
    const range = has.ranges === lacks.ranges ? undefined : rangesOf(has).find((each) => !theirs.has(each));
    if (range)
      return `${first} has the range ${range} for area ${one.id} and ${second} does not: the longer prefixes draw all the traffic`;
    if (has.type.startsWith('totally') && !lacks.type.startsWith('totally') && lacks.type !== 'normal')
      return `${first} keeps summaries out of area ${one.id} and ${second} does not: they draw all the traffic to ${second}`;
  }
  if (one.type === 'normal' || other.type === 'normal' || one.defaultCost === other.defaultCost) return null;
  return `${a} gives area ${one.id} a default route at cost ${one.defaultCost} and ${b} at ${other.defaultCost}: traffic leans to the cheaper`;
}

/** For each area, the first ABR that differs from another. */
export function unevenAbrs(network: Network, { routers }: Names): Misconfiguration[] {
  const firsts = new Map<number, { router: number; area: AreaConfig }>();
  const found = new Map<number, Misconfiguration>();
  network.routers.forEach(({ config: { areas } }, router) => {
    for (const area of areas.length > 1 ? areas : []) {
      const first = firsts.get(area.id) ?? { router, area };
      firsts.set(area.id, first);
      if (first.area === area || found.has(area.id)) continue;
      const reason = differenceOf(first.area, area, [routers[first.router].name, routers[router].name]);
      if (reason)
        found.set(area.id, { kind: 'uneven-abrs', routers: [first.router, router], blocks: false, reason });
    }
  });
  return [...found.values()];
}
