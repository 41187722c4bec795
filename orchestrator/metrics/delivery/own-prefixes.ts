import { addressAt, sizeOf } from '../../../router-image/ospf/address.js';
import type { Prefix, PrefixRange } from '../../../router-image/ospf/address.js';
import type { RouterConfig } from '../../../router-image/ospf/config.js';
import { ownPrefixOf } from '../../model/prefixes.js';

const startOf = ({ address, length }: Prefix): number => length * 2 ** 32 + address;

/** The prefixes whose packets a router keeps: its stubs, its externals, and those of its interfaces with carrier. */
export class OwnPrefixes {
  /** By length and address. They hold no prefix twice. */
  readonly ranges: PrefixRange[] = [];
  /** Longest first. */
  private readonly lengths: number[];
  /** Of each range, with the length above the address's 32 bits. */
  private readonly starts: number[];
  private readonly ends: number[];

  constructor({ stubs, externals, interfaces }: RouterConfig, carrier: readonly boolean[]) {
    const attached = interfaces.flatMap((each, index) => (carrier[index] ? (ownPrefixOf(each) ?? []) : []));
    const all = [...stubs, ...externals, ...attached].sort((a, b) => startOf(a) - startOf(b));
    for (const { address, length, count } of all) {
      const last = this.ranges.at(-1);
      if (last?.length === length && address <= addressAt(last, last.count))
        last.count = Math.max(last.count, (address - last.address) / sizeOf(length) + count);
      else this.ranges.push({ address, length, count });
    }
    this.lengths = [...new Set(this.ranges.map(({ length }) => length))].reverse();
    this.starts = this.ranges.map(startOf);
    this.ends = this.ranges.map((range) => startOf(range) + range.count * sizeOf(range.length));
  }

  /** Whether one of exactly that length holds the address. */
  has(address: number, length: number): boolean {
    const { starts } = this;
    const key = length * 2 ** 32 + address;
    let low = 0;
    for (let high = starts.length; low < high;) {
      const middle = (low + high) >> 1;
      if (starts[middle] <= key) low = middle + 1;
      else high = middle;
    }
    return low > 0 && key < this.ends[low - 1];
  }

  /** The length of the longest that holds the address, within those bounds; or -1. */
  longest(address: number, least: number, most: number): number {
    for (const length of this.lengths) {
      if (length < least) break;
      if (length <= most && this.has(address, length)) return length;
    }
    return -1;
  }
}
