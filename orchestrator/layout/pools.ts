/** Where allotted addresses come from. */

import { addressAt, formatPrefix, parsePrefix } from '../../router-image/ospf/address.js';
import type { Prefix, PrefixRange } from '../../router-image/ospf/address.js';
import { Problem } from '../schema/problems.js';
import type { Path } from '../schema/raw.js';

export const sizeOf = (length: number): number => 2 ** (32 - length);

export class Pool {
  private readonly whole: Prefix;
  private next: number;
  private readonly reserved: { from: number; to: number }[] = [];
  private sorted = true;

  constructor(block: string, skipped = 0) {
    this.whole = parsePrefix(block) as Prefix;
    this.next = this.whole.address + skipped;
  }

  /** Keeps clear of addresses that the scenario names itself, but not of an aggregate such as 10.0.0.0/8. */
  reserve(range: PrefixRange): void {
    const [from, to] = [range.address, addressAt(range, range.count)];
    const { address, length } = this.whole;
    if (range.length <= length || to <= address || from >= address + sizeOf(length)) return;
    this.reserved.push({ from, to });
    this.sorted = false;
  }

  take(length: number, count: number, path: Path): PrefixRange {
    if (!this.sorted) this.reserved.sort((a, b) => b.from - a.from);
    this.sorted = true;
    const size = sizeOf(length);
    const aligned = (address: number): number => Math.ceil(address / size) * size;
    const range = { address: aligned(this.next), length, count };
    for (
      let taken = this.reserved.at(-1);
      taken && taken.from < addressAt(range, count);
      taken = this.reserved.at(-1)
    ) {
      range.address = Math.max(range.address, aligned(taken.to));
      this.reserved.pop();
    }
    if (addressAt(range, count) > this.whole.address + sizeOf(this.whole.length)) {
      throw new Problem(
        path,
        `the addresses in ${formatPrefix(this.whole)} are used up. Ask for fewer, or list them.`,
      );
    }
    this.next = addressAt(range, count);
    return range;
  }
}

const BLOCKS = { prefixes: '10.128.0.0/10', changedIds: '10.192.0.0/11', externals: '100.64.0.0/10' };

/** Where the /32s come from that an event asks for by number, and not by address. */
export const COUNTED_BLOCKS = Object.values(BLOCKS).map((block) => parsePrefix(block) as Prefix);

export class Pools {
  readonly pairs = new Pool('10.0.0.0/10');
  readonly lans = new Pool('10.64.0.0/10');
  readonly prefixes = new Pool(BLOCKS.prefixes);
  readonly changedIds = new Pool(BLOCKS.changedIds, 1);
  readonly routerIds = new Pool('10.255.0.0/16', 1);
  readonly externals = new Pool(BLOCKS.externals);

  /** Router IDs are not among these: a router's ID goes by its number. */
  reserve(range: PrefixRange): void {
    for (const pool of [this.pairs, this.lans, this.prefixes, this.changedIds, this.externals])
      pool.reserve(range);
  }
}
