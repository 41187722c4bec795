import { AS_SCOPE } from '../../../router-image/ospf/host.js';
import { AS_OPAQUE_LSA, EXTERNAL_LSA, NSSA_LSA } from '../../../router-image/ospf/wire/lsa.js';
import { Entries, Entry } from './entry.js';
import { IdRows } from './id-rows.js';
import { Rhythm } from './rhythm.js';
import type { Rows } from './rows.js';
import { sightingRows } from './sighting.js';
import { newTally } from './tally.js';

/** A withdrawn LSA is remembered for this long, so that its return is a change. */
const MEMORY_MS = 7 * 86_400_000;
const FEWEST_REMEMBERED = 100_000;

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
  rows: IdRows;
}

export class Database {
  readonly routers = new Map<number, Advertiser>();
  private readonly entries = new Entries();
  /** Each view's, numbered as the entries are. */
  private readonly sightings: Rows[] = [];
  private readonly freeRows: number[] = [];
  private size = 0;
  private sweepAtSize = FEWEST_REMEMBERED;
  /** An update's LSAs mostly come from one router. */
  private lastShelf: Shelf | null = null;

  shelfOf(area: number, type: number, routerId: number): Shelf {
    const scope = type === EXTERNAL_LSA || type === AS_OPAQUE_LSA ? AS_SCOPE : area;
    const last = this.lastShelf;
    if (last?.router.id === routerId && last.type === type && last.scope === scope) return last;
    let router = this.routers.get(routerId);
    if (!router) this.routers.set(routerId, (router = new Advertiser(routerId)));
    let shelf = router.shelves.get(scope * 256 + type);
    if (!shelf) {
      shelf = {
        router,
        scope,
        type,
        external: type === EXTERNAL_LSA || type === NSSA_LSA,
        rows: new IdRows(),
      };
      router.shelves.set(scope * 256 + type, shelf);
    }
    return (this.lastShelf = shelf);
  }

  /** One that is new is blank, and must be installed. */
  entryOf(nowMs: number, shelf: Shelf, id: number): Entry {
    return new Entry(this.entries, shelf, id, shelf.rows.get(id) ?? this.add(nowMs, shelf, id));
  }

  find(area: number, type: number, routerId: number, id: number): Entry | null {
    const shelf = this.routers.get(routerId)?.shelves.get(area * 256 + type);
    const row = shelf?.rows.get(id >>> 0);
    return shelf && row !== undefined ? new Entry(this.entries, shelf, id, row) : null;
  }

  openSightings(): Rows {
    const rows = sightingRows();
    this.sightings.push(rows);
    return rows;
  }

  forgetSightings({ row }: Entry): void {
    for (const rows of this.sightings) rows.clear(row);
  }

  /** The live LSAs of one type. */
  live(nowMs: number, type: number): Entry[] {
    const found: Entry[] = [];
    this.forEach(type, (entry) => entry.isLive(nowMs) && found.push(entry));
    return found;
  }

  /** Null is every type. */
  forEach(type: number | null, visit: (entry: Entry) => unknown): void {
    for (const router of this.routers.values()) {
      for (const shelf of router.shelves.values()) {
        if (type === null || shelf.type === type)
          shelf.rows.forEach((id, row) => visit(new Entry(this.entries, shelf, id, row)));
      }
    }
  }

  private add(nowMs: number, shelf: Shelf, id: number): number {
    if (this.size >= this.sweepAtSize) this.forgetTheGone(nowMs);
    const row = this.freeRows.pop() ?? this.size;
    this.size++;
    shelf.rows.add(id, row);
    return row;
  }

  /** Keeps the most recent of the withdrawn LSAs, and no more of them than there are live ones. */
  private forgetTheGone(nowMs: number): void {
    const gone: Entry[] = [];
    this.forEach(null, (entry) => entry.isLive(nowMs) || gone.push(entry));
    const kept = Math.max(FEWEST_REMEMBERED, this.size - gone.length);
    gone.sort((a, b) => b.atMs - a.atMs);
    const forgotten = gone.filter((entry, index) => index >= kept || nowMs - entry.atMs >= MEMORY_MS);
    const rows = new Set(forgotten.map(({ row }) => row));
    for (const shelf of new Set(forgotten.map(({ shelf }) => shelf))) shelf.rows = shelf.rows.without(rows);
    for (const entry of forgotten) {
      this.entries.clear(entry.row);
      this.forgetSightings(entry);
      this.freeRows.push(entry.row);
    }
    this.size -= forgotten.length;
    this.sweepAtSize = this.size + Math.max(FEWEST_REMEMBERED, this.size);
  }
}
