/** RFC 3623 Appendix A. */

import { encodeWords } from '../wire/lsa-body.js';
import { OPAQUE_TYPE, decodeTlvs, encodeTlvs, findTlvWord, opaqueId } from '../wire/tlv.js';

export const GRACE_ID = opaqueId(OPAQUE_TYPE.grace, 0);
const TLV = { period: 1, reason: 2, address: 3 } as const;
const SOFTWARE_RESTART = 1;

export function encodeGrace(periodSeconds: number, address: number): Uint8Array {
  return encodeTlvs([
    { type: TLV.period, value: encodeWords([periodSeconds]) },
    { type: TLV.reason, value: Uint8Array.of(SOFTWARE_RESTART) },
    { type: TLV.address, value: encodeWords([address]) },
  ]);
}

/** 0 if it gives none. */
export function gracePeriodSeconds(body: Uint8Array): number {
  return findTlvWord(decodeTlvs(body), TLV.period) ?? 0;
}
