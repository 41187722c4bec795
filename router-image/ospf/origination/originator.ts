import type { Interfaces } from '../adjacency/interface.js';
import type { Context } from '../context.js';
import type { Database } from '../database/database.js';
import { MARK } from '../database/store.js';
import type { Lsa, Origination, Store } from '../database/store.js';
import type { Flooder } from '../flooding/flooder.js';
import type { LsaContents } from '../hooks.js';
import {
  AS_OPAQUE_LSA,
  DO_NOT_AGE,
  INITIAL_SEQUENCE,
  MAX_SEQUENCE,
  NETWORK_LSA,
  NSSA_LSA,
  ROUTER_LSA,
  SUMMARY_LSA,
  buildLsa,
} from '../wire/lsa.js';
import { Fifo } from '../work/fifo.js';
import { Heap } from '../work/heap.js';
import type { Task, Timer } from '../work/scheduler.js';
import { FadingMap } from './fading-map.js';
import type { FormerIds } from './former-ids.js';

/** Why one of the router's own LSAs is to be looked at. `changed` alone leads to nothing if it is the same. */
export const WHY = { changed: 1, refresh: 2, forced: 4 } as const;

export interface OriginatorContext extends Context {
  readonly database: Pick<Database, 'stores' | 'install' | 'flush'>;
  readonly interfaces: Interfaces;
  readonly flooder: Flooder;
  readonly formerIds: Pick<FormerIds, 'consider'>;
  readonly refresher: { watch(lsa: Lsa): void; forget(lsa: Lsa): void };
  readonly restart: { readonly inProgress: boolean };
}

interface Previous {
  sequence: number;
  atMs: number;
}

/** By then a flushed instance has left the other routers too. If not, §13.4 puts it right. */
const MEMORY_MS = 60_000;

/**
 * RFC 2328 §12.4. Others say only which LSA may be out of date. What it should hold is worked out when its
 * turn comes, so that a change undone in the meantime floods nothing.
 */
export class Originator {
  /** Summaries and externals come by the thousand, and must not hold up the rest. */
  private readonly bulk = new Fifo<Origination>();
  private readonly prompt = new Fifo<Origination>();
  private readonly deferred = new Heap<Origination>();
  private readonly start: Timer;
  private readonly wakeUp: Timer;
  private readonly task: Task;
  private readonly previous = new FadingMap<Previous>();
  /** Leaves out those that only the refresh timer wants. */
  pending = 0;

  /** `contentsOf` says what one of the router's own LSAs should hold now; null if there should be none. */
  constructor(
    private readonly context: OriginatorContext,
    private readonly contentsOf: (store: Store, type: number, id: number) => LsaContents | null,
  ) {
    this.task = context.scheduler.task(() => this.slice());
    this.start = context.scheduler.timer(() => {
      if (this.slice()) this.task.wake();
    });
    this.wakeUp = context.scheduler.timer(() => {
      while (this.deferred.leastKey <= context.nowMs) this.enqueue(this.deferred.pop());
      this.wakeUp.at(this.deferred.leastKey);
    });
  }

  touch(store: Store, type: number, id: number, why: number = WHY.changed): void {
    let origination = store.originations.get(type, id, 0);
    if (!origination) {
      origination = { store, type, id, why: 0, paced: false };
      store.originations.set(type, id, 0, origination);
      this.enqueue(origination);
    }
    if ((origination.why & ~WHY.refresh) === 0 && why !== WHY.refresh) this.pending++;
    origination.why |= why;
  }

  touchAgain(lsa: Lsa, why: number): void {
    this.touch(lsa.store, lsa.type, lsa.id, why);
  }

  /** Takes up the work that waited for the end of a restart. */
  resume(): void {
    this.start.within(0);
  }

  *ownLsas(): Generator<Lsa, void> {
    const { database, routerId } = this.context;
    for (const { lsas } of database.stores) {
      const routerLsa = lsas.get(ROUTER_LSA, routerId, routerId);
      if (routerLsa) yield routerLsa;
      for (let type = ROUTER_LSA + 1; type <= AS_OPAQUE_LSA; type++)
        yield* lsas.from(type, routerId)?.values() ?? [];
    }
  }

  touchOwnLsas(): void {
    for (const lsa of this.ownLsas()) this.touchAgain(lsa, WHY.changed);
  }

  /** §13.4: a neighbour has a newer instance of one of ours. Called before that replaces `held`. */
  supplanted(held: Lsa): void {
    if (!held.is(MARK.received)) this.remember(held);
  }

