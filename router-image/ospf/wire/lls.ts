/** Link-local signalling (RFC 5613): a block after a Hello or a Database Description. */

import type { Authenticator } from './authentication.js';
import { put16, put32, u16, u32 } from './bytes.js';
import { internetChecksum, sumWords } from './checksums.js';
import { AUTH } from './packet.js';
import { decodeTlvs, findTlv } from './tlv.js';

/** LR and RS are RFC 4811's and RFC 4812's; the other two are the congestion-control draft's. */
export const EXTENDED_OPTION = {
  resync: 0x1,
  restart: 0x2,
  lowCongestion: 0x4,
  highCongestion: 0x8,
} as const;

const OPTIONS_TLV = 1;
const AUTHENTICATION_TLV = 2;

export function llsBytes({ digestBytes }: Authenticator): number {
  return digestBytes > 0 ? 20 + digestBytes : 12;
}

/** Gives the offset of its end. */
export function writeLls(
  bytes: Buffer,
  at: number,
  options: number,
  authenticator: Authenticator,
  sequence: number,
): number {
  const end = at + llsBytes(authenticator);
  put32(bytes, at, (end - at) / 4);
  put32(bytes, at + 4, (OPTIONS_TLV << 16) | 4);
  put32(bytes, at + 8, options);
  if (authenticator.digestBytes === 0) {
    put16(bytes, at, internetChecksum(sumWords(bytes, at, end)));
  } else {
    put32(bytes, at + 12, (AUTHENTICATION_TLV << 16) | (4 + authenticator.digestBytes));
    put32(bytes, at + 16, sequence);
    bytes.set(authenticator.digest(bytes.subarray(at, at + 20)), at + 20);
  }
  return end;
}

/**
 * The Extended Options of a packet whose L bit is set. A block that is unsound counts as empty (§2.2).
 * With no authenticator, a signed block is taken on trust.
 */
export function readExtendedOptions(packet: Uint8Array, authenticator: Authenticator | null): number {
  const signed = u16(packet, 14) === AUTH.cryptographic;
  const at = u16(packet, 2) + (signed ? packet[19] : 0);
  if (at + 4 > packet.length || at + 4 * u16(packet, at + 2) > packet.length) return 0;
  const block = packet.subarray(at, at + 4 * u16(packet, at + 2));
  const tlvs = decodeTlvs(block.subarray(4));
  if (!signed && internetChecksum(sumWords(block, 0, block.length)) !== 0) return 0;
  if (signed && authenticator) {
    const proof = findTlv(tlvs, AUTHENTICATION_TLV, 4 + authenticator.digestBytes);
    if (!proof || u32(proof, 0) !== u32(packet, 20)) return 0;
    if (!authenticator.isSigned(block, block.length - authenticator.digestBytes)) return 0;
  }
  const options = findTlv(tlvs, OPTIONS_TLV, 4);
  return options ? u32(options, 0) : 0;
}
