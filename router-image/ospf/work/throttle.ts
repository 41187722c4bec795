import type { Throttle } from '../settings.js';

/**
 * Exponential hold-down. The first event waits `start`. One within the hold time after a run waits for its end, and
 * doubles the next, up to `max`. Twice `max` without an event starts it over.
 */
export class Throttler {
  private holdMs = 0;
  private eventAtMs = -Infinity;
  ranAtMs = -Infinity;

  /** When the run should be. An event that finds one already planned, for `plannedMs`, joins it. */
  dueMs({ startMs, incrementMs, maxMs }: Throttle, nowMs: number, plannedMs: number): number {
    const wasQuiet = nowMs - this.eventAtMs >= 2 * maxMs;
    this.eventAtMs = nowMs;
    if (plannedMs !== Infinity) return plannedMs;
    if (wasQuiet) this.holdMs = Math.min(incrementMs, maxMs);
    const holdEndsMs = this.ranAtMs + Math.min(this.holdMs, maxMs);
    if (wasQuiet || nowMs >= holdEndsMs) return nowMs + startMs;
    this.holdMs = Math.min(2 * this.holdMs, maxMs);
    return holdEndsMs;
  }
}
