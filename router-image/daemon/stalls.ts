import type { RouterConfig } from '../ospf/config.js';
import { bfdSlackMs } from '../ospf/settings.js';
import type { Stall } from '../telemetry/observation.js';

/** OSPF's shortest standard timers, such as MinLSArrival, are this long. */
const LONGEST_LIMIT_MS = 1000;
/** The usual ratio. A stop that is longer than the Hello interval costs a Hello, as if the host had lost it. */
const HELLOS_IN_DEAD_INTERVAL = 4;
/**
 * Ample CPU time for the router's own work in one turn of the daemon's loop. The router does long work in slices,
 * so that is one short job, and something for each packet read and for each LSA or route changed.
 */
const JOB_MS = 2;
const ITEM_MS = 0.02;

/** For how long a router may stand still before that shapes a result. */
export function stallLimitMs({ interfaces, virtualLinks }: RouterConfig): number {
  const slacks = interfaces.flatMap(({ settings: { bfd } }) =>
    bfd && !bfd.offloaded ? bfdSlackMs(bfd) : [],
  );
  return [...interfaces, ...virtualLinks].reduce(
    (limitMs, { settings }) => Math.min(limitMs, settings.deadIntervalMs / HELLOS_IN_DEAD_INTERVAL),
    Math.min(LONGEST_LIMIT_MS, ...slacks),
  );
}

/** Finds the turns of the daemon's loop that took far longer than the router's work in them explains. */
export class StallMeter {
  limitMs = LONGEST_LIMIT_MS;
  /** The router's share of a core, which stretches its own work; null for no limit. */
  cpu: number | null = null;
  /** Packets read, and LSAs and routes changed, in this turn. */
  items = 0;
  private readonly stalls: Stall[] = [];
  private turnStartMs = 0;
  private sleptMs = 0;

  /** `sleptMs` is all the time that the daemon has slept by choice, which takes in modelled processing. */
  beginTurn(nowMs: number, sleptMs: number): void {
    this.turnStartMs = nowMs;
    this.sleptMs = sleptMs;
    this.items = 0;
  }

  /** Ends a turn, and begins the next. */
  endTurn(nowMs: number, sleptMs: number): void {
    const { cpu, limitMs } = this;
    const lengthMs = nowMs - this.turnStartMs - (sleptMs - this.sleptMs);
    const explainedMs = (JOB_MS + ITEM_MS * this.items) / Math.min(cpu ?? 1, 1);
    if (lengthMs - explainedMs > limitMs)
      this.stalls.push({ atMs: nowMs - lengthMs, lengthMs, limitMs, cpu });
    this.beginTurn(nowMs, sleptMs);
  }

  add(stall: Stall): void {
    this.stalls.push(stall);
  }

  /** The stalls since the last call. */
  take(): Stall[] {
    return this.stalls.splice(0);
  }
}
