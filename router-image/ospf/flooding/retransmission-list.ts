import type { Neighbor } from '../adjacency/neighbor.js';
import { congestionFactor } from '../congestion/congestion-backoff.js';
import { isAtCeiling, retransmitWaitMs } from '../congestion/retransmit-backoff.js';
import type { Core } from '../core.js';
import type { Lsa } from '../database/store.js';
import { Fifo } from '../work/fifo.js';

/** The stage of an LSA that is still in an outlet's queue. */
export const UNSENT = -1;

export interface Unacknowledged {
  /** Null once it is off the list. The queues drop it when it comes to the front. */
  lsa: Lsa | null;
  readonly list: RetransmissionList;
  /** How often its wait has been lengthened. */
  stage: number;
  sentAtMs: number;
}

/** RFC 2328 §13(5c). */
export function forgetEverywhere(lsa: Lsa): void {
  for (const item of lsa.waiting ?? []) item?.list.remove(item);
}

/**
 * The LSAs that a neighbour has yet to acknowledge (§13.6). Each is on its own timer: those at one stage of
 * back-off wait equally long, so a queue for each stage is always in order of time.
 */
export class RetransmissionList {
  private slot = -1;
  private readonly stages: Fifo<Unacknowledged>[] = [];
  size = 0;
  /** Those of them that have been sent. */
  inFlight = 0;

  constructor(
    private readonly core: Core,
    private readonly neighbor: Neighbor,
  ) {}

  find(lsa: Lsa): Unacknowledged | undefined {
    const { waiting } = lsa;
    return waiting && this.slot >= 0 && this.slot < waiting.length ? waiting[this.slot] : undefined;
  }

  /** Null if it was there already. */
  add(lsa: Lsa): Unacknowledged | null {
    const { slots } = this.core.flooder;
    if (this.slot < 0) this.slot = slots.take();
    if (this.find(lsa)) return null;
    const item = { lsa, list: this, stage: UNSENT, sentAtMs: 0 };
    (lsa.waiting ??= new Array<Unacknowledged | undefined>(slots.count))[this.slot] = item;
    lsa.waitingCount++;
    this.size++;
    return item;
  }

  remove(item: Unacknowledged): void {
    const { lsa } = item;
    if (!lsa?.waiting) return;
    item.lsa = null;
    lsa.waiting[this.slot] = undefined;
    if (--lsa.waitingCount === 0) {
      lsa.waiting = null;
      if (lsa.flushed) this.core.aging.released(lsa);
    }
    this.size--;
    if (item.stage === UNSENT) return;
    if (--this.inFlight === 0) for (const stage of this.stages) stage.clear();
    this.neighbor.iface.window.opened();
  }

  acknowledged(item: Unacknowledged): void {
    if (item.stage !== UNSENT) this.neighbor.iface.window.acknowledged(item);
    this.remove(item);
  }

  /** Starts its timer, for the first time or again. */
  sent(item: Unacknowledged): void {
    const { settings } = this.neighbor.iface;
    if (item.stage === UNSENT) this.inFlight++;
    if (item.stage === UNSENT || !isAtCeiling(settings, item.stage)) item.stage++;
    item.sentAtMs = this.core.nowMs;
    (this.stages[item.stage] ??= new Fifo()).push(item);
  }

  /** The next to be retransmitted. */
  first(): Unacknowledged | undefined {
    let first: Unacknowledged | undefined;
    for (const stage of this.stages) {
      while (stage.peek()?.lsa === null) stage.shift();
      const head = stage.peek();
      if (head && (!first || this.dueMs(head) < this.dueMs(first))) first = head;
    }
    return first;
  }

  dueMs({ stage, sentAtMs }: Unacknowledged): number {
    const { core, neighbor } = this;
    return sentAtMs + retransmitWaitMs(neighbor.iface.settings, stage) * congestionFactor(core, neighbor);
  }

  /** For the one that `first` gave. */
  resent(item: Unacknowledged): void {
    const { core } = this;
    this.stages[item.stage].shift();
    core.counters.retransmissions++;
    if (item.stage > 0) core.count('retransmitBackoff:delayed');
    if (congestionFactor(core, this.neighbor) > 1) core.count('congestionBackoff:delayed');
    this.sent(item);
  }

  lsas(): Lsa[] {
    const { outlet, iface } = this.neighbor;
    if (this.size === 0) return [];
    const sent = this.stages.flatMap((stage) => stage.toArray().flatMap(({ lsa }) => lsa ?? []));
    const queued = [...outlet.queued(), ...(iface.outlet?.queued() ?? [])];
    return [...new Set([...sent, ...queued.filter((lsa) => this.find(lsa))])];
  }

  /** When the LSA that has waited longest was installed, as far as the queues' heads show. */
  oldestMs(): number {
    if (this.size === 0) return Infinity;
    this.first();
    const { outlet, iface } = this.neighbor;
    const sent = this.stages.map((stage) => stage.peek()?.lsa?.installedAtMs ?? Infinity);
    return Math.min(...sent, outlet.queuedSinceMs, iface.outlet?.queuedSinceMs ?? Infinity, this.core.nowMs);
  }

  clear(): void {
    for (const lsa of this.lsas()) this.remove(this.find(lsa) as Unacknowledged);
  }

  giveUpSlot(): void {
    if (this.slot >= 0) this.core.flooder.slots.give(this.slot);
    this.slot = -1;
  }
}
