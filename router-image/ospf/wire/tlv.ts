/** Type, length and value, padded to a word: the contents of opaque LSAs and LLS blocks. */

import { put16, u16, u32 } from './bytes.js';

/** The top byte of an opaque LSA's ID. RFC 5250 §9 leaves 248 to 255 for experiments. */
export const OPAQUE_TYPE = { trafficEngineering: 1, grace: 3, choke: 250 } as const;

export function opaqueId(type: number, instance: number): number {
  return type * 0x1000000 + instance;
}

export interface Tlv {
  type: number;
  value: Uint8Array;
}

const padded = (length: number): number => (length + 3) & ~3;

/** Stops at the first that runs past the end. */
export function decodeTlvs(bytes: Uint8Array): Tlv[] {
  const tlvs: Tlv[] = [];
  for (let at = 0; at + 4 <= bytes.length;) {
    const length = u16(bytes, at + 2);
    if (at + 4 + length > bytes.length) break;
    tlvs.push({ type: u16(bytes, at), value: bytes.subarray(at + 4, at + 4 + length) });
    at += 4 + padded(length);
  }
  return tlvs;
}

export function encodeTlvs(tlvs: readonly Tlv[]): Buffer {
  const bytes = Buffer.alloc(tlvs.reduce((total, { value }) => total + 4 + padded(value.length), 0));
  let at = 0;
  for (const { type, value } of tlvs) {
    put16(bytes, at, type);
    put16(bytes, at + 2, value.length);
    bytes.set(value, at + 4);
    at += 4 + padded(value.length);
  }
  return bytes;
}

/** The first of that type and length. */
export function findTlv(tlvs: readonly Tlv[], type: number, length: number): Uint8Array | undefined {
  return tlvs.find((tlv) => tlv.type === type && tlv.value.length === length)?.value;
}

/** The first of that type that holds one word. */
export function findTlvWord(tlvs: readonly Tlv[], type: number): number | undefined {
  const value = findTlv(tlvs, type, 4);
  return value && u32(value, 0);
}
