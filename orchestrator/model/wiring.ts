/** Who can talk to whom, in the true state of the network. */

import { BACKBONE, MAX_LINK_METRIC } from '../../router-image/ospf/config.js';
import type { AreaType, InterfaceConfig, RouterConfig } from '../../router-image/ospf/config.js';
import { linkTypeOf } from '../../router-image/ospf/link-types.js';
import type { EndState, LinkState, Network } from './network.js';

export function interfaceAt(network: Network, end: EndState): InterfaceConfig {
  return network.routers[end.router].config.interfaces[end.interface];
}

/** From an end to a router or a transit network. A drained router's stubs keep their costs (RFC 6987 §2). */
export function transitCostAt(network: Network, end: EndState): number {
  return network.routers[end.router].config.drained ? MAX_LINK_METRIC : interfaceAt(network, end).cost;
}

export function areaTypeOf(config: RouterConfig, area: number): AreaType {
  return area === BACKBONE ? 'normal' : (config.areas.find(({ id }) => id === area)?.type ?? 'normal');
}

export const isNssa = (type: AreaType): boolean => type === 'nssa' || type === 'totally-nssa';

export function isLive(network: Network, end: EndState): boolean {
  return end.carrier && network.routers[end.router].up;
}

export function isSilenced({ impairment }: EndState): boolean {
  return impairment.blocked || impairment.loss >= 1;
}

/** Impairments belong to the sender, so any two ends that can send at all hear each other. */
export function talkingEnds(network: Network, link: LinkState): EndState[] {
  return link.ends.filter((end) => isLive(network, end) && !isSilenced(end));
}

export type MismatchCause =
  | 'area'
  | 'area-type'
  | 'authentication'
  | 'hello-interval'
  | 'dead-interval'
  | 'mask'
  | 'mtu'
  | 'network-type';

/** What neighbours must agree on (RFC 2328 §8.2, §10.5, §10.6), as the wire carries it. */
export function termsOf(config: RouterConfig, index: number): Record<MismatchCause, number | string> {
  const { area, settings, mtu, prefixLength } = config.interfaces[index];
  const { isShared, electsDr } = linkTypeOf(config.interfaces[index]);
  const areaType = areaTypeOf(config, area);
  const { authentication } = settings;
  return {
    area,
    'area-type': isNssa(areaType) ? 'nssa' : areaType === 'normal' ? 'normal' : 'stub',
    authentication: Object.entries(authentication).sort().join(),
    'hello-interval': Math.floor(settings.helloIntervalMs / 1000),
    'dead-interval': Math.ceil(settings.deadIntervalMs / 1000),
    mask: isShared ? prefixLength : 0,
    mtu,
    'network-type': electsDr ? 'broadcast' : 'point-to-point',
  };
}

export interface Mismatch {
  ends: [EndState, EndState];
  cause: MismatchCause;
  values: [number | string, number | string];
}

/** What a mismatch does to the two routers, as a clause. */
export function effectOf(cause: MismatchCause): string {
  // No packet carries the network type. One end lists a router and the other a network, which fails §16.1(2b).
  if (cause === 'network-type') return 'they can reach Full, but no route crosses the link between them';
  // Only a Database Description carries the MTU (§10.6).
  if (cause === 'mtu') return 'they cannot finish a database exchange, so no new adjacency reaches Full';
  return "they refuse each other's Hellos, and form no adjacency";
}

/** Two talking ends of a link that cannot agree, if there are any. */
export function findMismatch(network: Network, link: LinkState): Mismatch | null {
  const ends = talkingEnds(network, link);
  if (ends.length < 2) return null;
  const terms = ends.map((end) => termsOf(network.routers[end.router].config, end.interface));
  const causes = Object.keys(terms[0]) as MismatchCause[];
  for (const cause of causes) {
    if (cause === 'mask' && terms.some((each) => each.mask === 0)) continue;
    const odd = terms.findIndex((each) => each[cause] !== terms[0][cause]);
    if (odd < 0) continue;
    // Point-to-multipoint agrees with point-to-point, but each is told by its own name.
    const valueAt = (at: number): number | string =>
      cause === 'network-type' ? interfaceAt(network, ends[at]).type : terms[at][cause];
    return { ends: [ends[0], ends[odd]], cause, values: [valueAt(0), valueAt(odd)] };
  }
  return null;
}
