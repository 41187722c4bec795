import type { NeighborData } from '../adjacency/structures.js';
import type { Context } from '../context.js';
import type { Aging } from '../database/aging.js';
import type { Lsa } from '../database/store.js';
import { PLACES, SentQueue } from './sent-queue.js';

/**
 * An LSA holds a ticket for each list that it is on. It is this while the LSA is still in an update queue, and
 * afterwards says at which stage of back-off it waits, and at which place.
 */
const UNSENT = -1;
const stageOf = (ticket: number): number => Math.floor(ticket / PLACES);
const placeOf = (ticket: number): number => ticket & (PLACES - 1);

export interface RetransmissionContext extends Context {
  readonly retransmissionLists: RetransmissionLists;
  readonly aging: Pick<Aging, 'released'>;
}

export interface Recipient extends NeighborData {
  readonly retransmissions: RetransmissionList;
}

/** A router's retransmission lists. Each has a small number, its slot, by which an LSA finds its ticket. */
export class RetransmissionLists {
  private readonly bySlot: (RetransmissionList | null)[] = [];
  /** The sum of the lists' sizes. */
  size = 0;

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
    private readonly context: RetransmissionContext,
    private readonly neighbor: NeighborData,
  ) {}

  has(lsa: Lsa): boolean {
    return this.ticketOf(lsa) !== undefined;
  }

  isUnsent(lsa: Lsa): boolean {
    return this.ticketOf(lsa) === UNSENT;
  }

  /** False if it was there already. */
  add(lsa: Lsa): boolean {
    const lists = this.context.retransmissionLists;
    if (this.slot < 0) this.slot = lists.enrol(this);
    if (this.has(lsa)) return false;
    (lsa.tickets ??= new Array<number | undefined>(lists.slots))[this.slot] = UNSENT;
    lsa.waitingCount++;
    this.size++;
    lists.size++;
    return true;
  }

  remove(lsa: Lsa): void {
    const ticket = this.ticketOf(lsa);
    if (ticket === undefined || !lsa.tickets) return;
    lsa.tickets[this.slot] = undefined;
    if (--lsa.waitingCount === 0) {
      lsa.tickets = null;
      if (lsa.flushed) this.context.aging.released(lsa);
    }
    this.size--;
    this.context.retransmissionLists.size--;
    if (ticket === UNSENT) return;
    this.queueAt(stageOf(ticket)).strike(placeOf(ticket));
    if (--this.inFlight === 0) this.lastStage = 0;
    const { iface } = this.neighbor;
    if (iface.isBlocked) iface.retryUpdates();
  }

  acknowledged(lsa: Lsa): void {
    const { acknowledged } = this.context.hooks;
    const ticket = acknowledged.length > 0 ? (this.ticketOf(lsa) ?? UNSENT) : UNSENT;
    if (ticket !== UNSENT) {
      const stage = stageOf(ticket);
      const sentAtMs = this.queueAt(stage).sentAtMs(placeOf(ticket));
      for (const hook of acknowledged) hook(this.neighbor, lsa, stage, sentAtMs);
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
    const { context, neighbor } = this;
    const ticket = this.ticketOf(lsa) as number;
    const stage = stageOf(ticket);
    this.queueAt(stage).strike(placeOf(ticket));
    context.counters.retransmissions++;
    for (const hook of context.hooks.retransmitted) hook(neighbor, lsa, stage);
    this.wait(lsa, this.waitMs(stage + 1) > this.waitMs(stage) ? stage + 1 : stage);
  }

  sentLsas(): Lsa[] {
    return this.stages.flatMap((stage) => stage.toArray());
  }

  /** When the oldest LSA at the head of a stage was installed. */
  oldestSentMs(): number {
    let oldestMs = Infinity;
    for (const { first } of this.stages) oldestMs = Math.min(oldestMs, first?.installedAtMs ?? Infinity);
    return oldestMs;
  }

  /** What is wrong with its counts, rings and tickets, given all the LSAs that it should hold; or null. */
  fault(lsas: readonly Lsa[]): string | null {
    const sent = lsas.filter((lsa) => !this.isUnsent(lsa));
    if (lsas.length !== this.size) return `it holds ${lsas.length} LSAs, and counts ${this.size}`;
    if (sent.length !== this.inFlight) return `${sent.length} are in flight, and it counts ${this.inFlight}`;
    const isAstray = (lsa: Lsa): boolean => {
      const ticket = this.ticketOf(lsa);
      if (ticket === undefined || stageOf(ticket) > this.lastStage) return true;
      return this.queueAt(stageOf(ticket)).at(placeOf(ticket)) !== lsa;
    };
    if (sent.some(isAstray)) return "a ticket does not lead to its LSA's place";
    return this.stages.every((stage) => stage.isSound)
      ? null
      : 'a ring starts with a gap, or is out of order';
  }

  giveUpSlot(): void {
    if (this.slot >= 0) this.context.retransmissionLists.release(this.slot);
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
    const place = this.queueAt(stage).push(lsa, this.context.nowMs);
    if (lsa.tickets) lsa.tickets[this.slot] = stage * PLACES + place;
  }

  private waitMs(stage: number): number {
    const { neighbor } = this;
    let waitMs = neighbor.iface.settings.retransmitIntervalMs;
    for (const hook of this.context.hooks.retransmitWaitMs) waitMs = hook(neighbor, stage, waitMs);
    return waitMs;
  }

  private dueAt(stage: number): number {
    return this.queueAt(stage).firstSentAtMs + this.waitMs(stage);
  }

  private firstStage(): number {
    let first = 0;
    for (let stage = 1; stage <= this.lastStage; stage++)
      if (this.dueAt(stage) < this.dueAt(first)) first = stage;
    return first;
  }
}
