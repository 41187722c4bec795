/** All that leaves a router. The daemon and the simulator each supply a `RouterHost`. */

import type { Prefix } from './address.js';
import type { BfdRequest } from './bfd/api.js';
import type { HelloGaps, LossEvidence } from './evidence/evidence.js';
import type { LsaPool } from './pool/pool.js';
import type { Tree } from './routing/tree.js';

export interface NextHop {
  interface: number;
  /** The gateway, or 0 where the destination is on the interface's own network. */
  address: number;
}

export const PATH_TYPES = ['intra-area', 'inter-area', 'external-1', 'external-2'] as const;
export type PathType = (typeof PATH_TYPES)[number];

/** Immutable, and often shared by many prefixes. */
export interface Route {
  readonly type: PathType;
  /** For external-2, the distance to the ASBR or forwarding address. */
  readonly cost: number;
  /** 0 unless external-2. */
  readonly type2Cost: number;
  /** Sorted by interface, then address. Empty for the router's own stub prefixes, and for a discard route. */
  readonly nextHops: readonly NextHop[];
}

/** RFC 2328 §11.1: an active range's entry leads nowhere. The type is null for a route read from a kernel. */
export function isDiscard(route: { type: PathType | null; nextHops: readonly NextHop[] }): boolean {
  return route.nextHops.length === 0 && route.type !== 'intra-area';
}

export type NeighborState = 'Down' | 'Init' | '2-Way' | 'ExStart' | 'Exchange' | 'Loading' | 'Full';
export type InterfaceState = 'Down' | 'Waiting' | 'Point-to-point' | 'DROther' | 'Backup' | 'DR';

/** A router and its limit on LSAs. It takes no part in OSPF while `ignoring`, which ends by itself, or `shut-out`. */
export type LimitState = 'normal' | 'exceeded' | 'ignoring' | 'shut-out';

/** Virtual links are numbered after the interfaces, in the order of the configuration. */
export type RouterEvent = { atMs: number } & (
  | {
      type: 'neighbor';
      interface: number;
      neighborId: number;
      from: NeighborState;
      to: NeighborState;
      /** The event of RFC 2328 §10.2, such as InactivityTimer. */
      cause: string;
      /** Only on leaving Full. */
      evidence?: LossEvidence;
    }
  /** Only from outside a daemon, which may be too busy to notice a loss: it is late with its Hellos, or has been. */
  | { type: 'hello-gaps'; interface: number; hellos: HelloGaps }
  /** An update with the traced LSA has been taken from the queue and dealt with. */
  | {
      type: 'lsa-copy';
      interface: number;
      neighborId: number;
      arrivedMs: number;
      sequence: number;
      flushed: boolean;
      outcome: 'installed' | 'duplicate' | 'discarded';
    }
  /** A new state or election result. The two designated routers are given by address, 0 for none. */
  | { type: 'interface'; interface: number; state: InterfaceState; designated: number; backup: number }
  /** A would-be neighbour is refused. Sent once for each source and cause. */
  | {
      type: 'mismatch';
      interface: number;
      source: number;
      cause: 'area' | 'area-type' | 'authentication' | 'hello-interval' | 'dead-interval' | 'mask' | 'mtu';
    }
  /** `modelledMs` is the cost model's share; a host with a clock may add `measuredMs`. */
  | { type: 'spf'; incremental: boolean; vertices: number; modelledMs: number; measuredMs?: number }
  | { type: 'congestion'; level: 'none' | 'low' | 'high' }
  | { type: 'database-limit'; state: LimitState }
);

/**
 * `originated` is a new instance of the router's own, a flush included; `refreshed` is one that the
 * refresh timer alone called for. `aged` is another's LSA reaching MaxAge here.
 */
export const LSA_CHANGES = ['originated', 'refreshed', 'installed', 'aged', 'removed'] as const;
export type LsaChange = (typeof LSA_CHANGES)[number];

/** A flooding scope is an area's ID, or this. Link-local LSAs are not reported. */
export const AS_SCOPE = -1;

