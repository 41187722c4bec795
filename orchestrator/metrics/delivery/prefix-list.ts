import { addressAt, contains, networkOf, prefixKey, sizeOf } from '../../../router-image/ospf/address.js';
import type { PrefixRange } from '../../../router-image/ospf/address.js';
import type { ExternalRange } from '../../../router-image/ospf/config.js';
import { countPrefixes } from '../../../router-image/prefix-ranges.js';
import { COUNTED_BLOCKS } from '../../layout/pools.js';

const SIZES = Array.from({ length: 33 }, (_, length) => sizeOf(length));
const NONE: readonly number[] = [];

function keysOf(ranges: readonly PrefixRange[]): Float64Array {
  const keys = new Float64Array(countPrefixes(ranges));
  let filled = 0;
  for (const range of ranges)
    for (let index = 0; index < range.count; index++)
      keys[filled++] = prefixKey(addressAt(range, index), range.length);
  return keys.sort();
}

/**
 * The prefixes that routers have at time zero, and their parts: the longer prefixes that some router takes on later, and
 * that may therefore go another way. Each is known by its place, in order of address and then length.
 */
export class PrefixList {
  /** The last place that was found. A router changes its routes more or less in order. */
  private found = 0;

  private constructor(
    private readonly keys: Float64Array,
    /** By place: how many routers have it at time zero, which is 0 for a part. */
    readonly owners: Int32Array,
    /** By the place of a part: that of the longest prefix around it. */
    private readonly wholes: ReadonlyMap<number, number>,
    private readonly forwardingAddresses: ReadonlyMap<number, readonly number[]>,
  ) {}

  /** `owned` has each router's prefixes once. */
  static of(owned: readonly PrefixRange[], externals: readonly ExternalRange[]): PrefixList {
    const keys = keysOf(owned);
    const owners = new Int32Array(keys.length);
    let size = 0;
    for (const key of keys) {
      if (size === 0 || keys[size - 1] !== key) keys[size++] = key;
      owners[size - 1]++;
    }
    const addresses = new Map<number, number[]>();
    for (const range of externals.filter(({ forwardingAddress }) => forwardingAddress !== 0)) {
      const alone = [range.forwardingAddress];
      for (const key of keysOf([range])) addresses.set(key, addresses.get(key)?.concat(alone) ?? alone);
    }
    return new PrefixList(keys.subarray(0, size), owners.subarray(0, size), new Map(), addresses);
  }

  get size(): number {
    return this.keys.length;
  }

  /** With those of the ranges' prefixes that are parts of one here. It is this same list if none is. */
  withParts(later: readonly PrefixRange[]): PrefixList {
    const lengths = new Set<number>();
    if (later.length > 0) for (const key of this.keys) lengths.add(key % 64);
    const longestFirst = [...lengths].sort((a, b) => b - a);
    const wholeKeys = new Map<number, number>();
    for (const range of later) {
      // What a "count" makes up is new address space, even under a default route or an aggregate.
      const block = COUNTED_BLOCKS.find((each) => range.length === 32 && contains(each, range.address));
      const tried = longestFirst.filter((length) => length <= range.length && length > (block?.length ?? -1));
      for (let index = 0; index < range.count; index++) {
        const address = addressAt(range, index);
        const length = tried.find((each) => this.placeOf(networkOf(address, each), each) >= 0);
        if (length !== undefined && length < range.length)
          wholeKeys.set(prefixKey(address, range.length), prefixKey(networkOf(address, length), length));
      }
    }
    if (wholeKeys.size === 0) return this;
    const keys = new Float64Array(this.size + wholeKeys.size);
    keys.set(this.keys);
    keys.set([...wholeKeys.keys()], this.size);
    const wholes = new Map<number, number>();
    const list = new PrefixList(keys.sort(), new Int32Array(keys.length), wholes, this.forwardingAddresses);
    this.keys.forEach((key, place) => (list.owners[list.firstFrom(key)] = this.owners[place]));
    for (const [part, whole] of wholeKeys) wholes.set(list.firstFrom(part), list.firstFrom(whole));
    return list;
  }

  addressAt(place: number): number {
    return Math.floor(this.keys[place] / 64);
  }

  lengthAt(place: number): number {
    return this.keys[place] - 64 * this.addressAt(place);
  }

  /** The prefix that this is a part of, or itself. */
  wholeOf(place: number): number {
    return this.owners[place] > 0 ? place : (this.wholes.get(place) as number);
  }

  /** The prefixes that have parts. */
  divided(): Set<number> {
    return new Set(this.wholes.values());
  }

  /** Those that its externals name at time zero. */
  forwardingAddressesAt(place: number): readonly number[] {
    return this.forwardingAddresses.get(this.keys[place]) ?? NONE;
  }

  /** -1 if it is not here. */
  placeOf(address: number, length: number): number {
    const key = prefixKey(address, length);
    const place = this.firstFrom(key);
    return place < this.size && this.keys[place] === key ? place : -1;
  }

  /** The longest prefix of time zero that holds the address, or -1. */
  placeAround(address: number): number {
    for (let length = 32; length >= 0; length--) {
      const place = this.placeOf(networkOf(address, length), length);
      if (place >= 0 && this.owners[place] > 0) return place;
    }
    return -1;
  }

  /** All that lie within a prefix are at the places from this one, and before `endWithin`. */
  firstWithin(address: number, length: number): number {
    return this.firstFrom(prefixKey(address, length));
  }

  endWithin(address: number, length: number, count = 1): number {
    return this.firstFrom(prefixKey(address + count * SIZES[length], 0));
  }

  private firstFrom(key: number): number {
    const { keys } = this;
    let [low, high] = [0, keys.length];
    if (high === 0 || key > keys[high - 1]) return high;
    for (let near = Math.max(this.found - 1, 1); near <= this.found + 1 && near < high; near++)
      if (keys[near - 1] < key && key <= keys[near]) return (this.found = near);
    while (low < high) {
      const middle = (low + high) >> 1;
      if (keys[middle] < key) low = middle + 1;
      else high = middle;
    }
    return (this.found = low);
  }
}
