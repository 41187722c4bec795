import type { Context } from '../context.js';
import { MAX_SEQUENCE } from '../wire/lsa.js';
import { Fifo } from '../work/fifo.js';
import { Heap } from '../work/heap.js';
import type { Task, Timer } from '../work/scheduler.js';
import type { Database } from './database.js';
import { MARK } from './store.js';
import type { Lsa } from './store.js';

/** Only LSAs this near to MaxAge get a place in the heap. The rest are found by an occasional scan. */
const HORIZON_MS = 600_000;
const SLICE = 512;
/**
 * A flushed LSA is kept for this many retransmit intervals, though §14 would have it go at once. A late copy of the
 * live instance would otherwise be taken as new, and can chase its own flush round a ring for ever.
 */
const RETIRED_INTERVALS = 3;

export interface AgingContext extends Context {
  readonly database: Pick<Database, 'all' | 'flush' | 'remove'>;
  /** Under group pacing, ageing waits for the refresher's next tick. */
  readonly refresher: { nextTurnMs(dueMs: number): number };
}

/** RFC 2328 §14: LSAs reach MaxAge, and leave once nobody needs them. */
export class Aging {
  private readonly expiring = new Heap<Lsa>();
  private readonly expiry: Timer;
  private readonly scanTimer: Timer;
  private readonly scanTask: Task;
  private scan: Iterator<Lsa, void> | null = null;
  private readonly removable = new Fifo<Lsa>();
  private readonly retirement: Task;
  /** One place for each LSA. One that flaps goes to the back, or it would hold up the rest for ever. */
  private readonly retired = new Fifo<Lsa>();
  private readonly removal: Timer;
  private exchanges = 0;

  constructor(private readonly context: AgingContext) {
    const { scheduler } = context;
    this.expiry = scheduler.timer(() => this.expire());
    this.scanTask = scheduler.task(() => this.scanSlice());
    this.retirement = scheduler.task(() => this.retire());
    this.removal = scheduler.timer(() => this.removeSome());
    this.scanTimer = scheduler.timer(() => {
      this.scan = context.database.all();
      this.scanTask.wake();
    });
  }

  /** Whether any neighbour is in Exchange or Loading. */
  get exchanging(): boolean {
    return this.exchanges > 0;
  }

  countExchange(change: 1 | -1): void {
    this.exchanges += change;
    if (!this.exchanging && this.removable.size > 0) this.retirement.wake();
  }

  watch(lsa: Lsa): void {
    if (lsa.flushed) return this.released(lsa);
    const { expiresAtMs } = lsa;
    if (expiresAtMs <= this.context.nowMs + 2 * HORIZON_MS) {
      this.expiring.push(expiresAtMs, lsa);
      this.expiry.at(this.context.refresher.nextTurnMs(this.expiring.leastKey));
    } else {
      this.expectExpiry(expiresAtMs);
    }
  }

  /** Some LSA in the database reaches MaxAge then. */
  expectExpiry(atMs: number): void {
    if (atMs - HORIZON_MS < this.scanTimer.dueMs) this.scanTimer.at(atMs - HORIZON_MS);
  }

  /** A flushed LSA may have left its last retransmission list. */
  released(lsa: Lsa): void {
    if (lsa.is(MARK.leaving)) return;
    lsa.marks |= MARK.leaving;
    this.removable.push(lsa);
    if (!this.exchanging) this.retirement.wake();
  }

  expire(): void {
    const { context, expiring } = this;
    for (let left = SLICE; left > 0 && expiring.leastKey <= context.nowMs; left--) {
      const lsa = expiring.pop();
      if (!lsa.isRemoved && lsa.expiresAtMs <= context.nowMs) context.database.flush(lsa, 'aged');
    }
    this.expiry.at(context.refresher.nextTurnMs(Math.max(expiring.leastKey, context.nowMs)));
  }

  private scanSlice(): boolean {
    for (let left = SLICE; left > 0; left--) {
      const next = this.scan?.next();
      if (!next || next.done) return false;
      if (!next.value.flushed) this.watch(next.value);
    }
    return true;
  }

  /** §14 would remove these. They take no further part, except to answer a late copy of the live instance. */
  private retire(): boolean {
    for (let left = SLICE; left > 0; left--) {
      const lsa = this.exchanging ? undefined : this.removable.shift();
      if (!lsa) return false;
      lsa.marks &= ~MARK.leaving;
      if (!lsa.flushed || lsa.waitingCount > 0) continue;
      if (lsa.sequence === MAX_SEQUENCE) {
        this.context.database.remove(lsa);
        continue;
      }
      lsa.marks |= MARK.retired;
      if (lsa.is(MARK.queued)) lsa.marks |= MARK.retiredAgain;
      else this.enqueue(lsa);
      this.removal.within(0);
    }
    return true;
  }

  private enqueue(lsa: Lsa): void {
    lsa.marks |= MARK.queued;
    this.retired.push(lsa);
  }

  private removeSome(): void {
    const { context, retired } = this;
    for (let left = SLICE; left > 0; left--) {
      const lsa = retired.peek();
      if (!lsa) return;
      const goesAtMs = lsa.installedAtMs + RETIRED_INTERVALS * context.settings.retransmitIntervalMs;
      const isFree = lsa.is(MARK.retired) && !lsa.isRemoved && lsa.waitingCount === 0;
      const stays = isFree && goesAtMs > context.nowMs;
      if (stays && !lsa.is(MARK.retiredAgain)) return this.removal.at(goesAtMs);
      retired.shift();
      lsa.marks &= ~(MARK.queued | MARK.retiredAgain);
      if (stays) this.enqueue(lsa);
      else if (isFree) context.database.remove(lsa);
    }
    this.removal.after(1);
  }
}
