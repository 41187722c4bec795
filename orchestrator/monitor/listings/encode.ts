import { lsaChecksum } from '../../../router-image/ospf/wire/fields.js';
import { encodeBody } from '../../../router-image/ospf/wire/lsa-body.js';
import { buildLsa, INITIAL_SEQUENCE, OPTION } from '../../../router-image/ospf/wire/lsa.js';
import type { ListedLsa } from './listing.js';

/** Every mix of the bits that routers set in the Options of an LSA that makes routes. */
const USUAL_OPTIONS = [OPTION.external, OPTION.demandCircuit, OPTION.nssa, OPTION.opaque, 0x80].reduce(
  (mixes, bit) => [...mixes, ...mixes.map((options) => options | bit)],
  [0],
);

export function encodeLsa(
  { type, id, router, sequence = INITIAL_SEQUENCE, body }: ListedLsa,
  options: number,
): Buffer {
  return buildLsa({ age: 0, options, type, id, advertisingRouter: router, sequence }, encodeBody(body));
}

/**
 * The Options with which the LSA gives its printed checksum, or null if it gives that with none. IOS does not print the
 * E bit, which tells a stub area from a normal one, but the checksum covers it.
 */
export function checkedOptions(lsa: ListedLsa): number | null {
  if (lsa.checksum === undefined) return null;
  // Not every dialect prints every bit, so the printed Options are only the first to try.
  const candidates = lsa.options === undefined ? USUAL_OPTIONS : [lsa.options, ...USUAL_OPTIONS];
  return candidates.find((options) => lsaChecksum(encodeLsa(lsa, options), 0) === lsa.checksum) ?? null;
}
