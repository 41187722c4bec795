import type { Context } from '../context.js';
import type { Database } from '../database/database.js';
import type { Lsa } from '../database/store.js';

export interface FormerIdsContext extends Context {
  readonly database: Pick<Database, 'flush'>;
}

/** Purges what the router originated under an earlier ID, as the neighbours hand it back. */
export class FormerIds {
  /** When each was given up. */
  readonly ids = new Map<number, number>();

  constructor(private readonly context: FormerIdsContext) {}

  consider(lsa: Lsa): void {
    const { hooks, database } = this.context;
    if (this.ids.size === 0 || !this.isOurs(lsa)) return;
    if (!hooks.defersFlush.some((defers) => defers(lsa))) database.flush(lsa, 'originated');
  }

  /** One that is younger than the change belongs to whoever has taken the ID since. */
  private isOurs(lsa: Lsa): boolean {
    const { nowMs } = this.context;
    const sinceMs = nowMs - (this.ids.get(lsa.advertisingRouter) ?? -Infinity);
    if (sinceMs === Infinity || lsa.flushed || lsa.isRemoved) return false;
    return lsa.doesNotAge || (lsa.age(nowMs) + 1) * 1000 >= sinceMs;
  }
}
