/**
 * All that the protocol knows of mechanisms. A mechanism has some of the hooks, sees the router through read-only
 * views, and keeps its own state. Where several have one hook, they are called in the order of their list.
 */

import type { InterfaceType } from './config.js';
import type { InterfaceState, LimitState, NeighborState } from './host.js';
import type { InterfaceSettings, RouterSettings } from './settings.js';
import type { LsaHeader } from './wire/lsa.js';

/** The congestion-control draft's three levels (§4.2.1): none, low and high. */
export type CongestionLevel = 0 | 1 | 2;

export interface AreaView {
  readonly id: number;
  /** Neither a stub area nor an NSSA. */
  readonly isNormal: boolean;
  /** By an interface that is up, or by a stub prefix. */
  readonly attached: boolean;
  readonly store: ScopeView;
}

/** A flooding scope: a link, an area, or with neither the whole AS. */
export interface ScopeView {
  /** Small, and unique within the router. */
  readonly serial: number;
  readonly area: AreaView | null;
  readonly link: InterfaceView | null;
}

/** An LSA's place in the database. It is the same object from instance to instance. */
export interface LsaView {
  readonly store: ScopeView;
  readonly type: number;
  readonly id: number;
  readonly advertisingRouter: number;
  readonly sequence: number;
  readonly options: number;
  readonly length: number;
  readonly body: Uint8Array;
  /** Of a summary- or external LSA. */
  readonly metric: number;
  readonly installedAtMs: number;
  /** At MaxAge. */
  readonly flushed: boolean;
  readonly doesNotAge: boolean;
  /** Its contents are those of the instance before, as after a refresh. */
  readonly isUnchanged: boolean;
  /** It has left the database, and its other fields read as 0. */
  readonly isRemoved: boolean;
}

export interface InterfaceView {
  readonly index: number;
  readonly type: InterfaceType;
  /** Anything but point-to-point. */
  readonly isShared: boolean;
  readonly isVirtual: boolean;
  /** It uses cryptographic authentication, whose sequence numbers must arrive in order. */
  readonly isSigned: boolean;
  readonly area: AreaView;
  /** The scope of its link-local LSAs. */
  readonly store: ScopeView;
  readonly state: InterfaceState;
  readonly address: number;
  /** Null where the link has no rate. */
  readonly bitsPerSecond: number | null;
  readonly settings: Readonly<InterfaceSettings>;
  readonly neighbors: readonly NeighborView[];
  /** Whether any new LSA waits to be sent on it. */
  readonly hasQueuedFloods: boolean;
}

/** One that goes Down is forgotten, and returns as a new object. */
export interface NeighborView {
  readonly id: number;
  readonly address: number;
  readonly iface: InterfaceView;
  readonly state: NeighborState;
  /** LSAs that it has been sent, and has not acknowledged. */
  readonly inFlight: number;
  /** `allowsExchange` has refused it, and it waits in ExStart. */
  readonly isParked: boolean;
  /** When its database exchange last moved on. */
  readonly progressAtMs: number;
  atLeast(state: NeighborState): boolean;
}

/** The reasons for an update, in the order in which they are served. */
export type Traffic = 'reply' | 'retransmission' | 'flood';

/** Holds updates back. One is sent when all gates are open, with as many LSAs as all allow. */
export interface Gate {
  /**
   * For traffic that has been ready since `readyMs`. Infinity waits until an LSA in flight on that interface is
   * acknowledged or withdrawn, or for `retryUpdates`. Each wait adds to the mechanism's counter `held`.
   */
  opensAtMs(traffic: Traffic, readyMs: number): number;
  /** In LSAs, and at least 1 while it is open. */
  room?(traffic: Traffic): number;
  passed?(lsas: number): void;
}

export type InputClass = 'high' | 'medium' | 'low';

/** The classes of `floodClass` run from 0, which goes first, to this. */
export const LAST_FLOOD_CLASS = 3;

export interface LsaContents {
  options: number;
  body: Uint8Array;
  doNotAge: boolean;
}

