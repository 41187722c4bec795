import { ALL_SPF_ROUTERS } from '../address.js';
import type { Neighbor } from '../adjacency/neighbor.js';
import type { Core } from '../core.js';

/** `anyPacketLiveness`: RFC 4222 §2(2). A unicast packet, or any on a point-to-point link, does for a Hello. */
export function noteLiveness(core: Core, neighbor: Neighbor, destination: number): void {
  const { settings, isShared } = neighbor.iface;
  if (!settings.anyPacketLiveness || (isShared && destination >= ALL_SPF_ROUTERS)) return;
  core.count('anyPacketLiveness:resets');
  neighbor.heard();
}
