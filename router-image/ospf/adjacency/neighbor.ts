import { ALL_SPF_ROUTERS } from '../address.js';
import { silenceAllowedMs } from '../congestion/adjacency-break.js';
import { NONE } from '../congestion/levels.js';
import type { Level } from '../congestion/levels.js';
import { Resync } from '../congestion/out-of-band-resync.js';
import { reviewParallelLinks } from '../congestion/parallel-link-flooding.js';
import type { Core } from '../core.js';
import { Outlet } from '../flooding/outlet.js';
import { RetransmissionList } from '../flooding/retransmission-list.js';
import { NEIGHBOR_STATES } from '../host.js';
import type { OspfSettings } from '../settings.js';
import type { Timer } from '../work/scheduler.js';
import { Exchange } from './exchange.js';
import type { Interface } from './interface.js';
import { RequestList } from './request-list.js';
import { DOWN, EXCHANGE, EX_START, FULL, INIT, TWO_WAY, isExchanging } from './states.js';

/** RFC 2328 §10. One that goes Down is forgotten. */
export class Neighbor {
  state = DOWN;
  priority = 0;
  designated = 0;
  backup = 0;
  /** From its Database Description packets. */
  options = 0;
  /** Whether the router's LSAs list it: it is Full, or is being seen through a restart. */
  advertised = false;
  /** RFC 3623 §3. */
  helped = false;
  /** As it has signalled. */
  congestion: Level = NONE;
  /** Another link to the same router takes the floods. */
  isSpare = false;
  /** One bit for each of its last Hellos, set if it was missed. */
  missedHellos = 0;
  lastHelloMs = Infinity;
  private heardAtMs = 0;
  readonly exchange: Exchange;
  readonly requests: RequestList;
  readonly retransmissions: RetransmissionList;
  readonly outlet: Outlet;
  readonly resync: Resync;
  private readonly inactivity: Timer;

  constructor(
    private readonly core: Core,
    readonly iface: Interface,
    readonly id: number,
    public address: number,
  ) {
    this.exchange = new Exchange(core, this);
    this.requests = new RequestList(core, this);
    this.retransmissions = new RetransmissionList(core, this);
    this.outlet = new Outlet(core, iface, this);
    this.outlet.configure();
    this.resync = new Resync(core, this);
    this.inactivity = core.scheduler.timer(() => this.checkSilence());
    iface.add(this);
  }

  /** §8.1: where packets for it alone are sent. */
  get destination(): number {
    return this.iface.virtual?.peerAddress ?? (this.iface.isShared ? this.address : ALL_SPF_ROUTERS);
  }

  heard(): void {
    this.heardAtMs = this.core.nowMs;
    this.inactivity.after(this.iface.settings.deadIntervalMs);
  }

  checkSilence(): void {
    const { core } = this;
    const { deadIntervalMs } = this.iface.settings;
    if (this.helped || this.state === DOWN) return;
    const leftMs = this.heardAtMs + silenceAllowedMs(core, this) - core.nowMs;
    if (leftMs <= 1e-6) return this.moveTo(DOWN, 'InactivityTimer');
    if (core.nowMs - this.heardAtMs > deadIntervalMs - 1e-6) core.count('adjacencyBreakInterval:waited');
    this.inactivity.after(Math.min(leftMs, deadIntervalMs));
  }

  /** The interface's settings have changed from `before`. */
  retime(before: OspfSettings): void {
    const { helloIntervalMs, deadIntervalMs } = this.iface.settings;
    // A shorter dead interval counts from the change: until then the neighbour kept to the old Hello interval.
    if (this.inactivity.running) this.inactivity.within(deadIntervalMs);
    // The gap that spans the change says nothing of missed Hellos.
    if (helloIntervalMs !== before.helloIntervalMs) this.lastHelloMs = Infinity;
    this.exchange.retime();
    this.requests.retime();
    this.resync.retime();
  }

  /** 2-WayReceived and AdjOK?: starts or ends the adjacency, as §10.4 and the mechanisms would have it. */
  reconsider(cause: string): void {
    if (this.state < (cause === '2-WayReceived' ? INIT : TWO_WAY)) return;
    const { core, iface, address } = this;
    const roles = [iface.designated, iface.backup];
    const wanted =
      (iface.type !== 'broadcast' || roles.includes(address) || roles.includes(iface.address)) &&
      !core.shedding.holds(this) &&
      !iface.damper.holdsAdjacency(this);
    if (wanted && this.state < EX_START) this.moveTo(EX_START, cause);
    else if (!wanted && this.state !== TWO_WAY) this.moveTo(TWO_WAY, cause);
  }

  restartExchange(cause: string): void {
    if (this.state >= EXCHANGE) this.moveTo(EX_START, cause);
  }

  moveTo(to: number, cause: string): void {
    const { core, iface, state: from } = this;
    this.state = to;
    core.host.event({
      atMs: core.nowMs,
      type: 'neighbor',
      interface: iface.index,
      neighborId: this.id,
      from: NEIGHBOR_STATES[from],
      to: NEIGHBOR_STATES[to],
      cause,
    });
    if (isExchanging(from) !== isExchanging(to)) core.aging.countExchange(isExchanging(to) ? 1 : -1);
    this.resync.stateChanged(from);
    if (from === FULL || to === FULL) reviewParallelLinks(this);
    if (from >= EXCHANGE && to < EXCHANGE) this.clearLists();
    if (to === EX_START) this.exchange.start();
    else if (to < EX_START) this.exchange.stop();
    if (to === DOWN) this.depart();
    if (from >= TWO_WAY !== to >= TWO_WAY) iface.neighborChanged();
    core.limiter.stateChanged(this);
    core.helper.stateChanged(this);
    if (this.review() && !this.advertised) iface.damper.adjacencyLost(this, cause);
  }

  /** Brings `advertised` up to date, and says whether it changed. */
  review(): boolean {
    const advertised = this.state === FULL || this.helped || this.resync.keepsAdvertised;
    if (advertised === this.advertised) return false;
    this.advertised = advertised;
    this.iface.adjacencyChanged();
    return true;
  }

  private clearLists(): void {
    this.retransmissions.clear();
    this.requests.clear();
    this.outlet.clear();
  }

  private depart(): void {
    this.inactivity.cancel();
    this.core.helper.forget(this);
    this.retransmissions.giveUpSlot();
    this.iface.forget(this);
  }
}
