import type { InterfaceConfig } from '../config.js';
import type { Area } from '../database/store.js';
import { DelayedAcks } from '../flooding/acknowledgements.js';
import { UpdateQueue } from '../flooding/update-queue.js';
import type { InterfaceState } from '../host.js';
import type { InterfaceSettings } from '../settings.js';
import { authenticatorFor } from '../wire/authentication.js';
import { IP_HEADER_BYTES } from '../wire/packet.js';
import type { Timer } from '../work/scheduler.js';
import { elect } from './election.js';
import type { Neighbor, NeighborContext, NeighborInterface } from './neighbor.js';
import { sendHello } from './send-hello.js';
import type { HelloContext } from './send-hello.js';
import { interfaceHeeds } from './states.js';
import type { InterfaceEvent } from './states.js';
import { InterfaceData } from './structures.js';
import type { VirtualLink } from './structures.js';

export interface InterfaceContext extends NeighborContext, HelloContext {
  /** Is told of all that the router's own LSAs depend on. */
  readonly links: {
    configured(iface: Interface): void;
    stateChanged(iface: Interface, before: InterfaceState): void;
    adjacencyChanged(iface: Interface): void;
  };
}

/** RFC 2328 §9.3. */
export class Interface extends InterfaceData implements NeighborInterface {
  neighbors: Neighbor[] = [];
  private readonly byAddress = new Map<number, Neighbor>();
  readonly acks: DelayedAcks;
  /** Where new LSAs are multicast, on a LAN. Elsewhere each neighbour's own queue takes them. */
  readonly updates: UpdateQueue | null;
  private isConfigured = false;
  private readonly helloTimer: Timer;
  private readonly extraHello: Timer;
  private readonly waitTimer: Timer;
  private readonly election: Timer;

  constructor(
    private readonly context: InterfaceContext,
    index: number,
    area: Area,
    config: InterfaceConfig,
    virtual: VirtualLink | null,
  ) {
    super(context, index, area, config, virtual);
    const { scheduler } = context;
    this.acks = new DelayedAcks(context, this);
    this.updates = this.linkType.electsDr ? new UpdateQueue(context, this, null) : null;
    this.helloTimer = scheduler.timer(() => {
      this.helloTimer.after(this.settings.helloIntervalMs);
      sendHello(context, this);
    });
    this.extraHello = scheduler.timer(() => sendHello(context, this));
    this.waitTimer = scheduler.timer(() => this.handle('WaitTimer'));
    this.election = scheduler.timer(() => this.holdElection());
  }

  get hasQueuedFloods(): boolean {
    return this.updates
      ? this.updates.queuedSinceMs < Infinity
      : this.neighbors.some(({ updates }) => updates.queuedSinceMs < Infinity);
  }

  handle(event: InterfaceEvent): void {
    if (!interfaceHeeds(this.state, event)) return;
    switch (event) {
      case 'InterfaceUp':
        return this.up();
      case 'WaitTimer':
        return this.holdElection();
      // §9.2 has these scheduled, so that an election never starts within a neighbour's change of state.
      case 'BackupSeen':
      case 'NeighborChange':
        return this.election.within(0);
      case 'InterfaceDown':
        return this.down();
    }
  }

  configure(config: InterfaceConfig): void {
    const { context } = this;
    const before = this.config;
    this.config = config;
    if (!this.virtual) this.cost = config.cost;
    this.settings = config.settings;
    this.authenticator = authenticatorFor(config.settings.authentication);
    this.room = config.mtu - IP_HEADER_BYTES - this.authenticator.digestBytes;
    this.mismatches.clear();
    for (const hook of context.hooks.interfaceConfigured)
      hook(this, this.isConfigured ? before.settings : null);
    this.isConfigured = true;
    this.updates?.configure();
    if (this.state === 'Down') return;
    this.retime(before.settings);
    if (config.priority !== before.priority) this.handle('NeighborChange');
    context.links.configured(this);
    for (const neighbor of this.neighbors) {
      neighbor.updates.configure();
      if (config.settings.opaque !== before.settings.opaque) neighbor.handle('SeqNumberMismatch');
    }
  }

  /** Whoever holds that place: on a shared link the address, and otherwise the far end. */
  neighborAt(source: number): Neighbor | undefined {
    return this.isShared ? this.byAddress.get(source) : this.neighbors[0];
  }

  neighborOf(routerId: number, source: number): Neighbor | undefined {
    const neighbor = this.neighborAt(source);
    return neighbor?.id === routerId ? neighbor : undefined;
  }

  add(neighbor: Neighbor): void {
    this.neighbors = [...this.neighbors, neighbor];
    if (this.isShared) this.byAddress.set(neighbor.address, neighbor);
  }

