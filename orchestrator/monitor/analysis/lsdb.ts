import { AS_SCOPE } from '../../../router-image/ospf/host.js';
import { AS_OPAQUE_LSA, EXTERNAL_LSA, NSSA_LSA } from '../../../router-image/ospf/wire/lsa.js';
import { Entries, Entry } from './entry.js';
import { IdRows } from './id-rows.js';
import { AdvertisingRouter, type LsaGroup } from './lsa-group.js';
import { LsaTraffic } from './lsa-traffic.js';
import type { Rows } from './rows.js';
import { seenInstanceRows } from './seen-instance.js';

/** A withdrawn LSA is remembered for this long, so that its return is a change. */
const KEEP_WITHDRAWN_MS = 7 * 86_400_000;
const FEWEST_REMEMBERED = 100_000;

/** The monitor's LSDB: the latest instance of each LSA, over all areas and vantage points. */
export class Lsdb {
  readonly routers = new Map<number, AdvertisingRouter>();
  readonly traffic = new LsaTraffic();
  private readonly entries = new Entries();
  /** For each area view, its `SeenInstance` rows, numbered as the entries are. */
  private readonly seenRows: Rows[] = [];
  private readonly freeRows: number[] = [];
  private size = 0;
  private sweepAtSize = FEWEST_REMEMBERED;
  /** A cache of the last look-up, since an update's LSAs mostly come from one router. */
  private lastGroup: LsaGroup | null = null;

  groupOf(area: number, type: number, routerId: number): LsaGroup {
    const scope = type === EXTERNAL_LSA || type === AS_OPAQUE_LSA ? AS_SCOPE : area;
    const last = this.lastGroup;
    if (last?.router.id === routerId && last.type === type && last.scope === scope) return last;
    let router = this.routers.get(routerId);
    if (!router) this.routers.set(routerId, (router = new AdvertisingRouter(routerId)));
    let group = router.groups.get(scope * 256 + type);
    if (!group) {
      group = {
        router,
        scope,
        type,
        external: type === EXTERNAL_LSA || type === NSSA_LSA,
        rows: new IdRows(),
      };
      router.groups.set(scope * 256 + type, group);
    }
    return (this.lastGroup = group);
  }

  /** Finds or adds an LSA's entry. A new entry is blank until an instance is installed in it. */
  entryOf(nowMs: number, group: LsaGroup, id: number): Entry {
    return new Entry(this.entries, group, id, group.rows.get(id) ?? this.add(nowMs, group, id));
  }

  find(area: number, type: number, routerId: number, id: number): Entry | null {
    const group = this.routers.get(routerId)?.groups.get(area * 256 + type);
    const row = group?.rows.get(id >>> 0);
    return group && row !== undefined ? new Entry(this.entries, group, id, row) : null;
  }

  newSeenRows(): Rows {
    const rows = seenInstanceRows();
    this.seenRows.push(rows);
    return rows;
  }

  clearSeenRows({ row }: Entry): void {
    for (const rows of this.seenRows) rows.clear(row);
  }

  /** The live LSAs of one type. */
  live(nowMs: number, type: number): Entry[] {
    const found: Entry[] = [];
    this.forEach(type, (entry) => entry.isLive(nowMs) && found.push(entry));
    return found;
  }

  /** Visits the LSAs of one type, or with null of every type. */
  forEach(type: number | null, visit: (entry: Entry) => unknown): void {
    for (const router of this.routers.values()) {
      for (const group of router.groups.values()) {
        if (type === null || group.type === type)
          group.rows.forEach((id, row) => visit(new Entry(this.entries, group, id, row)));
      }
    }
  }

  private add(nowMs: number, group: LsaGroup, id: number): number {
    if (this.size >= this.sweepAtSize) this.evictWithdrawn(nowMs);
    const row = this.freeRows.pop() ?? this.size;
    this.size++;
    group.rows.add(id, row);
    return row;
  }

  /** Keeps the most recent of the withdrawn LSAs, and no more of them than there are live ones. */
  private evictWithdrawn(nowMs: number): void {
    const gone: Entry[] = [];
    this.forEach(null, (entry) => entry.isLive(nowMs) || gone.push(entry));
    const kept = Math.max(FEWEST_REMEMBERED, this.size - gone.length);
    gone.sort((a, b) => b.atMs - a.atMs);
    const forgotten = gone.filter((entry, index) => index >= kept || nowMs - entry.atMs >= KEEP_WITHDRAWN_MS);
    const rows = new Set(forgotten.map(({ row }) => row));
    for (const group of new Set(forgotten.map(({ group }) => group))) group.rows = group.rows.without(rows);
    for (const entry of forgotten) {
      this.entries.clear(entry.row);
      this.traffic.forget(entry);
      this.clearSeenRows(entry);
      this.freeRows.push(entry.row);
    }
    this.size -= forgotten.length;
    this.sweepAtSize = this.size + Math.max(FEWEST_REMEMBERED, this.size);
  }
}
