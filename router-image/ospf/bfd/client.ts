import type { Arrival } from '../adjacency/admission.js';
import type { Interface, Interfaces } from '../adjacency/interface.js';
import type { Neighbor } from '../adjacency/neighbor.js';
import type { Context } from '../context.js';
import type { BfdSettings } from '../settings.js';
import type { BfdState } from '../wire/bfd.js';
import { HELLO } from '../wire/packet.js';
import { typeOfService } from '../work/output.js';
import type { BfdNotice, BfdRequest } from './api.js';
import { Sessions } from './sessions.js';

/** A new session keeps the router from counting as at rest until it is Up, or for this long: three slow packets. */
const START_MS = 3000;
/** A session that moves to or from the line card starts this much later, so that its AdminDown arrives first. */
const MOVE_MS = 500;

export interface BfdContext extends Context {
  readonly interfaces: Interfaces;
}

interface Watch {
  address: number;
  offloaded: boolean;
  sinceMs: number;
  state: BfdState;
}

/** A virtual link has more than one hop. */
const settingOn = ({ settings, virtual }: Pick<Interface, 'settings' | 'virtual'>): BfdSettings | null =>
  virtual ? null : settings.bfd;

/** OSPF's use of BFD (RFC 5882 §10.1): a session with each neighbour from 2-Way up, whose failure ends the neighbour. */
export class BfdClient {
  private readonly watches = new Map<Neighbor, Watch>();
  /** Those that are not offloaded. Their timers and packets are jobs like any other. */
  private own: Sessions | null = null;

  constructor(private readonly context: BfdContext) {}

  get busy(): boolean {
    for (const { state, sinceMs } of this.watches.values())
      if (state !== 'Up' && this.context.nowMs < sinceMs + START_MS) return true;
    return false;
  }

  stateOf(neighbor: Neighbor): BfdState | undefined {
    return this.watches.get(neighbor)?.state;
  }

  /** Whether BFD packets that arrive there are the router's own to handle. */
  listensOn(iface: Interface): boolean {
    return iface.state !== 'Down' && iface.settings.bfd?.offloaded === false;
  }

  /** The neighbour's state or its interface's settings have changed. */
  review(neighbor: Neighbor): void {
    const { context, watches } = this;
    const { iface } = neighbor;
    const setting = neighbor.atLeast('2-Way') ? settingOn(iface) : null;
    let watch = watches.get(neighbor);
    if (watch && watch.offloaded !== setting?.offloaded) {
      this.close(neighbor, watch);
      if (setting) context.scheduler.timer(() => this.review(neighbor)).after(MOVE_MS);
      return;
    }
    if (!setting) return;
    const { intervalMs, multiplier, offloaded } = setting;
    watch ??= { address: neighbor.address, offloaded, sinceMs: context.nowMs, state: 'Down' };
    watches.set(neighbor, watch);
    const { index, address: source, isShared } = iface;
    const tos = typeOfService(context, iface, HELLO);
    const session = {
      interface: index,
      neighbor: watch.address,
      source,
      isShared,
      intervalMs,
      multiplier,
      tos,
    };
    this.request(offloaded, { type: 'open', session });
    // The router must be woken when `busy` ends, since its clock stands still between jobs.
    if (watch.state !== 'Up') context.scheduler.timer(() => undefined).at(watch.sinceMs + START_MS);
  }

  receive({ iface, source, destination, bytes }: Arrival): void {
    const { meter } = this.context;
    meter.charge(meter.costs.packetMs);
    if (!this.own?.receive(iface.index, source, destination, bytes)) this.context.count('bfd:discarded');
  }

  /** It is acted on in a job of its own, which comes after the one in hand. */
  notice(atMs: number, notice: BfdNotice): void {
    const { interfaces, scheduler } = this.context;
    const neighbor = interfaces.all.at(notice.interface)?.neighborAt(notice.neighbor);
    const watch = neighbor && this.watches.get(neighbor);
    if (!watch) return;
    watch.state = notice.state;
    if (notice.failed) scheduler.timer(() => this.fail(neighbor, notice)).at(atMs);
  }

  /** This life of the protocol ends, and the router does not. */
  closeAll(): void {
    for (const [neighbor, watch] of this.watches) this.close(neighbor, watch);
  }

  /** The router stops. In a graceful restart its line card goes on, for `keepForMs`. */
  stop(keepForMs: number): void {
    if (this.context.interfaces.all.some((iface) => settingOn(iface)?.offloaded))
      this.request(true, { type: 'stop', keepForMs });
  }

  private fail(neighbor: Neighbor, { isIndependent }: BfdNotice): void {
    if (neighbor.state === 'Down') return;
    // RFC 5882 §4.3.2.1: the session has stopped with the neighbour's OSPF, and forwarding goes on.
    if (neighbor.helped && !isIndependent) return this.context.count('bfd:excused');
    this.context.count('bfd:failures');
    neighbor.handle('InactivityTimer', 'BfdDown');
  }

  private close(neighbor: Neighbor, { address, offloaded }: Watch): void {
    this.watches.delete(neighbor);
    this.request(offloaded, {
      type: 'close',
      session: { interface: neighbor.iface.index, neighbor: address },
    });
  }

  private request(offloaded: boolean, request: BfdRequest): void {
    const { host, scheduler, meter, random } = this.context;
    if (offloaded) return host.bfd?.offload(request);
    this.own ??= new Sessions({
      scheduler,
      isIndependent: false,
      random,
      send(packet): void {
        meter.charge(meter.costs.packetMs);
        host.bfd?.send(packet);
      },
      notify: (notice) => this.notice(scheduler.nowMs, notice),
    });
    this.own.request(request);
  }
}
