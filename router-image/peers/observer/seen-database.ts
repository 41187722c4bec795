import { crc32 } from 'node:zlib';
import { AS_SCOPE } from '../../ospf/host.js';
import type { LsaChange } from '../../ospf/host.js';
import { lsaLength } from '../../ospf/wire/fields.js';
import { isOpaque, LSA_HEADER_BYTES } from '../../ospf/wire/lsa.js';
import { instanceAt, isFlushed, isLive, NO_INSTANCE, withRoomFor } from './lsa-index.js';
import type { LsaIndex } from './lsa-index.js';
import type { SeenNeighbor } from './seen-neighbor.js';

/** After this long, no packet that was built before a flush is still on its way out of the router. */
const FLUSH_SETTLES_MS = 5000;
/** An LSA that is originated again unchanged is taken for a refresh from this age. The daemons refresh at about 30 minutes. */
const REFRESH_FROM_MS = 600_000;
/** The columns of one LSA: the instance held and since when, its last mention in an exchange, and the last arrival. */
const CELL = { held: 0, heldMs: 1, listedMs: 2, arrived: 3, arrivedMs: 4, width: 5 } as const;
/** In place of an arrival's time, once that can no longer date an installation. */
const SPENT = -Infinity;

export interface DatabaseHost {
  readonly neighbors: readonly SeenNeighbor[];
  isOwn(routerId: number): boolean;
  /** See `DaemonSockets`. */
  readByMs(arrivedMs: number): number | null;
  changed(atMs: number, change: LsaChange, slot: number, instance: number): void;
}

/**
 * A router's database as its packets show it. It holds an instance once it has flooded, acknowledged or listed that;
 * an arrival alone proves nothing, since the router may drop it.
 */
export class SeenDatabase {
  /** How many LSAs it holds that are not at MaxAge. */
  size = 0;
  private cells = new Float64Array(0);
  private readonly ownBodies = new Map<number, number>();
  /** The slots of arrivals that may yet be acknowledged, oldest first from `firstWaiting`, and their times. */
  private waiting: number[] = [];
  private waitingMs: number[] = [];
  private firstWaiting = 0;

  constructor(
    private readonly index: LsaIndex,
    private readonly host: DatabaseHost,
  ) {}

  held(slot: number): number {
    return this.cells[this.rowOf(slot) + CELL.held];
  }

  /** An update from a neighbour. */
  arrived(atMs: number, slot: number, instance: number, from: SeenNeighbor): void {
    const row = this.rowOf(slot);
    const { cells } = this;
    const held = cells[row + CELL.held];
    if (instance === held) return from.hasHeld(slot);
    if (instance < held) {
      from.sentOlder(atMs, slot);
      // Once a flushed LSA has gone, its numbers begin anew.
      if (isLive(held)) return;
    }
    const arrived = cells[row + CELL.arrived];
    const isWaiting = cells[row + CELL.arrivedMs] !== SPENT;
    if (instance < arrived && isWaiting && isLive(arrived)) return;
    if (instance !== arrived) for (const each of this.host.neighbors) each.arrivedChanged(slot);
    // A neighbour repeats what the router has not taken.
    if (instance !== arrived || !isWaiting || from.sentArrived(slot)) {
      cells[row + CELL.arrived] = instance;
      cells[row + CELL.arrivedMs] = atMs;
      this.waiting.push(slot);
      this.waitingMs.push(atMs);
    }
    from.hasArrived(slot);
  }

  /** An acknowledgement from a neighbour. */
  acknowledgedBy(slot: number, instance: number, from: SeenNeighbor): void {
    const row = this.rowOf(slot);
    if (instance === this.cells[row + CELL.held]) from.hasHeld(slot);
    else if (instance === this.cells[row + CELL.arrived]) from.hasArrived(slot);
  }

  /** A header in a neighbour's Database Description. */
  listedBy(atMs: number, slot: number, instance: number, from: SeenNeighbor): void {
    const row = this.rowOf(slot);
    this.cells[row + CELL.listedMs] = atMs;
    if (instance === this.cells[row + CELL.arrived]) from.listedArrived(slot);
  }

  /** The router sends it in an update. `hasSentHeld` says that the instance known so far has gone the same way. */
  flooded(atMs: number, slot: number, bytes: Uint8Array, at: number, hasSentHeld: boolean): void {
    const instance = instanceAt(bytes, at);
    const row = this.rowOf(slot);
    if (!this.replaces(atMs, row, instance, hasSentHeld)) return;
    let change = this.changeOf(slot, instance);
    if (change === 'originated') {
      const body = bytes.subarray(at + LSA_HEADER_BYTES, at + lsaLength(bytes, at));
      const [before, now] = [this.ownBodies.get(slot), crc32(body)];
      const isDue = atMs - this.cells[row + CELL.heldMs] >= REFRESH_FROM_MS;
      if (before === now && isDue && isLive(instance) && isLive(this.held(slot))) change = 'refreshed';
      this.ownBodies.set(slot, now);
    }
    this.hold(this.takenMs(atMs, row, instance), change, slot, instance);
  }

