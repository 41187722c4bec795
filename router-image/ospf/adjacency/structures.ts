/** The data of an interface and of a neighbour, for the parts that their state machines are built from. */

import { ALL_D_ROUTERS, ALL_SPF_ROUTERS, maskOf } from '../address.js';
import type { InterfaceConfig, InterfaceType } from '../config.js';
import type { Context } from '../context.js';
import type { Database } from '../database/database.js';
import type { Area, Lsa, Store } from '../database/store.js';
import type { HelloSender } from '../evidence/hello-gaps.js';
import type { InterfaceView, NeighborView } from '../hooks.js';
import type { InterfaceState, NeighborState, NextHop, RouterEvent } from '../host.js';
import { linkTypeOf } from '../link-types.js';
import type { LinkType } from '../link-types.js';
import type { InterfaceSettings } from '../settings.js';
import { authenticatorFor } from '../wire/authentication.js';
import type { Authenticator } from '../wire/authentication.js';
import {
  AREA_OPAQUE_LSA,
  ASBR_SUMMARY_LSA,
  EXTERNAL_LSA,
  LINK_OPAQUE_LSA,
  NSSA_LSA,
  OPTION,
  ROUTER_LSA,
  isOpaque,
} from '../wire/lsa.js';
import { NEIGHBOR_RANK } from './states.js';
import type { InterfaceEvent, NeighborEvent } from './states.js';

export interface VirtualLink {
  readonly peerId: number;
  readonly transitArea: number;
  /** The rest comes from the transit area's tree. `through` is a real interface. */
  peerAddress: number;
  through: number;
  hops: readonly NextHop[];
}

export type MismatchCause = Extract<RouterEvent, { type: 'mismatch' }>['cause'];

export interface StructureContext extends Context {
  readonly database: Database;
}

/** RFC 2328 §9. A change of area or type makes a new one. */
export abstract class InterfaceData implements InterfaceView, HelloSender {
  readonly type: InterfaceType;
  readonly linkType: LinkType;
  readonly isShared: boolean;
  settings: InterfaceSettings;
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
  /** A gate holds its updates back until an LSA in flight is settled. */
  isBlocked = false;
  /** Changes to the bandwidth in its TE LSA. */
  reservations = 0;
  cryptographicSequence = 0;
  lastHelloMs = Infinity;
  helloGaps: HelloSender['helloGaps'] = null;
  private readonly sequencesSeen = new Map<number, { sequence: number; atMs: number }>();
  protected readonly mismatches = new Set<string>();
  abstract readonly neighbors: readonly NeighborData[];
  abstract readonly hasQueuedFloods: boolean;

  constructor(
    private readonly shared: StructureContext,
    readonly index: number,
    readonly area: Area,
    public config: InterfaceConfig,
    readonly virtual: VirtualLink | null,
  ) {
    this.type = config.type;
    this.linkType = linkTypeOf(config);
    this.isShared = this.linkType.isShared;
    this.settings = config.settings;
    this.address = config.address;
    this.mask = maskOf(config.prefixLength);
    this.store = shared.database.open(area, this);
    this.authenticator = authenticatorFor(config.settings.authentication);
  }

  abstract handle(event: InterfaceEvent): void;

  /** Has all its update queues ask their gates again. */
  abstract retryUpdates(): void;

  get isVirtual(): boolean {
    return this.virtual !== null;
  }

  /** The MIB-II ifIndex, by which LSAs name an unnumbered interface. */
  get ifIndex(): number {
    return this.index + 1;
  }

  get isSigned(): boolean {
    return this.authenticator.digestBytes > 0;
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
    return this.area.isNormal ? OPTION.external : this.area.isNssa ? OPTION.nssa : 0;
  }

  /** Null where this link takes no LSAs of that type. */
  storeFor(type: number): Store | null {
    const { area } = this;
    if (type >= ROUTER_LSA && type <= ASBR_SUMMARY_LSA) return area.store;
    if (type === NSSA_LSA) return area.isNssa ? area.store : null;
    if (type !== EXTERNAL_LSA && !(isOpaque(type) && this.settings.opaque)) return null;
    if (type === LINK_OPAQUE_LSA) return this.store;
    if (type === AREA_OPAQUE_LSA) return area.store;
    return area.isNormal ? this.shared.database.external : null;
  }

  /** §13.3: whether that scope's LSAs are flooded here. */
  carries(store: Store): boolean {
    if (store.link) return store.link === this;
    return store.area ? store.area === this.area : this.area.isNormal && !this.virtual;
  }

  /** It starts from the clock, so that a router that has restarted is soon ahead of its earlier self. */
  nextCryptographicSequence(): number {
    this.cryptographicSequence = Math.max(this.cryptographicSequence + 1, Math.floor(this.shared.nowMs / 10));
    return this.cryptographicSequence;
  }

  /** D.5.3. A sender that has been silent for a dead interval may start over. */
  isInSequence(source: number, sequence: number, atMs: number): boolean {
    const last = this.sequencesSeen.get(source);
    if (last && sequence < last.sequence && atMs - last.atMs < this.settings.deadIntervalMs) return false;
    this.sequencesSeen.set(source, { sequence, atMs });
    return true;
  }

  /** Counts a packet that is refused, and reports the first from each source for each cause. */
  mismatch(source: number, cause: MismatchCause): null {
    const { shared } = this;
    shared.drop(cause);
    if (this.mismatches.has(`${source} ${cause}`)) return null;
    this.mismatches.add(`${source} ${cause}`);
    shared.host.event({ atMs: shared.nowMs, type: 'mismatch', interface: this.index, source, cause });
    return null;
  }
}

/** §10. */
export abstract class NeighborData implements NeighborView {
  state: NeighborState = 'Down';
  protected rank = 0;
  priority = 0;
  designated = 0;
  backup = 0;
  /** From its Database Description packets. */
  options = 0;
  /** Whether the router's LSAs list it: it is Full, or is being seen through a restart. */
  advertised = false;
  progressAtMs = 0;
  /** Those that have arrived in vain since it was last heard. */
  missedHellos: { atMs: number; fate: 'dropped' | 'refused' }[] | null = null;
  abstract readonly iface: InterfaceData;
  abstract readonly inFlight: number;
  abstract readonly isParked: boolean;

  constructor(
    readonly id: number,
    public address: number,
  ) {}

  /** `cause` is what the log gives, where that is not the event. */
  abstract handle(event: NeighborEvent, cause?: string): void;

  atLeast(state: NeighborState): boolean {
    return this.rank >= NEIGHBOR_RANK[state];
  }

  /** §8.1: where packets for it alone are sent. */
  get destination(): number {
    return this.iface.virtual?.peerAddress ?? (this.iface.isShared ? this.address : ALL_SPF_ROUTERS);
  }

  /** RFC 5250 §3.1. */
  takes(lsa: Lsa): boolean {
    return !isOpaque(lsa.type) || ((this.options & OPTION.opaque) !== 0 && this.iface.settings.opaque);
  }
}
