import { AS_SCOPE } from '../../../router-image/ospf/host.js';
import { i32, u16 } from '../../../router-image/ospf/wire/bytes.js';
import { decodeBody } from '../../../router-image/ospf/wire/lsa-body.js';
import type { LsaBody } from '../../../router-image/ospf/wire/lsa-body.js';
import {
  AS_OPAQUE_LSA,
  DO_NOT_AGE,
  EXTERNAL_LSA,
  LSA_HEADER_BYTES,
  MAX_AGE,
  MAX_AGE_DIFF,
  NSSA_LSA,
  ageAt,
} from '../../../router-image/ospf/wire/lsa.js';
import { Rhythm } from './rhythm.js';
import { newTally } from './tally.js';

/** Copies of one instance can differ in age by this much, having come by different paths. */
const AGE_SLACK_MS = 3000;
/** A withdrawn LSA is remembered for this long, so that its return is a change. */
const MEMORY_MS = 7 * 86_400_000;
const FEWEST_REMEMBERED = 100_000;
const SCRATCH = new Uint8Array(64);

/** A router, as the origin of LSAs. */
export class Advertiser {
  tally = newTally();
  rhythm = new Rhythm();
  /** By scope and type. */
  readonly shelves = new Map<number, Shelf>();

  constructor(readonly id: number) {}
}

/** One router's LSAs of one type in one flooding scope. */
export interface Shelf {
  readonly router: Advertiser;
  readonly scope: number;
  readonly type: number;
  readonly external: boolean;
  readonly entries: Map<number, Entry>;
}

/** What one vantage point last saw of an LSA. */
export interface Sighting {
  serial: number;
  version: number;
  sequence: number;
  atMs: number;
  /** The source of the latest copy, and of the first that went to AllSPFRouters (0 for none). Signed. */
  sender: number;
  flooder: number;
  floodedTwice: boolean;
}

/** The latest instance of an LSA that any vantage point has seen. */
export class Entry {
  /** The LSA as Latin-1, far smaller than a buffer. Its age, sequence and checksum are out of date. */
  private text = '';
  sequence = 0;
  private checksum = 0;
  flushed = false;
  doNotAge = false;
  /** When this instance was first seen, and in which area. */
  atMs = 0;
  area = 0;
  /** When the last instance that was not a flush had age 0. */
  bornMs = -Infinity;
  /** These count instances, and those of them that were changes. */
  serial = 0;
  version = 0;
  wasRefresh = false;
  readonly sightings: (Sighting | undefined)[];

  constructor(
    readonly shelf: Shelf,
    readonly id: number,
    views: number,
  ) {
    this.sightings = new Array<Sighting | undefined>(views);
  }

  get options(): number {
    return this.text.charCodeAt(2);
  }

  body(): LsaBody {
    const { text } = this;
    // An opaque body is a view of the bytes that it is given, and so needs its own.
    if (text.length > SCRATCH.length || !this.shelf.external)
      return decodeBody(Buffer.from(text, 'latin1'), 0);
    for (let index = 0; index < text.length; index++) SCRATCH[index] = text.charCodeAt(index);
    return decodeBody(SCRATCH, 0);
  }

  isLive(nowMs: number): boolean {
    return !this.flushed && (this.doNotAge || nowMs - this.bornMs < MAX_AGE * 1000);
  }

  /** RFC 2328 §13.1, for an observer that outlives the routers' memory. Positive if the copy is newer. */
  compare(nowMs: number, bytes: Buffer, at: number): number {
    const age = ageAt(bytes, at);
    const flushed = age === MAX_AGE;
    const youngerByMs = nowMs - age * 1000 - this.bornMs;
    // Once an LSA has left the databases its sequence numbers start again, and only its age tells.
    if (!flushed && !this.isLive(nowMs) && youngerByMs > AGE_SLACK_MS) return 1;
    const order = i32(bytes, at + 12) - this.sequence || u16(bytes, at + 16) - this.checksum;
    if (order !== 0 || flushed || this.flushed) return order || Number(flushed) - Number(this.flushed);
    return this.doNotAge || Math.abs(youngerByMs) <= MAX_AGE_DIFF * 1000 ? 0 : youngerByMs;
  }

