import type { Aging } from '../database/aging.js';
import type { Lsa } from '../database/store.js';
import { gatherEvidence } from '../evidence/gather.js';
import type { EvidenceContext } from '../evidence/gather.js';
import type { DelayedAcks } from '../flooding/acknowledgements.js';
import { RetransmissionList } from '../flooding/retransmission-list.js';
import type { RetransmissionContext } from '../flooding/retransmission-list.js';
import { UpdateQueue } from '../flooding/update-queue.js';
import type { UpdateContext } from '../flooding/update-queue.js';
import type { NeighborState } from '../host.js';
import type { Timer } from '../work/scheduler.js';
import { Exchange } from './exchange.js';
import type { ExchangeContext } from './exchange.js';
import { RequestList } from './request-list.js';
import { Resync } from './resync.js';
import { NEIGHBOR_RANK, isExchanging, nextNeighborState } from './states.js';
import type { NeighborEvent, NeighborFacts } from './states.js';
import { NeighborData } from './structures.js';
import type { InterfaceData } from './structures.js';

/** What a neighbour needs of its interface. */
export interface NeighborInterface extends InterfaceData {
  readonly neighbors: readonly Neighbor[];
  readonly acks: DelayedAcks;
  /** For the LAN's multicast group. */
  readonly updates: UpdateQueue | null;
  add(neighbor: Neighbor): void;
  forget(neighbor: Neighbor): void;
  /** A neighbour has entered or left the router's LSAs. */
  adjacencyChanged(): void;
}

export interface NeighborContext
  extends ExchangeContext, UpdateContext, RetransmissionContext, EvidenceContext {
  peakSilence: number;
  readonly aging: Pick<Aging, 'countExchange' | 'released'>;
  readonly bfd: { review(neighbor: Neighbor): void };
  readonly helper: { stateChanged(neighbor: Neighbor): void; forget(neighbor: Neighbor): void };
}

/** RFC 2328 §10.3. One that goes Down is forgotten. */
export class Neighbor extends NeighborData implements NeighborFacts {
  /** RFC 3623 §3. */
  helped = false;
  heardAtMs = 0;
  /** When its silence became too long. */
  deadAtMs = 0;
  readonly exchange: Exchange;
  readonly requests: RequestList;
  readonly retransmissions: RetransmissionList;
  readonly updates: UpdateQueue;
  readonly resync: Resync;
  private readonly inactivity: Timer;

  constructor(
    private readonly context: NeighborContext,
    readonly iface: NeighborInterface,
    id: number,
    address: number,
  ) {
    super(id, address);
    this.exchange = new Exchange(context, this);
    this.requests = new RequestList(context, this);
    this.retransmissions = new RetransmissionList(context, this);
    this.updates = new UpdateQueue(context, iface, this);
    this.updates.configure();
    this.resync = new Resync(context, this);
    this.inactivity = context.scheduler.timer(() => this.checkSilence());
    iface.add(this);
  }

  get inFlight(): number {
    return this.retransmissions.inFlight;
  }

  get isParked(): boolean {
    return this.exchange.isParked;
  }

  handle(event: NeighborEvent, cause: string = event): void {
    const to = nextNeighborState(this.state, event, this);
    if (to !== null) this.enter(to, cause);
  }

  /** §10.4, if no mechanism objects. */
  wantsAdjacency(): boolean {
    const { iface, address } = this;
    const roles = [iface.designated, iface.backup];
    return (
      (!iface.linkType.electsDr || roles.includes(address) || roles.includes(iface.address)) &&
      this.context.hooks.allowsAdjacency.every((allows) => allows(this))
    );
  }

  hasRequests(): boolean {
    return this.requests.size > 0;
  }

  heard(): void {
    const { helloIntervalMs, deadIntervalMs } = this.iface.settings;
    const lateMs = this.context.nowMs - this.heardAtMs - helloIntervalMs;
    if (lateMs > 0 && this.state === 'Full')
      this.context.peakSilence = Math.max(
        this.context.peakSilence,
        lateMs / (deadIntervalMs - helloIntervalMs),
      );
    this.heardAtMs = this.context.nowMs;
    this.missedHellos = null;
    this.inactivity.after(deadIntervalMs);
  }

