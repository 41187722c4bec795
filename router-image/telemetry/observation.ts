import type { InstalledSet, NextHop, RouteColumns, RouterEvent, RouterStatus } from '../ospf/host.js';
import type { PluginFault } from '../plugins/plugin.js';

/** Columns of `Observation.lsas`. `change` indexes LSA_CHANGES, and `flushed` is 0 or 1. */
export const LSA_ROW = {
  atMs: 0,
  change: 1,
  scope: 2,
  type: 3,
  id: 4,
  advertisingRouter: 5,
  sequence: 6,
  checksum: 7,
  flushed: 8,
  width: 9,
} as const;

/** Columns of `Observation.routes`. `route` indexes `routeValues`, or is -1 for a removal. */
export const ROUTE_ROW = { atMs: 0, address: 1, length: 2, route: 3, width: 4 } as const;

/** A route as seen from outside. A kernel table gives next hops alone, so the rest may be null. */
export interface ObservedRoute {
  readonly type: 'intra-area' | 'inter-area' | 'external-1' | 'external-2' | null;
  readonly cost: number | null;
  readonly type2Cost: number | null;
  readonly nextHops: readonly NextHop[];
}

/** A time for which a router did nothing at all, and which its own work does not explain. */
export interface Stall {
  atMs: number;
  lengthMs: number;
  /** The longest stall that this router's timers allow. */
  limitMs: number;
  /** The router's CPU limit at the time. */
  cpu: number | null;
}

/** What a router's host measures of it. Totals outlive a crash of the router; null is "not known". */
export interface HostStatus {
  cpuSeconds: number | null;
  /** In seconds of a whole core, where `cpuSeconds` is not. */
  coreSeconds?: number;
  /** Packets that the router's full socket buffers turned away. */
  socketDrops: number | null;
  /** The worst lateness of a timer since the last observation. */
  timerLateMs: number | null;
  /** Since the last observation. Absent where they cannot happen, or cannot be told. */
  stalls?: Stall[];
  /** Of a router that is observed from outside: the observer's worst delay since the last observation, and all that its tap has missed. */
  observer?: { lateMs: number; missedPackets: number };
}

/** What one router has done since its last observation. Each list is in order of time. */
export interface Observation {
  /** No later observation holds anything earlier than this. This one may hold things that are later. */
  untilMs: number;
  lsas: Float64Array;
  /** Only in a skipped start. It comes before all of `lsas`. */
  lsaSet?: InstalledSet & { atMs: number };
  routes: Float64Array;
  routeValues: ObservedRoute[];
  /** Only in a skipped start. They come before all of `routes`. */
  routeColumns?: RouteColumns & { atMs: number };
  events: RouterEvent[];
  /** Null while the router is down, and for kinds that report no counters. A restart sets the counters to zero. */
  status: RouterStatus | null;
  host: HostStatus;
  /**
   * A stop is reported at once: a last observation, and then one with a null status, which means that every
   * LSA, neighbour and route is gone. `routesKept` on the second says that the routes stayed.
   */
  routesKept?: boolean;
  /** A plug-in has failed, and the router with it. */
  failure?: PluginFault & { atMs: number };
}