  /** §13.2. */
  differsFrom(nowMs: number, bytes: Buffer, at: number): boolean {
    const { text } = this;
    if (ageAt(bytes, at) === MAX_AGE) return !this.flushed;
    if (!this.isLive(nowMs) || u16(bytes, at + 18) !== text.length || bytes[at + 2] !== this.options)
      return true;
    for (let index = LSA_HEADER_BYTES; index < text.length; index++) {
      if (bytes[at + index] !== text.charCodeAt(index)) return true;
    }
    return false;
  }

  install(nowMs: number, area: number, bytes: Buffer, at: number, changed: boolean): void {
    const age = ageAt(bytes, at);
    this.flushed = age === MAX_AGE;
    // Some routers strip what they flush, so the last real contents are kept.
    if (changed && !(this.flushed && this.text))
      this.text = bytes.toString('latin1', at, at + u16(bytes, at + 18));
    if (changed) this.version++;
    if (!this.flushed) this.bornMs = nowMs - age * 1000;
    this.doNotAge = (u16(bytes, at) & DO_NOT_AGE) !== 0;
    this.sequence = i32(bytes, at + 12);
    this.checksum = u16(bytes, at + 16);
    this.atMs = nowMs;
    this.area = area;
    this.wasRefresh = !changed;
    this.serial++;
  }
}

export class Database {
  readonly routers = new Map<number, Advertiser>();
  private size = 0;
  private sweepAtSize = FEWEST_REMEMBERED;

  shelfOf(area: number, type: number, routerId: number): Shelf {
    let router = this.routers.get(routerId);
    if (!router) this.routers.set(routerId, (router = new Advertiser(routerId)));
    const scope = type === EXTERNAL_LSA || type === AS_OPAQUE_LSA ? AS_SCOPE : area;
    let shelf = router.shelves.get(scope * 256 + type);
    if (!shelf) {
      shelf = {
        router,
        scope,
        type,
        external: type === EXTERNAL_LSA || type === NSSA_LSA,
        entries: new Map(),
      };
      router.shelves.set(scope * 256 + type, shelf);
    }
    return shelf;
  }

  add(nowMs: number, shelf: Shelf, id: number, views: number): Entry {
    if (++this.size > this.sweepAtSize) this.forgetTheGone(nowMs);
    const entry = new Entry(shelf, id, views);
    shelf.entries.set(id | 0, entry);
    return entry;
  }

  /** The live LSAs, of one type or of all. */
  *live(nowMs: number, type?: number): Generator<Entry> {
    for (const shelf of this.shelves()) {
      if (type !== undefined && shelf.type !== type) continue;
      for (const entry of shelf.entries.values()) if (entry.isLive(nowMs)) yield entry;
    }
  }

  private *shelves(): Generator<Shelf> {
    for (const router of this.routers.values()) yield* router.shelves.values();
  }

  /** Keeps the most recent of the withdrawn LSAs, and no more of them than there are live ones. */
  private forgetTheGone(nowMs: number): void {
    const gone: Entry[] = [];
    for (const { entries } of this.shelves()) {
      for (const entry of entries.values()) if (!entry.isLive(nowMs)) gone.push(entry);
    }
    const kept = Math.max(FEWEST_REMEMBERED, this.size - gone.length);
    gone.sort((a, b) => b.atMs - a.atMs);
    gone.forEach(({ shelf, id, atMs }, index) => {
      if (index < kept && nowMs - atMs < MEMORY_MS) return;
      shelf.entries.delete(id | 0);
      this.size--;
    });
    this.sweepAtSize = this.size + Math.max(FEWEST_REMEMBERED, this.size);
  }
}
