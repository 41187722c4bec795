import { LsaThrottle } from '../congestion/lsa-throttle.js';
import type { Core } from '../core.js';
import {
  DO_NOT_AGE,
  INITIAL_SEQUENCE,
  MAX_SEQUENCE,
  NETWORK_LSA,
  NSSA_LSA,
  SUMMARY_LSA,
  buildLsa,
} from '../wire/lsa.js';
import { Fifo } from '../work/fifo.js';
import { Heap } from '../work/heap.js';
import type { Task, Timer } from '../work/scheduler.js';
import { contentsOf } from './contents.js';
import type { Contents } from './contents.js';
import { FadingMap } from './fading-map.js';
import { MARK } from './store.js';
import type { Lsa, Store } from './store.js';

/** Why one of the router's own LSAs is to be looked at. `changed` alone leads to nothing if it is the same. */
export const WHY = { changed: 1, refresh: 2, forced: 4 } as const;

export interface Origination {
  readonly store: Store;
  readonly type: number;
  readonly id: number;
  why: number;
  /** It has already sat out its MinLSInterval or throttle. */
  paced: boolean;
}

interface Previous {
  sequence: number;
  atMs: number;
}

/** Externals fill a 1,500-byte update at this many. */
const SLICE = 40;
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
  private throttle = new LsaThrottle();
  /** Leaves out those that only the refresh timer wants. */
  pending = 0;

  constructor(private readonly core: Core) {
    this.task = core.scheduler.task(() => this.slice());
    this.start = core.scheduler.timer(() => {
      if (this.slice()) this.task.wake();
    });
    this.wakeUp = core.scheduler.timer(() => {
      while (this.deferred.leastKey <= core.nowMs) this.enqueue(this.deferred.pop());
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

  rest(): void {
    this.throttle = new LsaThrottle();
  }

  /** §13.4: a neighbour has a newer instance of one of ours. Called before that replaces `held`. */
  supplanted(held: Lsa): void {
    if (!held.is(MARK.received)) this.remember(held);
  }

  /** What is waiting is paced again, by settings that have changed. */
  retime(): void {
    this.throttle = new LsaThrottle();
    if (this.start.running) this.start.within(this.core.settings.originationDelayMs);
    while (this.deferred.size > 0) this.enqueue(Object.assign(this.deferred.pop(), { paced: false }));
  }

  removed(lsa: Lsa): void {
    this.remember(lsa);
    // §12.1.6: the sequence numbers may start over now.
    if (lsa.sequence === MAX_SEQUENCE) this.touchAgain(lsa, WHY.changed);
    this.core.refresher.forget(lsa);
  }

  private remember({ store, type, id, sequence, installedAtMs }: Lsa): void {
    this.previous.set(store, type, id, { sequence, atMs: installedAtMs }, this.core.nowMs, MEMORY_MS);
  }

  private enqueue(origination: Origination): void {
    const isBulk = origination.type >= SUMMARY_LSA && origination.type <= NSSA_LSA;
    (isBulk ? this.bulk : this.prompt).push(origination);
    if (!isBulk || !this.task.waiting) this.start.within(this.core.settings.originationDelayMs);
  }

  private slice(): boolean {
    if (this.core.restart.inProgress) return false;
    for (let left = SLICE; left > 0; left--) {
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
    const { core } = this;
    const { store, type, id, why } = origination;
    if (store.closed) return true;
    const held = store.lsas.get(type, id, core.routerId);
    const wanted = contentsOf(core, store, type, id);
    if (wanted && why === WHY.changed && held && this.isCurrent(held, wanted)) return true;
    if (!wanted || held?.sequence === MAX_SEQUENCE) {
      if (held && !held.flushed) core.database.flush(held, 'originated');
      return true;
    }
    const previous = this.previous.get(store, type, id);
    if (!origination.paced) {
      origination.paced = true;
      const lastMs = held && !held.is(MARK.received) ? held.installedAtMs : (previous?.atMs ?? -Infinity);
      const allowedMs = lastMs >= core.restedAtMs ? lastMs + core.settings.minLsIntervalMs : -Infinity;
      const dueMs = this.throttle.dueMs(core, origination) ?? allowedMs;
      if (dueMs > core.nowMs) {
        this.deferred.push(dueMs, origination);
        this.wakeUp.at(this.deferred.leastKey);
        return false;
      }
    }
    const last = held?.sequence ?? previous?.sequence ?? MAX_SEQUENCE;
    this.originate(origination, held, wanted, last === MAX_SEQUENCE ? INITIAL_SEQUENCE : last + 1);
    return true;
  }

  private isCurrent(held: Lsa, { options, body }: Contents): boolean {
    return (
      !held.flushed &&
      !held.is(MARK.received) &&
      held.doesNotAge === this.core.reduction.appliesIn(held.store) &&
      held.holds(options, body, 0, body.length)
    );
  }

  private originate(
    origination: Origination,
    held: Lsa | undefined,
    wanted: Contents,
    sequence: number,
  ): void {
    const { core } = this;
    const { store, type, id, why } = origination;
    const age = core.reduction.appliesIn(store) ? DO_NOT_AGE : 0;
    const header = { age, options: wanted.options, type, id, advertisingRouter: core.routerId, sequence };
    const change = why === WHY.refresh ? 'refreshed' : 'originated';
    const lsa = core.database.install(store, held, buildLsa(header, wanted.body), 0, change, 0);
    core.counters.lsasOriginated++;
    core.refresher.watch(lsa);
    core.flooder.flood(lsa, null);
  }

  /** §13.4. */
  received(lsa: Lsa): void {
    const { core } = this;
    if (lsa.advertisingRouter === core.routerId) return this.touchAgain(lsa, WHY.changed);
    if (lsa.flushed) return;
    const isOurNetwork =
      lsa.type === NETWORK_LSA && core.interfaces.some(({ address }) => address === lsa.id);
    if (isOurNetwork) core.database.flush(lsa, 'originated');
    else core.formerIds.consider(lsa);
  }
}
