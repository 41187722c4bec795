import type { PrefixRange } from '../../../router-image/ospf/address.js';
import { withoutPrefixes } from '../../../router-image/prefix-ranges.js';
import { laterPrefixes } from '../../model/prefixes.js';
import { Arrivals, type Row } from './arrivals.js';
import { BitRows } from './bit-rows.js';
import { isSame, type DataPlane } from './data-plane.js';
import type { Forwarder } from './forwarder.js';
import { OutageTally } from './outage-tally.js';
import type { PrefixList } from './prefix-list.js';

/** The time for which routers cannot reach the prefixes that they could at time zero. docs/metrics.md has the rules. */
export class PrefixOutage {
  readonly tally: OutageTally;
  private readonly list: PrefixList;
  private readonly arrivals: Arrivals;
  /** By prefix: how many of its routers still have it. With none it is withdrawn. */
  private readonly owners: Int32Array;
  /** How many of those forward. */
  private readonly liveOwners: Int32Array;
  /** 1 while packets can arrive nowhere, so that no route to the prefix matters. */
  private readonly absent: Uint8Array;
  /** Pairs whose prefix was withdrawn, and which have not arrived since. */
  private readonly excused: BitRows;
  /** Excused pairs that have begun to arrive at this instant, which may not be their last change in it. */
  private returning: [row: number, router: number][] = [];
  private isWithdrawing = false;
  /** The pairs that a change under way may affect, and where their router sent packets before it. */
  private pending: { row: number; before: readonly number[] }[] = [];

  constructor(
    private readonly plane: DataPlane,
    private nowMs: number,
  ) {
    const routers = plane.forwarders.length;
    const list = (this.list = plane.start.prefixes.withParts(laterPrefixes(plane.truth.plan)));
    this.owners = list.owners.slice();
    this.liveOwners = list.owners.slice();
    this.absent = new Uint8Array(list.size);
    this.excused = new BitRows(list.size, routers);
    this.tally = new OutageTally(routers, list.divided(), nowMs);
    this.arrivals = new Arrivals(plane, list.size, (row, router, fails) => this.count(row, router, fails));
  }

  /** Whether a change of the router's route to that prefix can matter. */
  canMatter(router: number, address: number, length: number, isRemoval: boolean): boolean {
    const { list } = this;
    const { tables } = this.plane;
    const [first, end] = [list.firstWithin(address, length), list.endWithin(address, length)];
    // Packets that fail by a route fail without it too, unless a shorter one takes them.
    const isOnlyItsOwn = end === first + 1 && list.lengthAt(first) === length && list.owners[first] > 0;
    if (isRemoval && isOnlyItsOwn && this.arrivals.isOut(first, router) && !this.isAbsent(first))
      return tables.firstHeld(router, tables.placesAround(address, length - 1)) >= 0;
    for (let row = first; row < end; row++) if (!this.isAbsent(row)) return true;
    return false;
  }

  /** Of a prefix of time zero. */
  readonly hasWithdrawn = (address: number, length: number): boolean =>
    this.owners[this.list.placeOf(address, length)] === 0;

  /** The router's routes within that prefix are about to change. `afterChange` must follow. */
  beforeRoutes(atMs: number, router: number, address: number, length: number): void {
    const { list, plane } = this;
    const end = list.endWithin(address, length);
    this.advance(atMs);
    for (let row = list.firstWithin(address, length); row < end; row++) {
      if (this.isAbsent(row)) continue;
      const to = this.destinationAt(row);
      this.arrivals.fails(to, router);
      this.pending.push({ row, before: plane.next(plane.forwarders[router], to) });
    }
  }

  afterChange(router: number): void {
    if (this.pending.length === 0) return;
    for (const { row, before } of this.pending) this.arrivals.update(this.destinationAt(row), router, before);
    this.pending = [];
  }

  /** Puts these in place of their routers' forwarders in the data plane, one at a time. */
  replace(atMs: number, forwarders: readonly Forwarder[]): void {
    const { owners, liveOwners, absent, list, plane, arrivals } = this;
    this.advance(atMs);
    const wasWithdrawn = new Map<number, boolean>();
    const changedRanges = forwarders.map((fresh) => {
      const old = plane.forwarders[fresh.router];
      const live = ({ forwards, own }: Forwarder): PrefixRange[] => (forwards ? own.ranges : []);
      this.countOwners(fresh.router, liveOwners, live(old), live(fresh), wasWithdrawn);
      return this.countOwners(fresh.router, owners, old.own.ranges, fresh.own.ranges, wasWithdrawn);
    });
    const back: number[] = [];
    for (const [prefix, was] of wasWithdrawn) {
      if (owners[prefix] === 0) {
        if (!was) this.withdraw(prefix);
        absent[prefix] = 1;
      } else if (liveOwners[prefix] > 0 || list.forwardingAddressesAt(prefix).length > 0) {
        if (absent[prefix]) back.push(prefix);
      } else if (!absent[prefix]) {
        for (const row of this.rowsOf(prefix)) arrivals.failAll(this.destinationAt(row));
        absent[prefix] = 1;
      }
    }
    forwarders.forEach((fresh, index) => this.replaceOne(fresh, changedRanges[index]));
    // Those that come back were left alone until every forwarder was in place.
    for (const prefix of back) {
      absent[prefix] = 0;
      for (const row of this.rowsOf(prefix)) arrivals.restore(this.destinationAt(row));
    }
  }

