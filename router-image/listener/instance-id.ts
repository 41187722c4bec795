/** RFC 6549 takes the first byte of the authentication type, so that several instances can share a link. */

import { u16 } from '../ospf/wire/bytes.js';
import { AUTH, packetChecksum } from '../ospf/wire/packet.js';

export const instanceIdOf = (packet: Uint8Array): number => packet[14];

export const authTypeOf = (packet: Uint8Array): number => packet[15];

/** Whatever the packet's instance. RFC 2328 D.4.3: cryptographic authentication takes the checksum's place. */
export function checksumHolds(packet: Uint8Array): boolean {
  return authTypeOf(packet) === AUTH.cryptographic || packetChecksum(packet, u16(packet, 2)) === 0;
}
