import { Agenda } from '../../../router-image/agenda.js';
import { CAPTURE_RECORD } from '../../../router-image/fabric/api.js';

/** Several times as long as a host keeps a record before it sends it. */
const HOLD_MS = 1000;

/** Each host captures what its own routers send. This puts their records on one clock, and in order. */
export class CaptureMerge {
  private readonly held = new Agenda<{ slot: number; record: Buffer }>();

  /** Gives the records that no earlier one is likely to follow. */
  add(records: Buffer, aheadMs: number): Buffer[] {
    let newestMs = -Infinity;
    for (let at = 0; at < records.length;) {
      const record = records.subarray(
        at,
        at + CAPTURE_RECORD.frame + records.readUInt32LE(at + CAPTURE_RECORD.length),
      );
      newestMs = record.readDoubleLE(CAPTURE_RECORD.atMs) - aheadMs;
      record.writeDoubleLE(newestMs, CAPTURE_RECORD.atMs);
      this.held.put({ slot: -1, record }, newestMs);
      at += record.length;
    }
    return this.takeBefore(newestMs - HOLD_MS);
  }

  takeBefore(atMs: number): Buffer[] {
    const records: Buffer[] = [];
    while (this.held.firstKey < atMs) records.push(this.held.take().record);
    return records;
  }
}