  /** What is waiting is paced again, by settings that have changed. */
  retime(): void {
    if (this.start.running) this.start.within(this.context.settings.originationDelayMs);
    while (this.deferred.size > 0) this.enqueue(Object.assign(this.deferred.pop(), { paced: false }));
  }

  removed(lsa: Lsa): void {
    this.remember(lsa);
    // §12.1.6: the sequence numbers may start over now.
    if (lsa.sequence === MAX_SEQUENCE) this.touchAgain(lsa, WHY.changed);
    this.context.refresher.forget(lsa);
  }

  private remember({ store, type, id, sequence, installedAtMs }: Lsa): void {
    this.previous.set(store, type, id, { sequence, atMs: installedAtMs }, this.context.nowMs, MEMORY_MS);
  }

  private enqueue(origination: Origination): void {
    const isBulk = origination.type >= SUMMARY_LSA && origination.type <= NSSA_LSA;
    (isBulk ? this.bulk : this.prompt).push(origination);
    if (!isBulk || !this.task.waiting) this.start.within(this.context.settings.originationDelayMs);
  }

  private slice(): boolean {
    if (this.context.restart.inProgress) return false;
    for (let left = this.context.settings.originationBatch; left > 0; left--) {
      const origination = this.prompt.shift() ?? this.bulk.shift();
      if (!origination) break;
      if (!this.settle(origination)) continue;
      origination.store.originations.delete(origination.type, origination.id, 0);
      if (origination.why !== WHY.refresh) this.pending--;
    }
    return this.prompt.size + this.bulk.size > 0;
  }

  /** False if it has been put off. */
  private settle(origination: Origination): boolean {
    const { context } = this;
    const { store, type, id, why } = origination;
    if (store.closed) return true;
    const held = store.lsas.get(type, id, context.routerId);
    const wanted = this.contentsOf(store, type, id);
    if (wanted && why === WHY.changed && held && this.isCurrent(held, wanted)) return true;
    if (!wanted || held?.sequence === MAX_SEQUENCE) {
      if (!held || held.flushed) return true;
      context.meter.charge(context.meter.costs.originateMs);
      context.database.flush(held, 'originated');
      return true;
    }
    const previous = this.previous.get(store, type, id);
    if (!origination.paced) {
      origination.paced = true;
      const lastMs = held && !held.is(MARK.received) ? held.installedAtMs : (previous?.atMs ?? -Infinity);
      let dueMs = lastMs >= context.restedAtMs ? lastMs + context.settings.minLsIntervalMs : -Infinity;
      for (const hook of context.hooks.originationDueMs) dueMs = hook(store, type, id) ?? dueMs;
      if (dueMs > context.nowMs) {
        this.deferred.push(dueMs, origination);
        this.wakeUp.at(this.deferred.leastKey);
        return false;
      }
    }
    const last = held?.sequence ?? previous?.sequence ?? MAX_SEQUENCE;
    this.originate(origination, held, wanted, last === MAX_SEQUENCE ? INITIAL_SEQUENCE : last + 1);
    return true;
  }

  private isCurrent(held: Lsa, { options, body, doNotAge }: LsaContents): boolean {
    return (
      !held.flushed &&
      !held.is(MARK.received) &&
      held.doesNotAge === doNotAge &&
      held.holds(options, body, 0, body.length)
    );
  }

  private originate(
    origination: Origination,
    held: Lsa | undefined,
    wanted: LsaContents,
    sequence: number,
  ): void {
    const { context } = this;
    const { store, type, id, why } = origination;
    const age = wanted.doNotAge ? DO_NOT_AGE : 0;
    const header = { age, options: wanted.options, type, id, advertisingRouter: context.routerId, sequence };
    const change = why === WHY.refresh ? 'refreshed' : 'originated';
    context.meter.charge(context.meter.costs.originateMs);
    const lsa = context.database.install(store, held, buildLsa(header, wanted.body), 0, change, 0);
    context.counters.lsasOriginated++;
    context.refresher.watch(lsa);
    context.flooder.flood(lsa, null);
  }

  /** §13.4. */
  received(lsa: Lsa): void {
    const { context } = this;
    if (lsa.advertisingRouter === context.routerId) return this.touchAgain(lsa, WHY.changed);
    if (lsa.flushed) return;
    const isOurNetwork =
      lsa.type === NETWORK_LSA && context.interfaces.all.some(({ address }) => address === lsa.id);
    if (isOurNetwork) context.database.flush(lsa, 'originated');
    else context.formerIds.consider(lsa);
  }
}
