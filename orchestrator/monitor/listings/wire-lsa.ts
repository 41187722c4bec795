import { bodyIsSound, decodeBody } from '../../../router-image/ospf/wire/lsa-body.js';
import { ageAt, LSA_HEADER_BYTES, readLsaHeader } from '../../../router-image/ospf/wire/lsa.js';
import type { Listing } from './listing.js';

/** Adds an LSA that a listing gives as its bytes in hexadecimal, with "0x" before them or colons between. */
export function addWireLsa(hex: unknown, area: number, listing: Listing): void {
  const digits = typeof hex === 'string' ? hex.replace(/^0x|:/gi, '') : '';
  const bytes = Buffer.from(digits, 'hex');
  const header = bytes.length >= LSA_HEADER_BYTES ? readLsaHeader(bytes, 0) : null;
  if (header?.length !== bytes.length || digits.length !== 2 * bytes.length || !bodyIsSound(bytes, 0))
    return listing.refuse(hex, 'a whole LSA in hexadecimal');
  const { type, id, advertisingRouter: router, sequence, checksum, options } = header;
  listing.add({
    area,
    type,
    id,
    router,
    sequence,
    checksum,
    options,
    age: ageAt(bytes, 0),
    body: decodeBody(bytes, 0),
  });
}
