import type { Context } from '../context.js';
import type { SpfBackoff } from '../settings.js';
import { Throttler } from '../work/throttle.js';

/** `spfThrottle`: when SPF runs, by exponential hold-down or by RFC 8405. */
export class SpfTiming {
  private throttler = new Throttler();
  private firstEventMs = -Infinity;
  private lastEventMs = -Infinity;

  constructor(private readonly context: Context) {}

  /** For a change of topology now. `plannedMs` is Infinity unless a run is waiting already. */
  dueMs(plannedMs: number): number {
    const { context, throttler } = this;
    const { spfThrottle } = context.settings;
    const dueMs =
      'startMs' in spfThrottle
        ? throttler.dueMs(spfThrottle, context.nowMs, plannedMs)
        : context.nowMs + this.backoffMs(spfThrottle);
    if (plannedMs !== Infinity) return plannedMs;
    if (dueMs > context.nowMs) context.count('spfThrottle:delayed');
    return context.hooks.spfDueMs.reduce((ms, hook) => hook(ms, throttler.ranAtMs), dueMs);
  }

  ran(): void {
    this.throttler.ranAtMs = this.context.nowMs;
  }

  rest(): void {
    this.throttler = new Throttler();
    this.firstEventMs = this.lastEventMs = -Infinity;
  }

  /** RFC 8405 §5. Its state follows from the times of the first and the last event since it was QUIET. */
  private backoffMs({ initialMs, shortMs, longMs, learnMs, holdDownMs }: SpfBackoff): number {
    const { nowMs } = this.context;
    const isQuiet = nowMs - this.lastEventMs >= holdDownMs;
    this.lastEventMs = nowMs;
    if (isQuiet) this.firstEventMs = nowMs;
    return isQuiet ? initialMs : nowMs - this.firstEventMs < learnMs ? shortMs : longMs;
  }
}