export interface Hooks {
  /** The router has been started or reconfigured. */
  configured?(): void;
  /** An interface has been given its settings. `before` is null for a new one. */
  interfaceConfigured?(iface: InterfaceView, before: InterfaceSettings | null): void;
  /** Time zero: forget every hold-down, penalty and learned rate. */
  rested?(): void;
  /** A job has ended: a packet, a timer, a command or a slice of long work. */
  jobDone?(): void;
  /** True keeps the network from counting as converged. */
  busy?(): boolean;
  congestionChanged?(): void;
  /** The areas that the router is attached to may have changed. */
  rolesChanged?(): void;

  /** The queue in which an arriving packet waits; null for no opinion. Passing others adds to `overtook`. */
  inputClass?(iface: InterfaceView, packet: Uint8Array): InputClass | null;
  /** True sends a packet of this OSPF type ahead of the others of its job. */
  sendsFirst?(iface: InterfaceView, type: number): boolean;
  /** The IP header's second byte; null for the usual. */
  typeOfService?(iface: InterfaceView, type: number): number | null;
  packetSent?(iface: InterfaceView, bytes: number): void;

  /** Bits for the Extended Options of a Hello's LLS block (RFC 5613); null needs no block. */
  helloOptions?(iface: InterfaceView): number | null;
  helloReceived?(neighbor: NeighborView, arrivedMs: number, extendedOptions: number): void;
  /** True lets a packet that is no Hello restart the inactivity timer. */
  showsLiveness?(neighbor: NeighborView, isMulticast: boolean): boolean;
  /** Asked at the end of each dead interval of silence. `allowedMs` is the answer so far. */
  silenceAllowedMs?(neighbor: NeighborView, silentMs: number, allowedMs: number): number;

  carrierLost?(iface: InterfaceView): void;
  /** False holds it Down, until `reviewInterface`. */
  allowsInterface?(iface: InterfaceView): boolean;
  /** False holds it at 2-Way, until `reviewAdjacency`. */
  allowsAdjacency?(neighbor: NeighborView): boolean;
  /** False parks it in ExStart, until `resumeExchange`. */
  allowsExchange?(neighbor: NeighborView): boolean;
  /** It has its new state, and still its retransmission list. */
  neighborChanging?(neighbor: NeighborView, from: NeighborState): void;
  neighborChanged?(neighbor: NeighborView, from: NeighborState): void;
  /** It has left the router's LSAs. */
  adjacencyLost?(neighbor: NeighborView, cause: string): void;

  /** False spares a neighbour an LSA. `from` is null for one of the router's own. */
  floodsTo?(neighbor: NeighborView, lsa: LsaView, from: NeighborView | null): boolean;
  /** Of the LSAs that wait, a lower class goes first. Passing others adds to `overtook`. */
  floodClass?(iface: InterfaceView, lsa: LsaView): number;
  /** For the updates to a neighbour, or with none to a LAN's multicast group. It is asked anew after any change of settings. */
  gate?(iface: InterfaceView, neighbor: NeighborView | null): Gate | null;
  /** `stage` is how often the wait for an LSA has grown, and `waitMs` the answer so far. */
  retransmitWaitMs?(neighbor: NeighborView, stage: number, waitMs: number): number;
  retransmitted?(neighbor: NeighborView, lsa: LsaView, stage: number): void;
  acknowledged?(neighbor: NeighborView, lsa: LsaView, stage: number, sentAtMs: number): void;

  /** False refuses a live LSA of which the database has no live instance. It is not acknowledged. */
  acceptsLsa?(header: LsaHeader): boolean;
  /** A neighbour's instance has been installed and flooded. */
  lsaReceived?(lsa: LsaView, from: NeighborView): void;
  /** New contents have come into the database; and live contents are about to change or go. */
  lsaAdded?(lsa: LsaView): void;
  lsaWithdrawing?(lsa: LsaView): void;
  /** The body of an opaque LSA of the mechanism's own; null for none. `touchLsa` has it asked. */
  opaqueBody?(scope: ScopeView, id: number): Uint8Array | null;
  /** The last word on one of the router's own LSAs; null for none. */
  reviseLsa?(scope: ScopeView, type: number, id: number, contents: LsaContents | null): LsaContents | null;
  /** When a new instance may be made, in place of MinLSInterval; null for no opinion. */
  originationDueMs?(scope: ScopeView, type: number, id: number): number | null;
  allowsRefresh?(lsa: LsaView): boolean;
  /** True takes over the purge of an LSA of a former router ID, with `flush`. */
  defersFlush?(lsa: LsaView): boolean;

