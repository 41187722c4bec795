import { packetAuthType, packetLength } from '../ospf/wire/fields.js';
import { AUTH, packetChecksum } from '../ospf/wire/packet.js';

/**
 * Whether the checksum is right, for any instance ID (RFC 6549). Cryptographic authentication has none (RFC
 * 2328 D.4.3).
 */
export function checksumHolds(packet: Uint8Array): boolean {
  return packetAuthType(packet) === AUTH.cryptographic || packetChecksum(packet, packetLength(packet)) === 0;
}
