/** The LSA header (RFC 2328 A.4.1), and the order of instances. */

import { copyBytes, i32, put16, put32, u16, u32 } from './bytes.js';
import { writeLsaChecksum } from './checksums.js';

export const LSA_HEADER_BYTES = 20;

export const ROUTER_LSA = 1;
export const NETWORK_LSA = 2;
export const SUMMARY_LSA = 3;
export const ASBR_SUMMARY_LSA = 4;
export const EXTERNAL_LSA = 5;
export const NSSA_LSA = 7;
export const LINK_OPAQUE_LSA = 9;
export const AREA_OPAQUE_LSA = 10;
export const AS_OPAQUE_LSA = 11;

/** RFC 2328 Appendix B, in seconds. */
export const MAX_AGE = 3600;
export const MAX_AGE_DIFF = 900;
/** RFC 1793 §2.2: the top bit of the age. */
export const DO_NOT_AGE = 0x8000;
export const LS_INFINITY = 0xffffff;
export const INITIAL_SEQUENCE = -0x7fffffff;
export const MAX_SEQUENCE = 0x7fffffff;

/** The Options field. `nssa` is the N bit in a Hello and the P bit in a type-7 LSA. */
export const OPTION = { external: 0x02, nssa: 0x08, lls: 0x10, demandCircuit: 0x20, opaque: 0x40 } as const;

export interface LsaHeader {
  /** As on the wire, with any DoNotAge bit. */
  age: number;
  options: number;
  type: number;
  id: number;
  advertisingRouter: number;
  /** Signed. */
  sequence: number;
  checksum: number;
  length: number;
}

export function readLsaHeader(bytes: Uint8Array, at: number): LsaHeader {
  return {
    age: u16(bytes, at),
    options: bytes[at + 2],
    type: bytes[at + 3],
    id: u32(bytes, at + 4),
    advertisingRouter: u32(bytes, at + 8),
    sequence: i32(bytes, at + 12),
    checksum: u16(bytes, at + 16),
    length: u16(bytes, at + 18),
  };
}

/** The age field in seconds, without DoNotAge and never past MaxAge. */
export function ageAt(bytes: Uint8Array, at: number): number {
  return Math.min(u16(bytes, at) & ~DO_NOT_AGE, MAX_AGE);
}

/** A whole LSA, with its length and checksum. */
export function buildLsa(header: Omit<LsaHeader, 'checksum' | 'length'>, body: Uint8Array): Buffer {
  const bytes = Buffer.allocUnsafe(LSA_HEADER_BYTES + body.length);
  put16(bytes, 0, header.age);
  bytes[2] = header.options;
  bytes[3] = header.type;
  put32(bytes, 4, header.id);
  put32(bytes, 8, header.advertisingRouter);
  put32(bytes, 12, header.sequence);
  put16(bytes, 18, bytes.length);
  copyBytes(body, 0, body.length, bytes, LSA_HEADER_BYTES);
  writeLsaChecksum(bytes, 0, bytes.length);
  return bytes;
}

/** §13.1 for the headers at two places, with their ages in seconds. Positive if the first is more recent. */
export function compareInstances(
  a: Uint8Array,
  aAt: number,
  aAge: number,
  b: Uint8Array,
  bAt: number,
  bAge: number,
): number {
  const sequence = i32(a, aAt + 12);
  const other = i32(b, bAt + 12);
  if (sequence !== other) return sequence > other ? 1 : -1;
  const checksums = u16(a, aAt + 16) - u16(b, bAt + 16);
  if (checksums !== 0) return checksums;
  if ((aAge === MAX_AGE) !== (bAge === MAX_AGE)) return aAge - bAge;
  return Math.abs(aAge - bAge) > MAX_AGE_DIFF ? bAge - aAge : 0;
}

export function isOpaque(type: number): boolean {
  return type >= LINK_OPAQUE_LSA && type <= AS_OPAQUE_LSA;
}
