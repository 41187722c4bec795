import type { Gauge } from './gauge.js';

/** An instance that some router still lacks. */
export interface Outstanding {
  readonly sequence: number;
  readonly flushed: boolean;
  readonly atMs: number;
  owed: number;
}

/** One LSA, and which instance of it each member of its scope holds. */
export interface Entry {
  readonly type: number;
  readonly id: number;
  readonly advertisingRouter: number;
  /** Two for each member: the sequence number, and a hash of the contents that is 0 for none. */
  readonly cells: Int32Array;
  readonly offset: number;
  /** The member that originates it, or -1 if none was seen to. */
  origin: number;
  /** The latest instance that was no mere refresh, and the latest of all. */
  changedSequence: number;
  /** What its last refreshes stood for, since a router that is cut off may hand one on after a later change. */
  refreshes?: { instance: number; contents: number }[];
  sequence: number;
  contents: number;
  /** It has died of old age, which is no part of any storm. */
  aged: boolean;
  outstanding: Outstanding[] | null;
}

export const NEVER_HELD = -0x80000000;
const PAGE_ENTRIES = 64;

/** The LSAs of one flooding scope, as every router that is ever in it holds them. */
export class LsaLedger {
  readonly entries: Entry[] = [];
  readonly spreading = new Set<Entry>();
  /** For each member, the sum of the hashes of what it holds. */
  readonly digests: Float64Array;
  /** For each member, the piece of the scope that it is in now, or -1. */
  pieces: Int32Array;
  readonly memberOf = new Map<number, number>();
  private readonly bySource = new Map<number, Map<number, Entry>>();
  private lastSource = -1;
  private lastEntries = new Map<number, Entry>();
  private page = new Int32Array(0);

  constructor(
    readonly scope: number,
    readonly opaque: boolean,
    readonly routers: readonly number[],
    private readonly dispersion: Gauge,
  ) {
    routers.forEach((router, member) => this.memberOf.set(router, member));
    this.digests = new Float64Array(routers.length);
    this.pieces = new Int32Array(routers.length).fill(-1);
  }

  entry(type: number, id: number, advertisingRouter: number): Entry {
    const source = advertisingRouter * 16 + type;
    if (source !== this.lastSource) {
      this.lastSource = source;
      this.lastEntries = this.bySource.get(source) ?? new Map();
      this.bySource.set(source, this.lastEntries);
    }
    return this.lastEntries.get(id | 0) ?? this.add(type, id, advertisingRouter);
  }

  /** Notes what a member now holds. Gives the instance that it was owed, if this is the one. */
  hold(atMs: number, entry: Entry, member: number, sequence: number, contents: number): Outstanding | null {
    const { cells, outstanding } = entry;
    const cell = entry.offset + 2 * member;
    const [oldSequence, oldContents] = [cells[cell], cells[cell + 1]];
    cells[cell] = sequence;
    cells[cell + 1] = contents;
    this.digests[member] += contents - oldContents;
    if (!outstanding) return null;
    const shouldGet = this.shouldGet(entry, member);
    let delivered = null;
    let [finished, lostCopy] = [false, false];
    for (const instance of outstanding) {
      lostCopy ||=
        supplies(entry, instance, oldSequence, oldContents) && !supplies(entry, instance, sequence, contents);
      if (!shouldGet) continue;
      const owed = lacks(entry, instance, oldSequence, oldContents);
      instance.owed += Number(lacks(entry, instance, sequence, contents)) - Number(owed);
      if (owed && instance.sequence === sequence && instance.flushed === (contents === 0))
        delivered = instance;
      finished ||= instance.owed === 0;
    }
    if (lostCopy) this.recount(atMs, entry);
    else if (finished) this.retire(atMs, entry);
    return delivered;
  }

  originate(atMs: number, entry: Entry, sequence: number, flushed: boolean): void {
    const outstanding = (entry.outstanding ??= []);
    // After a restart or a flush the numbers may begin anew, and then nobody will get the old instances.
    for (const old of outstanding) if (old.sequence > (flushed ? sequence : sequence - 1)) old.owed = -1;
    outstanding.push({ sequence, flushed, atMs, owed: 0 });
    this.spreading.add(entry);
    this.dispersion.add(atMs, 1);
    this.recount(atMs, entry);
  }

  recount(atMs: number, entry: Entry): void {
    const { cells, offset } = entry;
    for (const instance of entry.outstanding ?? []) {
      if (instance.owed < 0) continue;
      let [owed, exists] = [0, false];
      for (let member = 0; member < this.routers.length; member++) {
        const sequence = cells[offset + 2 * member];
        const contents = cells[offset + 2 * member + 1];
        const shouldGet = this.shouldGet(entry, member);
        if (shouldGet && lacks(entry, instance, sequence, contents)) owed++;
        else if (shouldGet || member === entry.origin)
          exists ||= supplies(entry, instance, sequence, contents);
      }
      // One whose last copy is lost, as in a restart before it was sent, will reach nobody.
      instance.owed = exists ? owed : 0;
    }
    this.retire(atMs, entry);
  }

  private shouldGet({ origin }: Entry, member: number): boolean {
    return member !== origin && this.pieces[member] >= 0 && this.pieces[member] === this.pieces[origin];
  }

  private retire(atMs: number, entry: Entry): void {
    const before = entry.outstanding ?? [];
    const left = before.filter(({ owed }) => owed > 0);
    this.dispersion.add(atMs, left.length - before.length);
    entry.outstanding = left.length > 0 ? left : null;
    if (left.length === 0) this.spreading.delete(entry);
  }

  private add(type: number, id: number, advertisingRouter: number): Entry {
    const width = 2 * this.routers.length;
    const offset = (this.entries.length % PAGE_ENTRIES) * width;
    if (offset === 0) {
      this.page = new Int32Array(PAGE_ENTRIES * width);
      for (let cell = 0; cell < this.page.length; cell += 2) this.page[cell] = NEVER_HELD;
    }
    const entry: Entry = {
      type,
      id,
      advertisingRouter,
      cells: this.page,
      offset,
      origin: -1,
      changedSequence: NEVER_HELD,
      sequence: NEVER_HELD,
      contents: 0,
      aged: false,
      outstanding: null,
    };
    this.entries.push(entry);
    this.lastEntries.set(id | 0, entry);
    return entry;
  }
}

/** A newer instance stands in for an older one, and a flush is owed only to those that hold the LSA. */
function lacks(entry: Entry, instance: Outstanding, sequence: number, contents: number): boolean {
  if (instance.flushed) return contents !== 0 && sequence <= instance.sequence;
  if (contents !== 0) return sequence < instance.sequence;
  return entry.contents !== 0 && (sequence < instance.sequence || instance.sequence === entry.sequence);
}

/** Whether a member holds that instance, or what stands in for it, and so could pass it on. */
function supplies(entry: Entry, instance: Outstanding, sequence: number, contents: number): boolean {
  if (contents === 0) return instance.flushed || entry.contents === 0;
  return !lacks(entry, instance, sequence, contents);
}
