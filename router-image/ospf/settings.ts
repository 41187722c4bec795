/** The protocol's timers and switches. Null or false means off. */

import type { Authentication } from './wire/authentication.js';

/** Wait `startMs`, then `incrementMs`, doubling up to `maxMs`. */
export interface Throttle {
  startMs: number;
  incrementMs: number;
  maxMs: number;
}

/** The state machine of RFC 8405. */
export interface SpfBackoff {
  initialMs: number;
  shortMs: number;
  longMs: number;
  learnMs: number;
  holdDownMs: number;
}

export interface GracefulRestart {
  periodMs: number;
  /** A helper gives up when the topology changes. */
  strict: boolean;
}

export type Refresh = { strategy: 'per-lsa' | 'sweep' } | { strategy: 'group'; groupMs: number };

export interface TrafficEngineering {
  /** How many of its other links' TE LSAs a router changes when an adjacency comes or goes. */
  reroutedLinks: number;
}

export interface BfdSettings {
  /** Both the desired least interval between packets sent, and the required one between packets received. */
  intervalMs: number;
  multiplier: number;
  /** It runs on the line card, and not among the router's jobs. */
  offloaded: boolean;
}

/** How late a packet can be before the neighbour may give the session up (RFC 5880 §6.8.4, §6.8.7). */
export const bfdSlackMs = ({ intervalMs, multiplier }: Omit<BfdSettings, 'offloaded'>): number =>
  intervalMs * Math.max(multiplier - 1, 0.1);

/** These have one meaning for an interface, and another for the router. */
interface SharedSettings {
  /** The router's own sets how long it keeps a flushed LSA. */
  retransmitIntervalMs: number;
  /** An interface helps its neighbours, and a router restarts. Either is on for a router if any interface has it. */
  gracefulRestart: GracefulRestart | null;
  outOfBandResync: { timeoutMs: number } | null;
  /** The setting of each mechanism that is on, by its key. The protocol reads none. */
  mechanisms: Readonly<Record<string, unknown>>;
}

export interface InterfaceSettings extends SharedSettings {
  /** Below a second, the Hello's own field says 0. */
  helloIntervalMs: number;
  /** The Hello's own field is this rounded up to whole seconds. */
  deadIntervalMs: number;
  transmitDelayMs: number;
  /** How long a delayed acknowledgement waits for others; at most half the retransmit interval is used. */
  ackDelayMs: number;
  minLsArrivalMs: number;
  authentication: Authentication;
  /** RFC 5250. */
  opaque: boolean;
  /** RFC 3630: a TE LSA for the interface. */
  trafficEngineering: TrafficEngineering | null;
  /** RFC 5880 to 5882. A virtual link has none, whatever this says. */
  bfd: BfdSettings | null;
  /** Null fills each update to the MTU. */
  maxLsasPerUpdate: number | null;
  /** Packets from this interface that may wait for the router. */
  interfaceQueue: number | null;
  /** For mechanisms that choose among adjacencies. Null counts as high. */
  adjacencyPriority: 'high' | 'low' | null;
}

export interface RouterSettings extends SharedSettings {
  minLsIntervalMs: number;
  refreshIntervalMs: number;
  /** Spreads first refreshes evenly over the interval, as in a network that has been up for long. */
  spreadRefresh: boolean;
  refresh: Refresh;
  /** Packets that may wait in an input queue. */
  inputQueue: number;
  /** What the router originates within this time goes out together. */
  originationDelayMs: number;
  /** LSAs originated in one job. 40 externals fill a 1,500-byte update. */
  originationBatch: number;
  spfThrottle: Throttle | SpfBackoff;
  /** The most externals that the router's host passes on to it. */
  redistributionLimit: number | null;
  /** How long external routes wait after the path to their ASBR has changed. */
  externalDelayMs: number;
  /** It is on for a router if any interface has it. */
  incrementalSpf: boolean;
}

/** What a scenario gives under `ospf`, for a router and again for each interface. */
export type OspfSettings = RouterSettings & InterfaceSettings;

/** RFC 2328's values (Appendices B and C), with every mechanism off. A scenario's defaults are read from here. */
export const DEFAULT_SETTINGS = {
  helloIntervalMs: 10_000,
  deadIntervalMs: 40_000,
  retransmitIntervalMs: 5000,
  transmitDelayMs: 1000,
  ackDelayMs: 500,
  minLsIntervalMs: 5000,
  minLsArrivalMs: 1000,
  refreshIntervalMs: 1_800_000,
  spreadRefresh: false,
  refresh: { strategy: 'per-lsa' },
  authentication: { type: 'none' },
  opaque: true,
  trafficEngineering: null,
  bfd: null,
  inputQueue: 2000,
  interfaceQueue: null,
  externalDelayMs: 0,
  maxLsasPerUpdate: null,
  originationDelayMs: 0,
  originationBatch: 40,
  spfThrottle: { startMs: 0, incrementMs: 50, maxMs: 5000 },
  redistributionLimit: null,
  incrementalSpf: false,
  outOfBandResync: null,
  gracefulRestart: null,
  adjacencyPriority: null,
  mechanisms: {},
} as const satisfies OspfSettings;
