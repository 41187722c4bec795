/** New addresses for a set of prefixes, with their lengths, their nesting and their order, and none of their bits. */

import { prefixKey, sizeOf } from '../../router-image/ospf/address.js';
import type { Prefix } from '../../router-image/ospf/address.js';
import { InputError } from '../errors.js';
import { isUnicast } from '../model/addresses.js';

const SLASH_8 = sizeOf(8);
/** Where the new addresses begin: 10.0.0.0, or if they do not fit above that, 1.0.0.0. */
const FLOORS = [10 * SLASH_8, SLASH_8];

interface Placed {
  old: Prefix;
  address: number;
  /** The first address in it that is still free. */
  next: number;
}

/** Each prefix takes the lowest free place in the one around it. Null if one does not fit. */
function pack(sorted: Prefix[], floor: number): Map<number, number> | null {
  const addresses = new Map<number, number>();
  const open: Placed[] = [{ old: { address: 0, length: 0 }, address: 0, next: 0 }];
  for (const old of sorted) {
    const size = sizeOf(old.length);
    let outer = open[open.length - 1];
    for (; old.address >= outer.old.address + sizeOf(outer.old.length); outer = open[open.length - 1])
      open.pop();
    const outerEnd = outer.address + sizeOf(outer.old.length);
    // A host must not move onto its subnet's own address.
    let from = Math.max(
      outer.next,
      outer.address + Number(old.length === 32 && old.address > outer.old.address),
    );
    if (outerEnd > floor) from = Math.max(from, floor);
    if (from >>> 24 === 127) from = 128 * SLASH_8;
    // What is no unicast address, or is larger than a /8, tells nothing of its owner.
    const address = isUnicast(old.address) && size <= SLASH_8 ? Math.ceil(from / size) * size : old.address;
    if (address < outer.next || address + size > outerEnd || isUnicast(address) !== isUnicast(old.address))
      return null;
    addresses.set(prefixKey(old.address, old.length), address);
    outer.next = address + size;
    open.push({ old, address, next: address });
  }
  return addresses;
}

/** Gives the new address of each of these prefixes. An address is a /32. */
export function renumbering(prefixes: Prefix[]): (prefix: Prefix) => number {
  const distinct = new Map(prefixes.map((each) => [prefixKey(each.address, each.length), each]));
  const sorted = [...distinct].sort(([a], [b]) => a - b).map(([, each]) => each);
  for (const floor of FLOORS) {
    const addresses = pack(sorted, floor);
    if (addresses) return ({ address, length }) => addresses.get(prefixKey(address, length)) as number;
  }
  throw new InputError(
    '--anonymize: the prefixes fill so much of the address space that they cannot be moved.',
  );
}
