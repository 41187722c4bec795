import type { Context } from '../context.js';
import type { Database } from '../database/database.js';
import type { Lsa } from '../database/store.js';
import { MAX_AGE } from '../wire/lsa.js';
import type { Timer } from '../work/scheduler.js';
import type { Routing } from './routing.js';

export interface DoNotAgeContext extends Context {
  readonly database: Pick<Database, 'all' | 'flush'>;
  readonly routing: Pick<Routing, 'reaches'>;
}

/** RFC 1793 §2.3: an LSA that doesn't age is flushed once its router has been unreachable for MaxAge. */
export class DoNotAgeSweep {
  private readonly timer: Timer;
  private unreachableBefore = new Set<number>();

  constructor(private readonly context: DoNotAgeContext) {
    this.timer = context.scheduler.timer(() => this.sweep());
  }

  watch(lsa: Pick<Lsa, 'doesNotAge'>): void {
    if (lsa.doesNotAge && !this.timer.running) this.timer.after(MAX_AGE * 1000);
  }

  private sweep(): void {
    const { database, routing } = this.context;
    const unreachable = new Set<number>();
    for (const lsa of database.all()) {
      const id = lsa.advertisingRouter;
      if (!lsa.doesNotAge || lsa.flushed) continue;
      this.timer.after(MAX_AGE * 1000);
      if (routing.reaches(id)) continue;
      unreachable.add(id);
      if (this.unreachableBefore.has(id)) database.flush(lsa, 'aged');
    }
    this.unreachableBefore = unreachable;
  }
}
