import { uniformFloat64 } from 'pure-rand/distribution/uniformFloat64';
import { xoroshiro128plus } from 'pure-rand/generator/xoroshiro128plus';
import type { RouterConfig } from './config.js';
import type { Area } from './database/store.js';
import { NO_HOOKS } from './hook-table.js';
import type { HookTable } from './hook-table.js';
import type { Counters, RouterHost } from './host.js';
import { LsaPool } from './pool/pool.js';
import type { RouterSettings } from './settings.js';
import { Meter } from './work/meter.js';
import { Scheduler } from './work/scheduler.js';

/** What the router is to its areas. It follows from which interfaces are up. */
export class Roles {
  isAbr = false;
  /** Until then it has no summaries to make or to take back. */
  hasBeenAbr = false;
  inNormalArea = false;
  bordersNssa = false;
  nssas: Area[] = [];
  /** The area whose summaries it reads (RFC 2328 §16.2). */
  home: Area | undefined;
}

/**
 * What every part of the protocol may use. A part that needs other parts names them, and no more of them than it
 * calls, in an interface that extends this.
 */
export class Context {
  readonly routerId: number;
  settings: RouterSettings;
  hooks: HookTable = NO_HOOKS;
  readonly areas = new Map<number, Area>();
  readonly roles = new Roles();
  readonly pool: LsaPool;
  readonly scheduler: Scheduler;
  readonly meter: Meter;
  /** From 0 up to 1. */
  readonly random: () => number;
  /** What was installed or sent before this holds nothing back by MinLSInterval or MinLSArrival. */
  restedAtMs = 0;

  constructor(
    public config: RouterConfig,
    readonly host: RouterHost,
    readonly counters: Counters,
    nowMs: number,
  ) {
    this.routerId = config.routerId;
    this.settings = config.settings;
    this.pool = host.pool ?? new LsaPool();
    // The time is mixed in so that a restart doesn't repeat its Database Description sequence numbers.
    const generator = xoroshiro128plus(config.seed ^ nowMs);
    generator.jump();
    this.random = () => uniformFloat64(generator);
    this.scheduler = new Scheduler(nowMs);
    this.meter = new Meter(this.scheduler, counters);
  }

  get nowMs(): number {
    return this.scheduler.nowMs;
  }

  count(reason: string): void {
    const { reasons } = this.counters;
    reasons[reason] = (reasons[reason] ?? 0) + 1;
  }

  drop(reason: string): void {
    this.counters.packetsRejected++;
    this.count(`drop:${reason}`);
  }
}
