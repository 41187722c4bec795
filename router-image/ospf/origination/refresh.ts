import type { Context } from '../context.js';
import type { Aging } from '../database/aging.js';
import type { Database } from '../database/database.js';
import { MARK } from '../database/store.js';
import type { Lsa } from '../database/store.js';
import { lsaChecksumHolds } from '../wire/checksums.js';
import { Heap } from '../work/heap.js';
import type { Timer } from '../work/scheduler.js';
import { WHY } from './originator.js';
import type { Originator } from './originator.js';

const SLICE = 512;
/** A backdated LSA is refreshed at least this long before it would reach MaxAge. */
const EXPIRY_MARGIN_MS = 30_000;
/** A group's timer varies by this share either way. */
export const GROUP_JITTER = 0.1;
/** RFC 2328's CheckAge. */
const CHECK_INTERVAL_MS = 300_000;

export interface RefreshContext extends Context {
  readonly database: Pick<Database, 'all'>;
  readonly aging: Pick<Aging, 'expire' | 'watch'>;
  readonly originator: Pick<Originator, 'ownLsas' | 'touchAgain'>;
}

/**
 * `refresh`: when the router's own LSAs are made anew. Each on its own timer, all in one sweep, or in groups, where a
 * jittered timer takes whatever has come due for refresh, ageing and checksums.
 */
export class Refresher {
  /** One place for each LSA, which is moved on when its time comes if the LSA has changed meanwhile. */
  private due = new Heap<Lsa>();
  private removed = 0;
  private readonly timer: Timer;
  private readonly tick: Timer;
  private checkedAtMs = 0;
  /** While refreshes are held, the share of the interval that has passed since a sweep; otherwise null. */
  private heldPhase: number | null = null;
  /** Refreshes that a command has asked for. */
  private readonly ordered = new Heap<Lsa>();
  private readonly orderTimer: Timer;

  constructor(private readonly context: RefreshContext) {
    this.timer = context.scheduler.timer(() => this.takeDue());
    this.tick = context.scheduler.timer(() => this.onTick());
    this.orderTimer = context.scheduler.timer(() => this.takeOrdered());
  }

  get busy(): boolean {
    return this.ordered.size > 0;
  }

  configure(): void {
    const periodMs = this.periodMs;
    if (periodMs === Infinity) this.tick.cancel();
    else if (this.tick.dueMs > this.context.nowMs + periodMs)
      this.tick.after(periodMs * (1 - this.context.random()));
    this.arm();
  }

  /** The interval or the strategy has changed. First refreshes that were spread over the interval stay spread. */
  retime(beforeMs: number): void {
    const { context, due: all } = this;
    const { nowMs, settings } = context;
    this.due = new Heap();
    while (all.size > 0) {
      const spreadMs = nowMs + ((all.leastKey - nowMs) * settings.refreshIntervalMs) / beforeMs;
      const lsa = all.pop();
      this.due.push(
        lsa.is(MARK.refreshSpread) ? spreadMs : lsa.installedAtMs + settings.refreshIntervalMs,
        lsa,
      );
    }
    this.tick.cancel();
    this.configure();
    // Ageing may have been left to a tick that will not come.
    context.aging.expire();
  }

  watch(lsa: Lsa): void {
    if (lsa.is(MARK.refreshScheduled)) return;
    const { context } = this;
    const { refreshIntervalMs, spreadRefresh } = context.settings;
    lsa.marks |= MARK.refreshScheduled | (spreadRefresh ? MARK.refreshSpread : 0);
    this.due.push(context.nowMs + refreshIntervalMs * (spreadRefresh ? 1 - context.random() : 1), lsa);
    this.arm();
  }

  forget(lsa: Lsa): void {
    if (!lsa.is(MARK.refreshScheduled) || ++this.removed < SLICE + this.due.size / 2) return;
    const all = this.due;
    this.due = new Heap();
    this.removed = 0;
    while (all.size > 0) {
      const key = all.leastKey;
      const next = all.pop();
      if (!next.isRemoved) this.due.push(key, next);
    }
  }

  /** Nothing is refreshed until `release`. */
  hold(): void {
    this.heldPhase = this.context.random();
  }

  /** While refreshes are held, gives a new LSA an age that it might have in a network long up. */
  backdate(lsa: Lsa): void {
    const { context, heldPhase } = this;
    if (heldPhase === null || lsa.doesNotAge || lsa.installedAge > 0) return;
    const { refresh, refreshIntervalMs } = context.settings;
    const phase = refresh.strategy === 'sweep' ? heldPhase : context.random();
    lsa.setAge(Math.floor((phase * refreshIntervalMs) / 1000));
    context.aging.watch(lsa);
  }

