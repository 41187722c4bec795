import type { AreaConfig } from '../config.js';
import type { AreaView, InterfaceView, LsaView, ScopeView } from '../hooks.js';
import { AS_SCOPE } from '../host.js';
import type { LsaInstance } from '../host.js';
import { copyBytes, sameBytes } from '../wire/bytes.js';
import {
  lsaAdvertisingRouter,
  lsaAgeField,
  lsaChecksum,
  lsaId,
  lsaLength,
  lsaMask,
  lsaMetric,
  lsaOptions,
  lsaSequence,
  lsaType,
  setLsaAgeField,
} from '../wire/fields.js';
import { DO_NOT_AGE, LSA_HEADER_BYTES, MAX_AGE, ageAt, compareInstances } from '../wire/lsa.js';
import type { SharedLsa } from '../pool/lsa-set.js';
import { BorrowingTable } from './borrowing-table.js';
import { LsaTable } from './lsa-table.js';
import { PrefixIds } from './prefix-ids.js';

/** One of the router's own LSAs that is waiting to be looked at. */
export interface Origination {
  readonly store: Store;
  readonly type: number;
  readonly id: number;
  why: number;
  /** It has already sat out its MinLSInterval or throttle. */
  paced: boolean;
}

/** RFC 2328 §6. A change of type makes a new one. */
export class Area implements AreaView {
  readonly id: number;
  readonly isNormal: boolean;
  readonly isNssa: boolean;
  /** The list of just this area, which its routes share. */
  readonly alone: readonly Area[] = [this];
  readonly store: Store;
  attached = false;
  /** §16.1(2): a virtual link runs through it. */
  isTransit = false;
  /** RFC 3101 §3.1. */
  translates = false;
  /** For the router's type-7 LSAs; 0 where none is needed or none can be had. */
  forwardingAddress = 0;
  /** What the router tells this area of the others: networks, and ASBRs' costs by ID. */
  readonly summaries = new PrefixIds<{ length: number; metric: number }>();
  readonly asbrSummaries = new Map<number, number>();
  renewals = 0;

  constructor(
    public config: AreaConfig,
    openStore: (area: Area) => Store,
  ) {
    this.id = config.id;
    this.isNormal = config.type === 'normal';
    this.isNssa = config.type === 'nssa' || config.type === 'totally-nssa';
    this.store = openStore(this);
  }
}

/** The LSAs of one flooding scope: a link, an area, or with neither the whole AS. */
export class Store implements ScopeView {
  readonly lsas = new BorrowingTable<Lsa>((shared) => this.lsaOf(shared));
  readonly originations = new LsaTable<Origination>();
  /** Its area or interface has been configured away. */
  closed = false;

  constructor(
    readonly serial: number,
    readonly area: Area | null,
    readonly link: InterfaceView | null,
  ) {}

  private lsaOf({ bytes, atMs }: SharedLsa): Lsa {
    const lsa = new Lsa(this);
    lsa.data = bytes;
    lsa.setAge(lsaAgeField(bytes, 0));
    lsa.installedAtMs = atMs;
    lsa.marks = MARK.received | MARK.shared;
    return lsa;
  }
}

export const MARK = {
  /** It came from a neighbour. */
  received: 1,
  /** It came unasked, and so is subject to MinLSArrival. */
  flooded: 2,
  unchanged: 4,
  removed: 8,
  /** It has a place in the refresh queue. */
  refreshScheduled: 16,
  /** That place is a first refresh, at a random moment of the interval. */
  refreshSpread: 32,
  /** It is flushed, and waits to be checked for acknowledgements. */
  leaving: 64,
  /** It is flushed and acknowledged, and is kept only to answer late copies of the live instance. */
  retired: 128,
  /** It has a place in the queue for removal. */
  queued: 256,
  /** It has been retired again since it took that place. */
  retiredAgain: 512,
  /** Its bytes are other routers' too, and not in the arena. */
  shared: 1024,
} as const;

/** The bytes of an LSA that is not in the database. */
export const BLANK = new Uint8Array(LSA_HEADER_BYTES);

/** One LSA's place in the database, which lasts from instance to instance. Fields are read from its bytes. */
export class Lsa implements LsaInstance, LsaView {
  data: Uint8Array = BLANK;
  at = 0;
  /** The LS age that it was installed with, and any DoNotAge bit. The field in its bytes means nothing. */
  private ageField = 0;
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
    return lsaOptions(this.data, this.at);
  }

  get type(): number {
    return lsaType(this.data, this.at);
  }

  get id(): number {
    return lsaId(this.data, this.at);
  }

  get advertisingRouter(): number {
    return lsaAdvertisingRouter(this.data, this.at);
  }

  get sequence(): number {
    return lsaSequence(this.data, this.at);
  }

  get checksum(): number {
    return lsaChecksum(this.data, this.at);
  }

  get length(): number {
    return lsaLength(this.data, this.at);
  }

  /** In seconds. */
  get installedAge(): number {
    return this.ageField & ~DO_NOT_AGE;
  }

  setAge(field: number): void {
    this.ageField = Math.min(field & ~DO_NOT_AGE, MAX_AGE) | (field & DO_NOT_AGE);
  }

  get flushed(): boolean {
    return this.installedAge === MAX_AGE;
  }

  get doesNotAge(): boolean {
    return (this.ageField & DO_NOT_AGE) !== 0;
  }

  get expiresAtMs(): number {
    if (this.doesNotAge || this.flushed) return Infinity;
    return this.installedAtMs + (MAX_AGE - this.installedAge) * 1000;
  }

  is(mark: number): boolean {
    return (this.marks & mark) !== 0;
  }

  get isUnchanged(): boolean {
    return this.is(MARK.unchanged);
  }

  get isRemoved(): boolean {
    return this.is(MARK.removed);
  }

  get mask(): number {
    return lsaMask(this.data, this.at);
  }

  get metric(): number {
    return lsaMetric(this.data, this.at);
  }

  get body(): Uint8Array {
    return this.data.subarray(this.at + LSA_HEADER_BYTES, this.at + this.length);
  }

  /** In seconds. MaxAge is reached only by being flushed, so that nothing sees it before the router acts. */
  age(nowMs: number): number {
    const stored = this.installedAge;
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
    setLsaAgeField(to, at, this.wireAge(nowMs, 0));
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
