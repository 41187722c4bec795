import type { Neighbor } from '../adjacency/neighbor.js';
import { congestionFactor } from '../congestion/congestion-backoff.js';
import { isAtCeiling, retransmitWaitMs } from '../congestion/retransmit-backoff.js';
import type { Core } from '../core.js';
import type { Lsa } from '../database/store.js';
import { PLACES, SentQueue } from './sent-queue.js';

/**
 * An LSA holds a ticket for each list that it is on. It is this while the LSA is still in an outlet's queue, and
 * afterwards says at which stage of back-off it waits, and at which place.
 */
const UNSENT = -1;
const stageOf = (ticket: number): number => Math.floor(ticket / PLACES);
const placeOf = (ticket: number): number => ticket & (PLACES - 1);

/** A router's retransmission lists. Each has a small number, its slot, by which an LSA finds its ticket. */
export class RetransmissionLists {
  private readonly bySlot: (RetransmissionList | null)[] = [];

  get slots(): number {
    return this.bySlot.length;
  }

  enrol(list: RetransmissionList): number {
    const free = this.bySlot.indexOf(null);
    const slot = free < 0 ? this.bySlot.length : free;
    this.bySlot[slot] = list;
    return slot;
  }

  release(slot: number): void {
    this.bySlot[slot] = null;
  }

  /** RFC 2328 §13(5c). */
  forget(lsa: Lsa): void {
    for (let slot = 0; lsa.tickets && slot < lsa.tickets.length; slot++) this.bySlot[slot]?.remove(lsa);
  }
}

/**
 * The LSAs that a neighbour has yet to acknowledge (§13.6). Each is on its own timer: those at one stage of
 * back-off wait equally long, so a queue for each stage is always in order of time.
 */
export class RetransmissionList {
  private slot = -1;
  private readonly sentOnce = new SentQueue();
  /** By stage, which is how often the wait has been lengthened. */
  private readonly stages = [this.sentOnce];
  private lastStage = 0;
  size = 0;
  /** Those of them that have been sent. */
  inFlight = 0;

  constructor(
    private readonly core: Core,
    private readonly neighbor: Neighbor,
  ) {}

  has(lsa: Lsa): boolean {
    return this.ticketOf(lsa) !== undefined;
  }

  isUnsent(lsa: Lsa): boolean {
    return this.ticketOf(lsa) === UNSENT;
  }

  /** False if it was there already. */
  add(lsa: Lsa): boolean {
    const { lists } = this.core.flooder;
    if (this.slot < 0) this.slot = lists.enrol(this);
    if (this.has(lsa)) return false;
    (lsa.tickets ??= new Array<number | undefined>(lists.slots))[this.slot] = UNSENT;
    lsa.waitingCount++;
    this.size++;
    return true;
  }

  remove(lsa: Lsa): void {
    const ticket = this.ticketOf(lsa);
    if (ticket === undefined || !lsa.tickets) return;
    lsa.tickets[this.slot] = undefined;
    if (--lsa.waitingCount === 0) {
      lsa.tickets = null;
      if (lsa.flushed) this.core.aging.released(lsa);
    }
    this.size--;
    if (ticket === UNSENT) return;
    this.queueAt(stageOf(ticket)).strike(placeOf(ticket));
    if (--this.inFlight === 0) this.lastStage = 0;
    const { iface } = this.neighbor;
    if (iface.settings.floodWindow) iface.window.opened();
  }

  acknowledged(lsa: Lsa): void {
    const { iface } = this.neighbor;
    const ticket = this.ticketOf(lsa) ?? UNSENT;
    if (ticket !== UNSENT && iface.settings.floodWindow) {
      const stage = stageOf(ticket);
      iface.window.acknowledged(stage, this.queueAt(stage).sentAtMs(placeOf(ticket)));
    }
    this.remove(lsa);
  }

  /** Starts the timer of an LSA that was unsent. */
  sent(lsa: Lsa): void {
    this.inFlight++;
    this.wait(lsa, 0);
  }

  /** When the next retransmission is due. */
  get dueMs(): number {
    return this.inFlight === 0 ? Infinity : this.dueAt(this.firstStage());
  }

  /** The LSA that `dueMs` speaks of. */
  get first(): Lsa | undefined {
    return this.queueAt(this.firstStage()).first;
  }

  resent(lsa: Lsa): void {
    const { core, neighbor } = this;
    const ticket = this.ticketOf(lsa) as number;
    const stage = stageOf(ticket);
    this.queueAt(stage).strike(placeOf(ticket));
    core.counters.retransmissions++;
    if (stage > 0) core.count('retransmitBackoff:delayed');
    if (congestionFactor(core, neighbor) > 1) core.count('congestionBackoff:delayed');
    this.wait(lsa, isAtCeiling(neighbor.iface.settings, stage) ? stage : stage + 1);
  }

  lsas(): Lsa[] {
    const { outlet, iface } = this.neighbor;
    if (this.size === 0) return [];
    const sent = this.stages.flatMap((stage) => stage.toArray());
    const queued = [...outlet.queued(), ...(iface.outlet?.queued() ?? [])];
    return [...new Set([...sent, ...queued.filter((lsa) => this.has(lsa))])];
  }

  /** When the LSA that has waited longest was installed, as far as the queues' heads show. */
  oldestMs(): number {
    if (this.size === 0) return Infinity;
    const { outlet, iface } = this.neighbor;
    let oldestMs = Math.min(outlet.queuedSinceMs, iface.outlet?.queuedSinceMs ?? Infinity, this.core.nowMs);
    for (const { first } of this.stages) oldestMs = Math.min(oldestMs, first?.installedAtMs ?? Infinity);
    return oldestMs;
  }

  clear(): void {
    for (const lsa of this.lsas()) this.remove(lsa);
  }

  giveUpSlot(): void {
    if (this.slot >= 0) this.core.flooder.lists.release(this.slot);
    this.slot = -1;
  }

  private ticketOf({ tickets }: Lsa): number | undefined {
    return tickets && this.slot >= 0 && this.slot < tickets.length ? tickets[this.slot] : undefined;
  }

  private queueAt(stage: number): SentQueue {
    return stage === 0 ? this.sentOnce : (this.stages[stage] ??= new SentQueue());
  }

  private wait(lsa: Lsa, stage: number): void {
    this.lastStage = Math.max(this.lastStage, stage);
    const place = this.queueAt(stage).push(lsa, this.core.nowMs);
    if (lsa.tickets) lsa.tickets[this.slot] = stage * PLACES + place;
  }

  private dueAt(stage: number): number {
    const { core, neighbor } = this;
    const waitMs = retransmitWaitMs(neighbor.iface.settings, stage) * congestionFactor(core, neighbor);
    return this.queueAt(stage).firstSentAtMs + waitMs;
  }

  private firstStage(): number {
    let first = 0;
    for (let stage = 1; stage <= this.lastStage; stage++)
      if (this.dueAt(stage) < this.dueAt(first)) first = stage;
    return first;
  }
}
