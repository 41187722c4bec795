import { MARK } from '../database/store.js';
import type { Lsa } from '../database/store.js';
import type { OspfSettings } from '../settings.js';
import { BOUNDARY_LSA, LINK_OPAQUE_LSA, NETWORK_LSA } from '../wire/lsa.js';

export const LAST_FLOOD_CLASS = 3;

/**
 * `floodOrder`: the draft's §4.2.2.2. Intra-area changes go first, then inter-area, then the rest, and last those
 * that change nothing. Three-class priority asks only for the first of these.
 */
export function floodClass({ floodOrder, packetPriority }: OspfSettings, lsa: Lsa): number {
  if (!floodOrder && packetPriority !== 'three-class') return 0;
  if (lsa.is(MARK.unchanged)) return floodOrder ? LAST_FLOOD_CLASS : 1;
  // Link-local LSAs carry the choke and grace signals, which are of no use late.
  if (lsa.type <= NETWORK_LSA || lsa.type === LINK_OPAQUE_LSA) return 0;
  return !floodOrder || lsa.type <= BOUNDARY_LSA ? 1 : 2;
}
