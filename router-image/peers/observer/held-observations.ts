import { LSA_CHANGES } from '../../ospf/host.js';
import type { LsaChange } from '../../ospf/host.js';
import { LSA_ROW } from '../../telemetry/observation.js';
import type { Observation } from '../../telemetry/observation.js';
import { checksumOf, isFlushed, sequenceOf, withRoomFor } from './lsa-index.js';
import type { LsaIndex } from './lsa-index.js';

const NOTE = { atMs: 0, change: 1, slot: 2, instance: 3, width: 4 } as const;

/** The changes to a database in one sample interval, in the order in which they came to light. */
class Changes {
  cells = new Float64Array(0);
  count = 0;
  isInOrder = true;

  add(atMs: number, change: LsaChange, slot: number, instance: number): void {
    const row = NOTE.width * this.count++;
    const cells = (this.cells = withRoomFor(this.cells, row + NOTE.width - 1));
    if (row > 0 && atMs < cells[row - NOTE.width + NOTE.atMs]) this.isInOrder = false;
    cells[row + NOTE.atMs] = atMs;
    cells[row + NOTE.change] = LSA_CHANGES.indexOf(change);
    cells[row + NOTE.slot] = slot;
    cells[row + NOTE.instance] = instance;
  }
}

/** A router's observations, held back while a late acknowledgement may still show what it installed in their time. */
export class HeldObservations {
  private readonly held: { observation: Observation; changes: Changes }[] = [];
  private current = new Changes();
  private releasedMs = -Infinity;

  constructor(private readonly index: LsaIndex) {}

  changed(atMs: number, change: LsaChange, slot: number, instance: number): void {
    const { held } = this;
    let changes = this.current;
    for (let each = held.length - 1; each >= 0 && atMs < held[each].observation.untilMs; each--)
      changes = held[each].changes;
    changes.add(Math.max(atMs, this.releasedMs), change, slot, instance);
  }

  /** Its LSAs are filled in when it is released. */
  add(observation: Observation): void {
    this.held.push({ observation, changes: this.current });
    this.current = new Changes();
  }

  /** Those that end by that time. */
  release(untilMs: number): Observation[] {
    const kept = this.held.findIndex(({ observation }) => observation.untilMs > untilMs);
    return this.held.splice(0, kept < 0 ? Infinity : kept).map(({ observation, changes }) => {
      this.releasedMs = observation.untilMs;
      return { ...observation, lsas: this.rowsOf(changes, observation.untilMs) };
    });
  }

  private rowsOf({ cells, count, isInOrder }: Changes, untilMs: number): Float64Array {
    const order: number[] = [];
    for (let note = 0; note < count; note++) order.push(note * NOTE.width);
    if (!isInOrder) order.sort((a, b) => cells[a + NOTE.atMs] - cells[b + NOTE.atMs]);
    const rows = new Float64Array(count * LSA_ROW.width);
    order.forEach((note, place) => {
      const row = place * LSA_ROW.width;
      const slot = cells[note + NOTE.slot];
      const instance = cells[note + NOTE.instance];
      const { scope, type, advertisingRouter } = this.index.sources[slot];
      rows[row + LSA_ROW.atMs] = Math.min(cells[note + NOTE.atMs], untilMs);
      rows[row + LSA_ROW.change] = cells[note + NOTE.change];
      rows[row + LSA_ROW.scope] = scope;
      rows[row + LSA_ROW.type] = type;
      rows[row + LSA_ROW.id] = this.index.ids[slot] >>> 0;
      rows[row + LSA_ROW.advertisingRouter] = advertisingRouter;
      rows[row + LSA_ROW.sequence] = sequenceOf(instance);
      rows[row + LSA_ROW.checksum] = checksumOf(instance);
      rows[row + LSA_ROW.flushed] = isFlushed(instance) ? 1 : 0;
    });
    return rows;
  }
}
