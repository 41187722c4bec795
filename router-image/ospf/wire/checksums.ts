import { put16 } from './bytes.js';

/** The unfolded sum of 16-bit words from `start` up to `end`, for `internetChecksum`. */
export function sumWords(bytes: Uint8Array, start: number, end: number): number {
  let high = 0;
  let low = 0;
  let at = start;
  for (; at + 1 < end; at += 2) {
    high += bytes[at];
    low += bytes[at + 1];
  }
  if (at < end) high += bytes[at];
  return high * 256 + low;
}

/** RFC 1071. Over data that holds its own right checksum, this is 0. */
export function internetChecksum(sum: number): number {
  const folded = (sum % 0x10000) + Math.floor(sum / 0x10000);
  return ~((folded & 0xffff) + (folded >>> 16)) & 0xffff;
}

/** The second sum stays within 31 bits for this many bytes. */
const FLETCHER_RUN = 4000;
const CHECKSUM_AT = 16;

/** Both Fletcher sums of an LSA, its age left out, as `first << 8 | second`. */
function fletcher(bytes: Uint8Array, start: number, length: number): number {
  const end = start + length;
  let first = 0;
  let second = 0;
  for (let at = start + 2; at < end;) {
    for (const stop = Math.min(end, at + FLETCHER_RUN); at < stop; at++) {
      first += bytes[at];
      second += first;
    }
    first %= 255;
    second %= 255;
  }
  return (first << 8) | second;
}

/** RFC 2328 §12.1.7. Summing, not recomputing, lets 0x00 stand for 0xFF. */
export function lsaChecksumHolds(bytes: Uint8Array, at: number, length: number): boolean {
  return fletcher(bytes, at, length) === 0;
}

export function writeLsaChecksum(bytes: Uint8Array, at: number, length: number): void {
  put16(bytes, at + CHECKSUM_AT, 0);
  const sums = fletcher(bytes, at, length);
  const first = sums >>> 8;
  const x = ((((length - CHECKSUM_AT - 1) * first - (sums & 255)) % 255) + 255) % 255 || 255;
  bytes[at + CHECKSUM_AT] = x;
  bytes[at + CHECKSUM_AT + 1] = (510 - first - x) % 255 || 255;
}
