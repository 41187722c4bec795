import type { Core } from '../core.js';
import type { SpfBackoff } from '../settings.js';
import { spfSpacingMs } from './congestion-backoff.js';
import { Throttler } from './throttle.js';

/** `spfThrottle`: when SPF runs, by exponential hold-down or by RFC 8405. */
export class SpfTiming {
  private throttler = new Throttler();
  private firstEventMs = -Infinity;
  private lastEventMs = -Infinity;

  constructor(private readonly core: Core) {}

  /** For a change of topology now. `plannedMs` is Infinity unless a run is waiting already. */
  dueMs(plannedMs: number): number {
    const { core, throttler } = this;
    const { spfThrottle } = core.settings;
    const dueMs =
      'startMs' in spfThrottle
        ? throttler.dueMs(spfThrottle, core.nowMs, plannedMs)
        : core.nowMs + this.backoffMs(spfThrottle);
    if (plannedMs !== Infinity) return plannedMs;
    const spacedMs = throttler.ranAtMs + spfSpacingMs(core);
    if (spacedMs > dueMs) core.count('congestionBackoff:spf-delayed');
    if (dueMs > core.nowMs) core.count('spfThrottle:delayed');
    return Math.max(dueMs, spacedMs);
  }

  ran(): void {
    this.throttler.ranAtMs = this.core.nowMs;
  }

  rest(): void {
    this.throttler = new Throttler();
    this.firstEventMs = this.lastEventMs = -Infinity;
  }

  /** RFC 8405 §5. Its state follows from the times of the first and the last event since it was QUIET. */
  private backoffMs({ initialMs, shortMs, longMs, learnMs, holdDownMs }: SpfBackoff): number {
    const { nowMs } = this.core;
    const isQuiet = nowMs - this.lastEventMs >= holdDownMs;
    this.lastEventMs = nowMs;
    if (isQuiet) this.firstEventMs = nowMs;
    return isQuiet ? initialMs : nowMs - this.firstEventMs < learnMs ? shortMs : longMs;
  }
}