  forget(neighbor: Neighbor): void {
    this.neighbors = this.neighbors.filter((other) => other !== neighbor);
    this.byAddress.delete(neighbor.address);
  }

  adjacencyChanged(): void {
    this.context.links.adjacencyChanged(this);
  }

  retryUpdates(): void {
    this.isBlocked = false;
    this.updates?.wake();
    for (const { updates } of this.neighbors) updates.wake();
  }

  setCarrier(carrier: boolean): void {
    if (this.carrier && !carrier) for (const hook of this.context.hooks.carrierLost) hook(this);
    this.carrier = carrier;
    this.review();
  }

  /** InterfaceUp or InterfaceDown, whichever is due. */
  review(): void {
    const usable = this.carrier && this.context.hooks.allowsInterface.every((allows) => allows(this));
    this.handle(usable ? 'InterfaceUp' : 'InterfaceDown');
  }

  helloSoon(): void {
    if (this.state !== 'Down') this.extraHello.within(0);
  }

  /** The next periodic Hello comes at any moment of the interval, as on an interface that has long been up. */
  spreadHellos(): void {
    if (this.helloTimer.running)
      this.helloTimer.after(this.settings.helloIntervalMs * (1 - this.context.random()));
  }

  /** For a start in which every router on the LAN is known to be there from the first Hello. */
  shortenWait(waitMs: number): void {
    if (this.waitTimer.running) this.waitTimer.within(waitMs);
  }

  /** Takes up, while still Waiting, the roles that held before a restart. */
  resumeRoles(designated: number, backup: number): void {
    if (this.state === 'Waiting') this.enter('Waiting', designated, backup);
  }

  /** Brings the running timers into line with the settings. */
  private retime(before: InterfaceSettings): void {
    const { helloIntervalMs, deadIntervalMs } = this.settings;
    this.helloTimer.within(helloIntervalMs);
    // Hellos under the new interval were refused until now (§10.5), so the wait for them starts over.
    if (this.waitTimer.running && deadIntervalMs !== before.deadIntervalMs)
      this.waitTimer.after(deadIntervalMs);
    this.acks.retime();
    for (const neighbor of this.neighbors) neighbor.retime();
  }

  private up(): void {
    const { context, settings } = this;
    const { electsDr } = this.linkType;
    const isCandidate = electsDr && this.config.priority > 0;
    this.enter(isCandidate ? 'Waiting' : electsDr ? 'DROther' : 'Point-to-point', 0, 0);
    if (isCandidate) this.waitTimer.after(settings.deadIntervalMs);
    this.helloSoon();
    // §4.4: the second Hello comes at a random moment, so that routers started together don't keep step.
    this.helloTimer.after(settings.helloIntervalMs * (1 - 0.9 * context.random()));
  }

  private down(): void {
    for (const neighbor of this.neighbors) neighbor.handle('KillNbr');
    for (const timer of [this.helloTimer, this.extraHello, this.waitTimer, this.election]) timer.cancel();
    this.acks.clear();
    this.updates?.clear();
    for (const lsa of this.store.lsas.values()) this.context.database.remove(lsa);
    this.enter('Down', 0, 0);
  }

  private holdElection(): void {
    this.waitTimer.cancel();
    const { designated, backup } = elect(this.context.routerId, this);
    const state = designated === this.address ? 'DR' : backup === this.address ? 'Backup' : 'DROther';
    this.enter(state, designated, backup);
  }

  private enter(state: InterfaceState, designated: number, backup: number): void {
    const { context, state: before } = this;
    if (state === before && designated === this.designated && backup === this.backup) return;
    this.state = state;
    this.designated = designated;
    this.backup = backup;
    const atMs = context.nowMs;
    context.host.event({ atMs, type: 'interface', interface: this.index, state, designated, backup });
    for (const neighbor of this.neighbors) neighbor.handle('AdjOK?');
    context.links.stateChanged(this, before);
  }
}

/** A router's interfaces. Virtual links come last. */
export class Interfaces {
  all: readonly Interface[] = [];
  /** Those that hold elections. */
  onLans: readonly Interface[] = [];
  private readonly byArea = new Map<Area, Interface[]>();

  set(all: readonly Interface[]): void {
    this.all = all;
    this.onLans = all.filter(({ updates }) => updates !== null);
    this.byArea.clear();
    for (const iface of all)
      if (!this.byArea.get(iface.area)?.push(iface)) this.byArea.set(iface.area, [iface]);
  }

  in(area: Area): readonly Interface[] {
    return this.byArea.get(area) ?? [];
  }
}
