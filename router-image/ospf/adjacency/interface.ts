import { ALL_D_ROUTERS, ALL_SPF_ROUTERS, maskOf } from '../address.js';
import type { Area } from '../area.js';
import type { InterfaceConfig, InterfaceType } from '../config.js';
import { FlapDamper } from '../congestion/flap-damping.js';
import { FloodWindow } from '../congestion/flood-window.js';
import { pacersFor } from '../congestion/line-pacing.js';
import type { Pacer } from '../congestion/line-pacing.js';
import type { Core } from '../core.js';
import type { Store } from '../database/store.js';
import { hasTrafficEngineering, reroute, touchTrafficEngineering } from '../database/traffic-engineering.js';
import { DelayedAcks } from '../flooding/acknowledgements.js';
import { Outlet } from '../flooding/outlet.js';
import type { InterfaceState, NextHop, RouterEvent } from '../host.js';
import type { OspfSettings } from '../settings.js';
import { authenticatorFor } from '../wire/authentication.js';
import type { Authenticator } from '../wire/authentication.js';
import * as LSA from '../wire/lsa.js';
import { IP_HEADER_BYTES } from '../wire/packet.js';
import type { Timer } from '../work/scheduler.js';
import { elect } from './election.js';
import { sendHello } from './hello.js';
import type { Neighbor } from './neighbor.js';
import { DOWN } from './states.js';

export interface VirtualLink {
  readonly peerId: number;
  readonly transitArea: number;
  /** The rest comes from the transit area's tree. `through` is a real interface. */
  peerAddress: number;
  through: number;
  hops: readonly NextHop[];
}

type Mismatch = Extract<RouterEvent, { type: 'mismatch' }>['cause'];

/** RFC 2328 §9. A change of area or type makes a new one. */
export class Interface {
  readonly type: InterfaceType;
  /** Whether neighbours are known by their addresses (§10.5). */
  readonly isShared: boolean;
  settings: OspfSettings;
  /** The longest OSPF packet that needs no fragmenting. */
  room = 0;
  readonly mask: number;
  readonly store: Store;
  /** These two are the configuration's, except on a virtual link. */
  address: number;
  cost = 0;
  authenticator: Authenticator;
  state: InterfaceState = 'Down';
  carrier = false;
  /** Only link-local LSAs are offered here. */
  muted = false;
  designated = 0;
  backup = 0;
  neighbors: Neighbor[] = [];
  private readonly byAddress = new Map<number, Neighbor>();
  readonly acks: DelayedAcks;
  /** Where new LSAs are multicast, on a LAN. Elsewhere each neighbour's own outlet takes them. */
  readonly outlet: Outlet | null;
  readonly window: FloodWindow;
  readonly damper: FlapDamper;
  pacers: readonly Pacer[] = [];
  /** Changes to the bandwidth in its TE LSA. */
  reservations = 0;
  cryptographicSequence = 0;
  private readonly sequencesSeen = new Map<number, { sequence: number; atMs: number }>();
  private readonly mismatches = new Set<string>();
  private readonly helloTimer: Timer;
  private readonly extraHello: Timer;
  private readonly waitTimer: Timer;
  private readonly election: Timer;

  constructor(
    private readonly core: Core,
    readonly index: number,
    readonly area: Area,
    public config: InterfaceConfig,
    readonly virtual: VirtualLink | null,
  ) {
    this.type = config.type;
    this.isShared = config.type !== 'point-to-point';
    this.settings = config.settings;
    this.address = config.address;
    this.mask = maskOf(config.prefixLength);
    this.store = core.database.open(area, this);
    this.acks = new DelayedAcks(core, this);
    this.window = new FloodWindow(core, this);
    this.damper = new FlapDamper(core, this);
    this.outlet = this.type === 'broadcast' ? new Outlet(core, this, null) : null;
    this.helloTimer = core.scheduler.timer(() => {
      this.helloTimer.after(this.settings.helloIntervalMs);
      sendHello(core, this);
    });
    this.extraHello = core.scheduler.timer(() => sendHello(core, this));
    this.waitTimer = core.scheduler.timer(() => this.holdElection());
    this.election = core.scheduler.timer(() => this.holdElection());
    this.authenticator = authenticatorFor(config.settings.authentication);
  }

