import type { Core } from '../core.js';
import type { Marking } from '../settings.js';
import { ACK, HELLO } from '../wire/packet.js';

/** RFC 2328 A.1: precedence 6. */
const INTERNETWORK_CONTROL = 0xc0;

/** `marking`: RFC 4222 Appendix C(1), and the draft's §4.1.2. */
export function tosOf(core: Core, marking: Marking | null, type: number): number {
  if (!marking || (type !== HELLO && type !== ACK)) return INTERNETWORK_CONTROL;
  core.count('marking:marked');
  return marking.tos;
}
