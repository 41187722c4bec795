import { packetAuthType, packetLength } from '../ospf/wire/fields.js';
import { AUTH, packetChecksum } from '../ospf/wire/packet.js';

/** Whatever the packet's instance (RFC 6549). RFC 2328 D.4.3: cryptographic authentication takes the checksum's place. */
export function checksumHolds(packet: Uint8Array): boolean {
  return packetAuthType(packet) === AUTH.cryptographic || packetChecksum(packet, packetLength(packet)) === 0;
}