  get bitsPerSecond(): number | null {
    return this.config.bitsPerSecond;
  }

  get hearsAllDRouters(): boolean {
    return this.state === 'DR' || this.state === 'Backup';
  }

  /** For floods and delayed acknowledgements on a LAN. */
  get multicastAddress(): number {
    return this.hearsAllDRouters ? ALL_SPF_ROUTERS : ALL_D_ROUTERS;
  }

  get options(): number {
    return this.area.isNormal ? LSA.OPTION.external : this.area.isNssa ? LSA.OPTION.nssa : 0;
  }

  configure(config: InterfaceConfig): void {
    const { core } = this;
    const before = this.config;
    this.config = config;
    if (!this.virtual) this.cost = config.cost;
    this.settings = config.settings;
    this.authenticator = authenticatorFor(config.settings.authentication);
    this.room = config.mtu - IP_HEADER_BYTES - this.authenticator.digestBytes;
    this.pacers = pacersFor(this);
    this.mismatches.clear();
    this.outlet?.configure();
    this.damper.retime();
    if (this.state === 'Down') return;
    this.retime(before.settings);
    if (config.priority !== before.priority) this.neighborChanged();
    if (hasTrafficEngineering(this)) touchTrafficEngineering(core, this);
    for (const neighbor of this.neighbors) {
      neighbor.outlet.configure();
      if (config.settings.opaque !== before.settings.opaque) neighbor.restartExchange('SeqNumberMismatch');
    }
  }

  /** Null where this link takes no LSAs of that type. */
  storeFor(type: number): Store | null {
    const { area } = this;
    if (type >= LSA.ROUTER_LSA && type <= LSA.BOUNDARY_LSA) return area.store;
    if (type === LSA.NSSA_LSA) return area.isNssa ? area.store : null;
    if (type !== LSA.EXTERNAL_LSA && !(LSA.isOpaque(type) && this.settings.opaque)) return null;
    if (type === LSA.LINK_OPAQUE_LSA) return this.store;
    if (type === LSA.AREA_OPAQUE_LSA) return area.store;
    return area.isNormal ? this.core.database.external : null;
  }