  /** The router lists it in a Database Description. */
  listed(atMs: number, slot: number, instance: number): void {
    const row = this.rowOf(slot);
    this.cells[row + CELL.listedMs] = atMs;
    if (this.replaces(atMs, row, instance, false))
      this.hold(this.takenMs(atMs, row, instance), this.changeOf(slot, instance), slot, instance);
  }

  /** The router acknowledges it. */
  acknowledged(atMs: number, slot: number, instance: number): void {
    const row = this.rowOf(slot);
    const { cells } = this;
    const held = cells[row + CELL.held];
    const arrivedMs = cells[row + CELL.arrived] === instance ? cells[row + CELL.arrivedMs] : SPENT;
    const beginsAnew = isFlushed(held) && isLive(instance) && arrivedMs > cells[row + CELL.heldMs];
    if (instance <= held && !beginsAnew) return;
    this.hold(this.takenMs(atMs, row, instance), 'installed', slot, instance);
  }

  /**
   * After a whole exchange the router has all that its neighbour listed, and nothing that neither of them listed.
   * That shows what it has taken or dropped without a word. `area` is null for a virtual link.
   */
  exchanged(atMs: number, neighbor: SeenNeighbor, area: number | null): void {
    const { sinceMs = -Infinity, hasExternals = false } = neighbor.exchange ?? {};
    for (let slot = 0; slot < this.cells.length / CELL.width && slot < this.index.size; slot++) {
      const row = this.rowOf(slot);
      const { cells } = this;
      const [held, arrived] = [cells[row + CELL.held], cells[row + CELL.arrived]];
      const { scope, type } = this.index.sources[slot];
      const belongs =
        area !== null && !isOpaque(type) && (scope === AS_SCOPE ? hasExternals : scope === area);
      const lastSeenMs = Math.max(cells[row + CELL.heldMs], cells[row + CELL.listedMs]);
      if (neighbor.isListed(slot) && arrived > held) this.acknowledged(atMs, slot, arrived);
      else if (belongs && isLive(held) && lastSeenMs < sinceMs) this.hold(atMs, 'removed', slot, NO_INSTANCE);
    }
  }

  /**
   * The arrival of the oldest update that the router has not shown to have taken; null for none. Those that it
   * had read before `sinceMs` are given up.
   */
  oldestWaitingMs(sinceMs: number): number | null {
    const { waiting, waitingMs, cells } = this;
    for (; this.firstWaiting < waiting.length; this.firstWaiting++) {
      const cell = waiting[this.firstWaiting] * CELL.width + CELL.arrivedMs;
      const arrivedMs = waitingMs[this.firstWaiting];
      if (cells[cell] !== arrivedMs) continue;
      if ((this.host.readByMs(arrivedMs) ?? Infinity) >= sinceMs) return arrivedMs;
      cells[cell] = SPENT;
    }
    if (waiting.length > 0) [this.waiting, this.waitingMs, this.firstWaiting] = [[], [], 0];
    return null;
  }

  /** The sign that it holds an instance may come seconds late. The daemons install an LSA as they read its update. */
  private takenMs(shownMs: number, row: number, instance: number): number {
    const arrivedMs = this.cells[row + CELL.arrivedMs];
    if (arrivedMs === SPENT || this.cells[row + CELL.arrived] !== instance) return shownMs;
    return Math.min(this.host.readByMs(arrivedMs) ?? shownMs, shownMs);
  }

  private replaces(atMs: number, row: number, instance: number, hasSentHeld: boolean): boolean {
    const held = this.cells[row + CELL.held];
    if (instance >= held) return instance > held;
    if (isLive(held) || isFlushed(instance)) return false;
    const heldMs = this.cells[row + CELL.heldMs];
    const hasArrived =
      this.cells[row + CELL.arrived] === instance && this.cells[row + CELL.arrivedMs] > heldMs;
    return hasSentHeld || hasArrived || atMs - heldMs > FLUSH_SETTLES_MS;
  }

  private changeOf(slot: number, instance: number): LsaChange {
    const row = this.rowOf(slot);
    const held = this.cells[row + CELL.held];
    const arrived = this.cells[row + CELL.arrived];
    if (instance === arrived) return 'installed';
    if (this.host.isOwn(this.index.sources[slot].advertisingRouter)) return 'originated';
    const isAged = isLive(held) && instance === held + 1 && arrived <= held;
    return isAged ? 'aged' : 'installed';
  }

  private hold(atMs: number, change: LsaChange, slot: number, instance: number): void {
    const row = this.rowOf(slot);
    const { cells } = this;
    const held = cells[row + CELL.held];
    const sinceMs = Math.max(atMs, cells[row + CELL.heldMs]);
    const isArrived = instance === cells[row + CELL.arrived];
    cells[row + CELL.held] = instance;
    cells[row + CELL.heldMs] = sinceMs;
    if (instance >= cells[row + CELL.arrived]) cells[row + CELL.arrivedMs] = SPENT;
    for (const each of this.host.neighbors) each.heldChanged(slot, isArrived);
    this.size += Number(isLive(instance)) - Number(isLive(held));
    this.host.changed(sinceMs, change, slot, change === 'removed' ? held : instance);
  }

  private rowOf(slot: number): number {
    const end = (slot + 1) * CELL.width;
    if (end > this.cells.length) this.cells = withRoomFor(this.cells, end - 1);
    return slot * CELL.width;
  }
}