export interface LsaInstance {
  readonly scope: number;
  readonly type: number;
  readonly id: number;
  readonly advertisingRouter: number;
  /** Signed. */
  readonly sequence: number;
  readonly checksum: number;
  /** At MaxAge. */
  readonly flushed: boolean;
}

export interface OutgoingPacket {
  /** A real interface, even for a virtual link. Its address is the source. */
  interface: number;
  destination: number;
  /** The IP payload. It may exceed the MTU, and must then be fragmented. */
  bytes: Buffer;
  /** The IP header's second byte. */
  tos: number;
  /** 1, except on a virtual link and for BFD. */
  ttl: number;
}

/** Many routes at once, in columns: all intra-area, or all external. */
export interface RouteColumns {
  /** One object for all the routers of an area. */
  readonly prefixes: readonly Prefix[];
  /** For each prefix, its cost, or -1 if this says nothing of it; and an index into `nextHops`. */
  readonly costs: Int32Array;
  readonly hops: Int32Array;
  /** Only for external routes, with -1 for those of type 1. */
  readonly type2Costs?: Int32Array;
  readonly nextHops: readonly (readonly NextHop[])[];
}

/** Many LSAs of one scope and kind, installed at once. */
export interface InstalledSet {
  /** One object for all the routers that are given them. */
  readonly lsas: readonly LsaInstance[];
  /** Those that this router advertises are left out. */
  readonly except: number;
}

/** By router ID: the shortest-path tree, by the pool's vertex numbers, and the routes that a skipped start gave it. */
export type StartTrees = Map<number, { tree: Tree; columns: RouteColumns }>;

/** Times never go back, and run ahead of the host's clock by at most the modelled cost of one job. */
export interface RouterObserver {
  /** A null route is a removal. */
  route(atMs: number, address: number, length: number, route: Route | null): void;
  /** Only in a skipped start. */
  routeColumns?(atMs: number, columns: RouteColumns): void;
  /** Only in a skipped start. */
  lsaSet?(atMs: number, set: InstalledSet): void;
  /** `lsa` is valid only during the call. */
  lsa(atMs: number, change: LsaChange, lsa: LsaInstance): void;
  event(event: RouterEvent): void;
}

export interface BfdHost {
  /** Its bytes are a UDP datagram. */
  send(packet: OutgoingPacket): void;
  /** For the router's line card, which answers through `Router.bfdChanged`. */
  offload(request: BfdRequest): void;
}

export interface RouterHost extends RouterObserver {
  send(packet: OutgoingPacket): void;
  /** Without it, no BFD session comes up. */
  readonly bfd?: BfdHost;
  /** Routers that are given one pool share their memory of the topology. Without it, each has its own. */
  readonly pool?: LsaPool;
  /** Filled in a skipped start. Another host may be given them, if its start is the same in every way. */
  readonly startTrees?: StartTrees;
}

/** Every fixed counter of a router, as it starts. */
export const ZERO_COUNTS = {
  packetsSent: 0,
  packetsReceived: 0,
  /** Arrivals that found their input queue full. */
  queueDrops: 0,
  /** Packets refused as malformed or mismatched. `reasons` has the causes. */
  packetsRejected: 0,
  /** In LSAs. */
  retransmissions: 0,
  lsasOriginated: 0,
  lsasReceived: 0,
  spfRuns: 0,
  /** Time charged by the cost model. */
  busyMs: 0,
};

export type CounterName = keyof typeof ZERO_COUNTS;

/** Totals since the router started. */
export interface Counters extends Record<CounterName, number> {
  /** `drop:*` counts packets and `skip:*` LSAs; a mechanism's counts start with its key. */
  reasons: Record<string, number>;
}

export interface RouterStatus {
  counters: Counters;
  queueDepth: number;
  /** The deepest since the last status. */
  peakQueueDepth: number;
  /** The longest that a Full neighbour was silent and then heard: 0 up to the Hello interval, 1 at the dead interval. */
  peakSilence?: number;
  /** LSAs on retransmission lists, over all neighbours, and since when the oldest has been there. */
  unacknowledged: number;
  oldestUnacknowledgedMs: number | null;
  /** An origination, SPF run or route change is still to come, or a LAN still awaits its election. */
  workPending: boolean;
  lsas: number;
  routes: number;
}