  /** §13.3: whether that scope's LSAs are flooded here. */
  carries(store: Store): boolean {
    if (store.link) return store.link === this;
    return store.area ? store.area === this.area : this.area.isNormal && !this.virtual;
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

  /** It starts from the clock, so that a router that has restarted is soon ahead of its earlier self. */
  nextCryptographicSequence(): number {
    this.cryptographicSequence = Math.max(this.cryptographicSequence + 1, Math.floor(this.core.nowMs / 10));
    return this.cryptographicSequence;
  }

  /** D.5.3. A sender that has been silent for a dead interval may start over. */
  isInSequence(source: number, sequence: number, atMs: number): boolean {
    const last = this.sequencesSeen.get(source);
    if (last && sequence < last.sequence && atMs - last.atMs < this.settings.deadIntervalMs) return false;
    this.sequencesSeen.set(source, { sequence, atMs });
    return true;
  }

  mismatch(source: number, cause: Mismatch): null {
    const { core } = this;
    core.drop(cause);
    if (this.mismatches.has(`${source} ${cause}`)) return null;
    this.mismatches.add(`${source} ${cause}`);
    core.host.event({ atMs: core.nowMs, type: 'mismatch', interface: this.index, source, cause });
    return null;
  }

  setCarrier(carrier: boolean): void {
    if (this.carrier && !carrier) this.damper.carrierLost();
    this.carrier = carrier;
    this.review();
  }

  /** InterfaceUp or InterfaceDown, whichever is due. */
  review(): void {
    const usable = this.carrier && !this.damper.holdsInterface();
    if (usable && this.state === 'Down') this.up();
    else if (!usable && this.state !== 'Down') this.down('KillNbr');
  }

  down(cause: string): void {
    for (const neighbor of this.neighbors) neighbor.moveTo(DOWN, cause);
    for (const timer of [this.helloTimer, this.extraHello, this.waitTimer, this.election]) timer.cancel();
    this.acks.clear();
    this.outlet?.clear();
    for (const lsa of this.store.lsas.values()) this.core.database.remove(lsa);
    this.become('Down', 0, 0);
  }

  neighborChanged(): void {
    if (this.type === 'broadcast' && this.state !== 'Down' && this.state !== 'Waiting')
      this.election.within(0);
  }

  helloSoon(): void {
    if (this.state !== 'Down') this.extraHello.within(0);
  }

  backupSeen(): void {
    this.election.within(0);
  }

  /** A neighbour has entered or left the router's LSAs. */
  adjacencyChanged(): void {
    const { core } = this;
    if (this.virtual) core.roles.announce();
    else core.roles.linksChanged(this.area);
    if (this.state === 'DR') core.originator.touch(this.area.store, LSA.NETWORK_LSA, this.address);
    reroute(core, this);
    core.restart.reviewSoon();
  }

  /** Takes up, while still Waiting, the roles that held before a restart. */
  resumeRoles(designated: number, backup: number): void {
    if (this.state === 'Waiting') this.become('Waiting', designated, backup);
  }

  /** Brings the running timers into line with the settings. */
  private retime(before: OspfSettings): void {
    const { helloIntervalMs, deadIntervalMs } = this.settings;
    this.helloTimer.within(helloIntervalMs);
    // Hellos under the new interval were refused until now (§10.5), so the wait for them starts over.
    if (this.waitTimer.running && deadIntervalMs !== before.deadIntervalMs)
      this.waitTimer.after(deadIntervalMs);
    this.acks.retime();
    for (const neighbor of this.neighbors) neighbor.retime(before);
  }

  private up(): void {
    const { core, settings } = this;
    const isCandidate = this.type === 'broadcast' && this.config.priority > 0;
    this.become(isCandidate ? 'Waiting' : this.type === 'broadcast' ? 'DROther' : 'Point-to-point', 0, 0);
    if (isCandidate) this.waitTimer.after(settings.deadIntervalMs);
    this.helloSoon();
    // §4.4: the second Hello comes at a random moment, so that routers started together don't keep step.
    this.helloTimer.after(settings.helloIntervalMs * (1 - 0.9 * core.random()));
  }

  private holdElection(): void {
    this.waitTimer.cancel();
    const { designated, backup } = elect(this.core.routerId, this);
    const state = designated === this.address ? 'DR' : backup === this.address ? 'Backup' : 'DROther';
    this.become(state, designated, backup);
  }

  private become(state: InterfaceState, designated: number, backup: number): void {
    const { core, state: before } = this;
    if (state === before && designated === this.designated && backup === this.backup) return;
    this.state = state;
    this.designated = designated;
    this.backup = backup;
    core.host.event({
      atMs: core.nowMs,
      type: 'interface',
      interface: this.index,
      state,
      designated,
      backup,
    });
    for (const neighbor of this.neighbors) neighbor.reconsider('AdjOK?');
    core.roles.linksChanged(this.area);
    if (state === 'DR' || before === 'DR')
      core.originator.touch(this.area.store, LSA.NETWORK_LSA, this.address);
    if (hasTrafficEngineering(this)) touchTrafficEngineering(core, this);
    if (state === 'Down' || before === 'Down') core.roles.review();
    core.restart.reviewSoon();
  }
}