  /** `dueMs` is the answer so far. */
  spfDueMs?(dueMs: number, lastRunMs: number): number;
  allowsIncrementalSpf?(): boolean;

  /** Which of the other routers' LSAs outlive a stop, and with them the roles on LANs; null for none. */
  backup?(): ((lsa: LsaView) => boolean) | null;
  lsaRestored?(lsa: LsaView): void;
}

export interface TimerView {
  readonly running: boolean;
  at(dueMs: number): void;
  after(delayMs: number): void;
  /** Leaves it alone if it is due sooner. */
  within(delayMs: number): void;
  cancel(): void;
}

/** What a mechanism may read of its router, and do to it. */
export interface RouterView<Value = unknown, Counter extends string = string> {
  /** The mechanism's setting for the whole router, or else on the first interface that has it; null while off. */
  readonly setting: Value | null;
  /** Null where it is off. */
  settingOn(iface: InterfaceView): Value | null;
  /** Adds 1 to `KEY:counter` in the result's `counters`. */
  count(counter: Counter): void;

  readonly routerId: number;
  /** The router's own clock, the only one that a mechanism may read. */
  readonly nowMs: number;
  /** From 0 up to 1, by the router's seed. */
  random(): number;
  timer(fire: () => void): TimerView;

  readonly settings: Readonly<RouterSettings>;
  /** Virtual links come last. */
  readonly interfaces: readonly InterfaceView[];
  readonly areas: readonly AreaView[];
  readonly isAbr: boolean;
  /** Packets that wait to be handled. */
  readonly queueDepth: number;
  /** LSAs sent again, since the router started. */
  readonly retransmissions: number;
  /** Routes that it brings into OSPF. */
  readonly externals: number;
  lsas(): Iterable<LsaView>;
  unacknowledged(neighbor: NeighborView): LsaView[];

  readonly congestion: CongestionLevel;
  /** Logs a change of level, and tells every mechanism. */
  declareCongestion(level: CongestionLevel): void;
  /** Logs it, and reviews every interface. A state that takes no part in OSPF drops all neighbours and their LSAs. */
  declareLimit(state: LimitState): void;

  sendHello(iface: InterfaceView): void;
  reviewInterface(iface: InterfaceView): void;
  /** `cause` is what the log gives for any change of state. */
  reviewAdjacency(neighbor: NeighborView, cause?: string): void;
  restartExchange(neighbor: NeighborView, cause: string): void;
  resumeExchange(neighbor: NeighborView): void;

  /** Has the gates asked again, for all of an interface or for one neighbour. */
  retryUpdates(iface: InterfaceView, neighbor?: NeighborView): void;
  /** Sends it reliably, unless it is on its way already or the neighbour takes no such LSAs. */
  floodTo(neighbor: NeighborView, lsa: LsaView): void;
  flush(lsa: LsaView): void;
  /** Has own LSAs looked at again: one, all that exist, or one for each external route. */
  touchLsa(scope: ScopeView, type: number, id: number): void;
  touchOwnLsas(): void;
  touchExternals(): void;
  /** Has `originationDueMs` asked again for all that wait. */
  repaceOriginations(): void;
}

/** It is created when it is first switched on anywhere in a router, and lasts until the router restarts. */
export interface Mechanism<Value = unknown> {
  /** Under `ospf` in a scenario. */
  readonly key: string;
  /** It is also created when one of these is switched on. */
  readonly alsoWith?: readonly string[];
  create(router: RouterView<Value>): Hooks;
}