  /** Each LSA is then refreshed when what is left of its interval has passed. */
  release(): void {
    const { context, due: all } = this;
    const { nowMs } = context;
    const { refresh, refreshIntervalMs } = context.settings;
    this.due = new Heap();
    let expiresAtMs = Infinity;
    while (all.size > 0) {
      const lsa = all.pop();
      const ageMs = lsa.doesNotAge
        ? context.random() * refreshIntervalMs
        : 1000 * (lsa.installedAge + context.random());
      const dueMs = Math.min(nowMs + refreshIntervalMs - ageMs, lsa.expiresAtMs - EXPIRY_MARGIN_MS);
      expiresAtMs = Math.min(expiresAtMs, lsa.isRemoved ? Infinity : lsa.expiresAtMs);
      lsa.marks |= MARK.refreshSpread;
      this.due.push(Math.max(dueMs, nowMs), lsa);
    }
    if (refresh.strategy === 'sweep')
      this.tick.at(
        Math.min(nowMs + refreshIntervalMs * (1 - (this.heldPhase ?? 0)), expiresAtMs - EXPIRY_MARGIN_MS),
      );
    this.heldPhase = null;
    this.arm();
  }

  /** When to deal with ageing that is due at that time. In groups, the next tick does it. */
  nextTurnMs(dueMs: number): number {
    return this.context.settings.refresh.strategy === 'group' && dueMs > this.context.nowMs
      ? Infinity
      : dueMs;
  }

  order(fraction: number, windowMs: number): void {
    const { context } = this;
    for (const lsa of context.originator.ownLsas()) {
      if (context.random() < fraction) this.ordered.push(context.nowMs + context.random() * windowMs, lsa);
    }
    this.orderTimer.at(this.ordered.leastKey);
  }

  private get periodMs(): number {
    const { refresh, refreshIntervalMs } = this.context.settings;
    return refresh.strategy === 'group'
      ? refresh.groupMs
      : refresh.strategy === 'sweep'
        ? refreshIntervalMs
        : Infinity;
  }

  private arm(): void {
    this.timer.at(
      this.context.settings.refresh.strategy === 'sweep' ? Infinity : this.nextTurnMs(this.due.leastKey),
    );
  }

  private onTick(): void {
    const { context } = this;
    const isSweep = context.settings.refresh.strategy === 'sweep';
    context.count(isSweep ? 'refresh:sweeps' : 'refresh:groups');
    this.tick.after(this.periodMs * (isSweep ? 1 : 1 + GROUP_JITTER * (2 * context.random() - 1)));
    if (isSweep) return [...context.originator.ownLsas()].forEach((lsa) => this.refresh(lsa));
    this.takeDue();
    context.aging.expire();
    if (context.nowMs - this.checkedAtMs < CHECK_INTERVAL_MS) return;
    this.checkedAtMs = context.nowMs;
    for (const { data, at, length } of context.database.all()) {
      if (!lsaChecksumHolds(data, at, length)) throw new Error('An LSA in the database has been corrupted');
    }
  }

  private takeDue(): void {
    const { nowMs, settings } = this.context;
    for (let left = SLICE; left > 0 && this.due.leastKey <= nowMs; left--) {
      const lsa = this.due.pop();
      if (lsa.isRemoved) continue;
      const dueMs = lsa.installedAtMs + settings.refreshIntervalMs;
      const isDue = dueMs <= nowMs || lsa.is(MARK.refreshSpread);
      lsa.marks &= ~MARK.refreshSpread;
      if (isDue) this.refresh(lsa);
      this.due.push(isDue ? nowMs + settings.refreshIntervalMs : dueMs, lsa);
    }
    this.arm();
  }

  private refresh(lsa: Lsa): void {
    const { hooks, originator } = this.context;
    if (this.heldPhase === null && !lsa.flushed && hooks.allowsRefresh.every((allows) => allows(lsa)))
      originator.touchAgain(lsa, WHY.refresh);
  }

  private takeOrdered(): void {
    for (let left = SLICE; left > 0 && this.ordered.leastKey <= this.context.nowMs; left--) {
      const lsa = this.ordered.pop();
      if (!lsa.isRemoved) this.context.originator.touchAgain(lsa, WHY.forced);
    }
    this.orderTimer.at(this.ordered.leastKey);
  }
}