  private replaceOne(fresh: Forwarder, changed: readonly PrefixRange[]): void {
    const { list, plane } = this;
    const { router } = fresh;
    const old = plane.forwarders[router];
    const spans = (fresh.isWiredAs(old) ? changed : [{ address: 0, length: 0, count: 1 }])
      .map(({ address, length, count }) => [
        list.firstWithin(address, length),
        list.endWithin(address, length, count),
      ])
      .sort(([a], [b]) => a - b);
    let row = 0;
    for (const [first, end] of spans) {
      for (row = Math.max(row, first); row < end; row++) {
        if (this.isAbsent(row)) continue;
        const to = this.destinationAt(row);
        const before = plane.next(old, to);
        if (isSame(before, plane.next(fresh, to))) continue;
        this.arrivals.fails(to, router);
        this.pending.push({ row, before });
      }
    }
    plane.forwarders[router] = fresh;
    this.afterChange(router);
  }

  /** Counts the prefixes of its own that the router has gained and lost. Gives all that it has gained or lost. */
  private countOwners(
    router: number,
    counts: Int32Array,
    had: readonly PrefixRange[],
    has: readonly PrefixRange[],
    wasWithdrawn: Map<number, boolean>,
  ): PrefixRange[] {
    const { list, owners } = this;
    const atFirst = this.plane.start.forwarders[router].own;
    const [gained, lost] = [withoutPrefixes(has, had), withoutPrefixes(had, has)];
    const changed = [...gained, ...lost];
    changed.forEach(({ address, length, count }, index) => {
      const end = list.endWithin(address, length, count);
      for (let row = list.firstWithin(address, length); row < end; row++) {
        if (list.lengthAt(row) !== length || !atFirst.has(list.addressAt(row), length)) continue;
        if (!wasWithdrawn.has(row)) wasWithdrawn.set(row, owners[row] === 0);
        counts[row] += index < gained.length ? 1 : -1;
      }
    });
    return changed;
  }

  private withdraw(prefix: number): void {
    const { arrivals, excused } = this;
    this.isWithdrawing = true;
    for (const row of this.rowsOf(prefix)) {
      for (let router = 0; router < this.plane.forwarders.length; router++) {
        if (excused.has(row, router) || !arrivals.isOut(row, router)) continue;
        this.tally.add(this.nowMs, router, prefix, -1);
        excused.flip(row, router);
      }
      arrivals.failAll(this.destinationAt(row));
    }
    this.isWithdrawing = false;
  }

  private count(row: number, router: number, fails: boolean): void {
    if (this.excused.has(row, router)) {
      if (!fails) this.returning.push([row, router]);
    } else if (this.isWithdrawing) this.excused.flip(row, router);
    else this.tally.add(this.nowMs, router, this.list.wholeOf(row), fails ? 1 : -1);
  }

  private advance(atMs: number): void {
    if (atMs <= this.nowMs) return;
    this.nowMs = atMs;
    if (this.returning.length === 0) return;
    for (const [row, router] of this.returning)
      if (this.excused.has(row, router) && !this.arrivals.isOut(row, router)) this.excused.flip(row, router);
    this.returning = [];
  }

  private isAbsent(row: number): boolean {
    return this.absent[this.list.wholeOf(row)] === 1;
  }

  /** The prefix and its parts. */
  private *rowsOf(prefix: number): Iterable<number> {
    const { list } = this;
    const end = list.endWithin(list.addressAt(prefix), list.lengthAt(prefix));
    for (let row = prefix; row < end; row++) if (list.wholeOf(row) === prefix) yield row;
  }

  private destinationAt(row: number): Row {
    const { list, plane } = this;
    const [address, length] = [list.addressAt(row), list.lengthAt(row)];
    const whole = list.wholeOf(row);
    const wholeLength = list.lengthAt(whole);
    return {
      row,
      address,
      length,
      places: plane.tables.placesAround(address, length),
      forwardingAddresses: list.forwardingAddressesAt(whole),
      wholeLength,
      endsAt: (forwarder) => plane.isOwner(forwarder, address, wholeLength),
    };
  }
}
