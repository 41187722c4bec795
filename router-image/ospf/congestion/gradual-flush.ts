import type { Core } from '../core.js';
import { MARK } from '../database/store.js';
import type { Lsa } from '../database/store.js';
import { Fifo } from '../work/fifo.js';
import type { Timer } from '../work/scheduler.js';

/** At a high rate, the LSAs of this much time go together. */
const SHORTEST_GAP_MS = 100;

/**
 * Purges what the router originated under an earlier ID, as the neighbours hand it back. With `gradualFlush`
 * (RFC 4222 Appendix C(3)) it does so at a set rate, in the order in which the LSAs came.
 */
export class FormerIds {
  /** When each was given up. */
  readonly ids = new Map<number, number>();
  private readonly queue = new Fifo<Lsa>();
  private readonly timer: Timer;

  constructor(private readonly core: Core) {
    this.timer = core.scheduler.timer(() => this.flushSome());
  }

  get busy(): boolean {
    return this.queue.size > 0;
  }

  consider(lsa: Lsa): void {
    if (this.ids.size === 0 || !this.isOurs(lsa)) return;
    if (!this.core.settings.gradualFlush) return this.core.database.flush(lsa, 'originated');
    this.queue.push(lsa);
    if (!this.timer.running) this.timer.after(0);
  }

  /** The next batch goes at once, and sets the new pace. */
  retime(): void {
    if (this.timer.running) this.timer.within(0);
  }

  /** One that is younger than the change belongs to whoever has taken the ID since. */
  private isOurs(lsa: Lsa): boolean {
    const { nowMs } = this.core;
    const sinceMs = nowMs - (this.ids.get(lsa.advertisingRouter) ?? -Infinity);
    if (sinceMs === Infinity || lsa.flushed || lsa.is(MARK.removed)) return false;
    return lsa.doesNotAge || (lsa.age(nowMs) + 1) * 1000 >= sinceMs;
  }

  private flushSome(): void {
    const { core, queue } = this;
    const perSecond = core.settings.gradualFlush?.lsasPerSecond ?? queue.size * 1000;
    const batch = Math.ceil((perSecond * SHORTEST_GAP_MS) / 1000);
    if (queue.size === 0) return;
    for (let left = batch; left > 0 && queue.size > 0;) {
      const lsa = queue.shift() as Lsa;
      if (lsa.flushed || lsa.is(MARK.removed)) continue;
      core.database.flush(lsa, 'originated');
      core.count('gradualFlush:flushed');
      left--;
    }
    this.timer.after((batch * 1000) / perSecond);
  }
}
