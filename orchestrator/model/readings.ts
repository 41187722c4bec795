/** What the observer has measured of a run since time zero. Each metric is read from this. */

import type { CounterName } from '../../router-image/ospf/host.js';

/** One router's work. */
export interface RouterWork {
  count(name: CounterName): number;
  /** By its input queues and socket buffers. */
  packetsDropped: number;
  peakQueueDepth: number;
  spfMs: number;
  routeChanges: number;
  /** Null where its host does not know. */
  cpuSeconds: number | null;
  coreSeconds: number | null;
}

/** A count that has risen and fallen. */
export interface GaugeReading {
  peak: number;
  /** The integral of the count over time. */
  areaMs: number;
  /** The longest stretch above zero. */
  longestMs: number;
}

/** What is known only when the run has ended. */
export interface Outcome {
  converged: boolean;
  /** Null if it began misconfigured, and so never converged before time zero. */
  coldStartMs: number | null;
  lastActionMs: number;
  linkQueueDrops: number;
}

export interface FlowReading {
  name: string;
  bitsPerSecond: number;
  offeredBytes: number;
  lostBytes: number;
  /** Of what was offered; in a run of no length, of the rate. */
  lostShare: number;
  /** The longest time for which one of its pairs lacked a path. */
  longestMs: number;
  /** The times in which any did, on the lab's clock. */
  spells: readonly { fromMs: number; toMs: number; lostBytes: number }[];
}

export interface TrafficReading {
  lostBytes: number;
  flows(): FlowReading[];
}

/** Loss as the network's users feel it. */
export interface DeliveryReading {
  /** Summed over prefixes: in all, or at one router. */
  outageMs(router?: number): number;
  peakIsolated(): number;
  /** Null without flows. */
  traffic: TrafficReading | null;
}

export interface Readings {
  /** Null while the run goes on. */
  outcome: Outcome | null;
  routers: readonly RouterWork[];
  /** By router: when its routes last changed, and its LSDB. */
  routesChangedAtMs: ArrayLike<number> & Iterable<number>;
  lsdbChangedAtMs: ArrayLike<number> & Iterable<number>;
  isUp(router: number): boolean;
  /** Those that no event explains: in all, and by router. */
  adjacencies: { losses: number; lossesOf: ArrayLike<number> };
  /** LSA instances that have not reached every router. */
  dispersion: GaugeReading;
  floodingDelays: { quantileMs(share: number): number | null; longestMs: number | null };
  /** Ordered pairs of routers. */
  cutOff: GaugeReading;
  looping: GaugeReading;
  delivery: DeliveryReading;
}
