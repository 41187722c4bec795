import type { Interface } from '../adjacency/interface.js';
import type { Area } from '../area.js';

import { AS_SCOPE } from '../host.js';
import type { LsaInstance } from '../host.js';
import { copyBytes, i32, put16, sameBytes, u16, u32 } from '../wire/bytes.js';
import { DO_NOT_AGE, LSA_HEADER_BYTES, MAX_AGE, ageAt, compareInstances } from '../wire/lsa.js';
import { LsaTable } from './lsa-table.js';
import type { Origination } from './originator.js';

/** The LSAs of one flooding scope: a link, an area, or with neither the whole AS. */
export class Store {
  readonly lsas = new LsaTable<Lsa>();
  /** The router's own LSAs that are waiting to be looked at. */
  readonly originations = new LsaTable<Origination>();
  /** Live LSAs whose DC bit is clear (RFC 1793 §2.5), and the indication-LSAs among them. */
  withoutDemandCircuit = 0;
  indications = 0;
  /** Its area or interface has been configured away. */
  closed = false;

  constructor(
    readonly serial: number,
    readonly area: Area | null,
    readonly link: Interface | null,
  ) {}
}

export const MARK = {
  /** It came from a neighbour, and then whether unasked. */
  received: 1,
  flooded: 2,
  /** Its contents are those of the instance before. */
  unchanged: 4,
  removed: 8,
  refreshScheduled: 16,
  refreshSpread: 32,
  /** It is flushed and acknowledged, and then whether it is kept only against late copies. */
  leaving: 64,
  retired: 128,
  /** It has a place in the queue for removal, and then whether it has been retired again since it took that. */
  queued: 256,
  retiredAgain: 512,
} as const;

/** The bytes of an LSA that is not in the database. */
export const BLANK = new Uint8Array(LSA_HEADER_BYTES);

/** One LSA's place in the database, which lasts from instance to instance. Fields are read from its bytes. */
export class Lsa implements LsaInstance {
  data: Uint8Array = BLANK;
  at = 0;
  /** These two are whole milliseconds, which take no memory of their own. */
  installedAtMs = 0;
  sentAtMs = -1;
  marks = 0;
  /** Its places on retransmission lists, by the lists' slots. */
  tickets: (number | undefined)[] | null = null;
  waitingCount = 0;

  constructor(readonly store: Store) {}

  get scope(): number {
    return this.store.area?.id ?? AS_SCOPE;
  }

  get options(): number {
    return this.data[this.at + 2];
  }

  get type(): number {
    return this.data[this.at + 3];
  }

  get id(): number {
    return u32(this.data, this.at + 4);
  }

  get advertisingRouter(): number {
    return u32(this.data, this.at + 8);
  }

  get sequence(): number {
    return i32(this.data, this.at + 12);
  }

  get checksum(): number {
    return u16(this.data, this.at + 16);
  }

  get length(): number {
    return u16(this.data, this.at + 18);
  }

  get flushed(): boolean {
    return ageAt(this.data, this.at) === MAX_AGE;
  }

  get doesNotAge(): boolean {
    return (u16(this.data, this.at) & DO_NOT_AGE) !== 0;
  }

  get expiresAtMs(): number {
    if (this.doesNotAge || this.flushed) return Infinity;
    return this.installedAtMs + (MAX_AGE - ageAt(this.data, this.at)) * 1000;
  }

  is(mark: number): boolean {
    return (this.marks & mark) !== 0;
  }

  /** The index-th word of the body. */
  word(index: number): number {
    return u32(this.data, this.at + LSA_HEADER_BYTES + 4 * index);
  }

  get body(): Uint8Array {
    return this.data.subarray(this.at + LSA_HEADER_BYTES, this.at + this.length);
  }

  /** In seconds. MaxAge is reached only by being flushed, so that nothing sees it before the router acts. */
  age(nowMs: number): number {
    const stored = ageAt(this.data, this.at);
    if (stored === MAX_AGE || this.doesNotAge) return stored;
    return Math.min(stored + Math.floor((nowMs - this.installedAtMs) / 1000), MAX_AGE - 1);
  }

  /** The age field for a copy that is sent. */
  wireAge(nowMs: number, addSeconds: number): number {
    if (this.flushed) return MAX_AGE;
    return Math.min(this.age(nowMs) + addSeconds, MAX_AGE - 1) | (this.doesNotAge ? DO_NOT_AGE : 0);
  }

  copyHeader(to: Uint8Array, at: number, nowMs: number): void {
    copyBytes(this.data, this.at, LSA_HEADER_BYTES, to, at);
    put16(to, at, this.wireAge(nowMs, 0));
  }

  /** Positive if the instance whose header is at that place is more recent than this. */
  olderThan(bytes: Uint8Array, at: number, nowMs: number): number {
    return compareInstances(bytes, at, ageAt(bytes, at), this.data, this.at, this.age(nowMs));
  }

  holds(options: number, bytes: Uint8Array, bodyAt: number, bodyLength: number): boolean {
    return (
      options === this.options &&
      bodyLength === this.length - LSA_HEADER_BYTES &&
      sameBytes(bytes, bodyAt, this.data, this.at + LSA_HEADER_BYTES, bodyLength)
    );
  }
}
