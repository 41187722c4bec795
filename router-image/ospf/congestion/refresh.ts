import type { Core } from '../core.js';
import { WHY } from '../database/originator.js';
import { MARK } from '../database/store.js';
import type { Lsa } from '../database/store.js';
import { lsaChecksumHolds } from '../wire/checksums.js';
import { Heap } from '../work/heap.js';
import type { Timer } from '../work/scheduler.js';

const SLICE = 512;
/** A group's timer varies by this share either way. */
export const GROUP_JITTER = 0.1;
/** RFC 2328's CheckAge. */
const CHECK_INTERVAL_MS = 300_000;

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
  /** Refreshes that a command has asked for. */
  private readonly ordered = new Heap<Lsa>();
  private readonly orderTimer: Timer;

  constructor(private readonly core: Core) {
    this.timer = core.scheduler.timer(() => this.takeDue());
    this.tick = core.scheduler.timer(() => this.onTick());
    this.orderTimer = core.scheduler.timer(() => this.takeOrdered());
  }

  get busy(): boolean {
    return this.ordered.size > 0;
  }

  configure(): void {
    const periodMs = this.periodMs;
    if (periodMs === Infinity) this.tick.cancel();
    else if (this.tick.dueMs > this.core.nowMs + periodMs)
      this.tick.after(periodMs * (1 - this.core.random()));
    this.arm();
  }

  /** The interval or the strategy has changed. First refreshes that were spread over the interval stay spread. */
  retime(beforeMs: number): void {
    const { core, due: all } = this;
    const { nowMs, settings } = core;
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
    core.aging.expire();
  }

  watch(lsa: Lsa): void {
    if (lsa.is(MARK.refreshScheduled)) return;
    const { core } = this;
    const { refreshIntervalMs, spreadRefresh } = core.settings;
    lsa.marks |= MARK.refreshScheduled | (spreadRefresh ? MARK.refreshSpread : 0);
    this.due.push(core.nowMs + refreshIntervalMs * (spreadRefresh ? 1 - core.random() : 1), lsa);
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
      if (!next.is(MARK.removed)) this.due.push(key, next);
    }
  }

  /** When to deal with ageing that is due at that time. In groups, the next tick does it. */
  nextTurnMs(dueMs: number): number {
    return this.core.settings.refresh.strategy === 'group' && dueMs > this.core.nowMs ? Infinity : dueMs;
  }

  order(fraction: number, windowMs: number): void {
    const { core } = this;
    for (const lsa of core.ownLsas()) {
      if (core.random() < fraction) this.ordered.push(core.nowMs + core.random() * windowMs, lsa);
    }
    this.orderTimer.at(this.ordered.leastKey);
  }

  private get periodMs(): number {
    const { refresh, refreshIntervalMs } = this.core.settings;
    return refresh.strategy === 'group'
      ? refresh.groupMs
      : refresh.strategy === 'sweep'
        ? refreshIntervalMs
        : Infinity;
  }

  private arm(): void {
    this.timer.at(
      this.core.settings.refresh.strategy === 'sweep' ? Infinity : this.nextTurnMs(this.due.leastKey),
    );
  }

  private onTick(): void {
    const { core } = this;
    const isSweep = core.settings.refresh.strategy === 'sweep';
    core.count(isSweep ? 'refresh:sweeps' : 'refresh:groups');
    this.tick.after(this.periodMs * (isSweep ? 1 : 1 + GROUP_JITTER * (2 * core.random() - 1)));
    if (isSweep) return [...core.ownLsas()].forEach((lsa) => this.refresh(lsa));
    this.takeDue();
    core.aging.expire();
    if (core.nowMs - this.checkedAtMs < CHECK_INTERVAL_MS) return;
    this.checkedAtMs = core.nowMs;
    for (const { data, at, length } of core.database.all()) {
      if (!lsaChecksumHolds(data, at, length)) throw new Error('An LSA in the database has been corrupted');
    }
  }

  private takeDue(): void {
    const { nowMs, settings } = this.core;
    for (let left = SLICE; left > 0 && this.due.leastKey <= nowMs; left--) {
      const lsa = this.due.pop();
      if (lsa.is(MARK.removed)) continue;
      const dueMs = lsa.installedAtMs + settings.refreshIntervalMs;
      const isDue = dueMs <= nowMs || lsa.is(MARK.refreshSpread);
      lsa.marks &= ~MARK.refreshSpread;
      if (isDue) this.refresh(lsa);
      this.due.push(isDue ? nowMs + settings.refreshIntervalMs : dueMs, lsa);
    }
    this.arm();
  }

  private refresh(lsa: Lsa): void {
    if (!lsa.flushed && !this.core.reduction.spares(lsa)) this.core.originator.touchAgain(lsa, WHY.refresh);
  }

  private takeOrdered(): void {
    for (let left = SLICE; left > 0 && this.ordered.leastKey <= this.core.nowMs; left--) {
      const lsa = this.ordered.pop();
      if (!lsa.is(MARK.removed)) this.core.originator.touchAgain(lsa, WHY.forced);
    }
    this.orderTimer.at(this.ordered.leastKey);
  }
}