  checkSilence(): void {
    const { nowMs, hooks } = this.context;
    const { deadIntervalMs } = this.iface.settings;
    if (this.helped || this.state === 'Down') return;
    let allowedMs = deadIntervalMs;
    for (const hook of hooks.silenceAllowedMs) allowedMs = hook(this, nowMs - this.heardAtMs, allowedMs);
    const leftMs = this.heardAtMs + allowedMs - nowMs;
    this.deadAtMs = this.heardAtMs + allowedMs;
    if (leftMs <= 1e-6) return this.handle('InactivityTimer');
    this.inactivity.after(Math.min(leftMs, deadIntervalMs));
  }

  /** The interface's settings have changed. */
  retime(): void {
    // A shorter dead interval counts from the change: until then the neighbour kept to the old Hello interval.
    if (this.inactivity.running) this.inactivity.within(this.iface.settings.deadIntervalMs);
    this.exchange.retime();
    this.requests.retime();
    this.resync.retime();
    this.context.bfd.review(this);
  }

  /** Brings `advertised` up to date, and says whether it changed. */
  review(): boolean {
    const advertised = this.state === 'Full' || this.helped || this.resync.keepsAdvertised;
    if (advertised === this.advertised) return false;
    this.advertised = advertised;
    this.iface.adjacencyChanged();
    return true;
  }

  /** Sends it reliably to this neighbour alone, unless it is on its way already. */
  flood(lsa: Lsa): void {
    if (this.retransmissions.add(lsa)) this.updates.flood(lsa);
  }

  /** All that is on its retransmission list, sent or not. */
  unacknowledged(): Lsa[] {
    const { retransmissions, updates, iface } = this;
    if (retransmissions.size === 0) return [];
    const queued = [...updates.queued(), ...(iface.updates?.queued() ?? [])];
    return [...new Set([...retransmissions.sentLsas(), ...queued.filter((lsa) => retransmissions.has(lsa))])];
  }

  /** When the LSA that has waited longest was installed, as far as the queues' heads show. */
  oldestUnacknowledgedMs(): number {
    const { retransmissions, updates, iface } = this;
    if (retransmissions.size === 0) return Infinity;
    const queuedMs = Math.min(updates.queuedSinceMs, iface.updates?.queuedSinceMs ?? Infinity);
    return Math.min(queuedMs, retransmissions.oldestSentMs(), this.context.nowMs);
  }

  /** The actions of §10.3, which follow from the two states alone. */
  private enter(to: NeighborState, cause: string): void {
    const { context, iface, state: from } = this;
    const { hooks } = context;
    const [hadLists, wasTwoWay] = [this.atLeast('Exchange'), this.atLeast('2-Way')];
    this.state = to;
    this.rank = NEIGHBOR_RANK[to];
    const atMs = context.nowMs;
    context.host.event({
      atMs,
      type: 'neighbor',
      interface: iface.index,
      neighborId: this.id,
      from,
      to,
      cause,
      ...(from === 'Full' && { evidence: gatherEvidence(context, this, cause) }),
    });
    if (isExchanging(from) !== isExchanging(to)) context.aging.countExchange(isExchanging(to) ? 1 : -1);
    this.resync.stateChanged(from);
    for (const hook of hooks.neighborChanging) hook(this, from);
    if (hadLists && !this.atLeast('Exchange')) this.clearLists();
    if (to === 'ExStart') this.exchange.start();
    else if (!this.atLeast('ExStart')) this.exchange.stop();
    if (to === 'Down') this.depart();
    if (wasTwoWay !== this.atLeast('2-Way')) {
      iface.handle('NeighborChange');
      context.bfd.review(this);
    }
    for (const hook of hooks.neighborChanged) hook(this, from);
    context.helper.stateChanged(this);
    if (this.review() && !this.advertised) for (const hook of hooks.adjacencyLost) hook(this, cause);
  }

  private clearLists(): void {
    for (const lsa of this.unacknowledged()) this.retransmissions.remove(lsa);
    this.requests.clear();
    this.updates.clear();
  }

  private depart(): void {
    this.inactivity.cancel();
    this.context.helper.forget(this);
    this.retransmissions.giveUpSlot();
    this.iface.forget(this);
  }
}
