/** Timers and switches. A router has one set, and each interface its own. Null or false means off. */

export type CryptographicAlgorithm = 'md5' | 'hmac-sha1' | 'hmac-sha256' | 'hmac-sha384' | 'hmac-sha512';

export type Authentication =
  | { type: 'none' }
  | { type: 'simple'; key: string }
  | { type: CryptographicAlgorithm; keyId: number; key: string };

export type PacketPriority = 'none' | 'hello' | 'hello-ack' | 'three-class';

/** The first wait is the interface's retransmit interval. */
export interface RetransmitBackoff {
  factor: number;
  maxMs: number;
}

/** Wait `startMs`, then `incrementMs`, doubling up to `maxMs`. */
export interface Throttle {
  startMs: number;
  incrementMs: number;
  maxMs: number;
}

export interface TrafficEngineering {
  /** How many of its other links' TE LSAs a router changes when an adjacency comes or goes. */
  reroutedLinks: number;
}

export interface OspfSettings {
  /** Below a second, the Hello's own field says 0. */
  helloIntervalMs: number;
  /** The Hello's own field is this rounded up to whole seconds. */
  deadIntervalMs: number;
  retransmitIntervalMs: number;
  transmitDelayMs: number;
  /** How long a delayed acknowledgement waits for company; at most half the retransmit interval is used. */
  ackDelayMs: number;
  minLsIntervalMs: number;
  minLsArrivalMs: number;
  refreshIntervalMs: number;
  /** Spreads first refreshes evenly over the interval, as in a network that has been up for long. */
  spreadRefresh: boolean;
  authentication: Authentication;
  /** RFC 5250. */
  opaque: boolean;
  /** RFC 3630: a TE LSA for each interface. */
  trafficEngineering: TrafficEngineering | null;
  /** Packets that may wait in an input queue. */
  inputQueue: number;
  /** Null fills each update to the MTU. */
  maxLsasPerUpdate: number | null;
  spfThrottle: Throttle;
  packetPriority: PacketPriority;
  retransmitBackoff: RetransmitBackoff | null;
}

/** RFC 2328's values (Appendices B and C), with every mechanism off. */
export const DEFAULT_SETTINGS: OspfSettings = {
  helloIntervalMs: 10_000,
  deadIntervalMs: 40_000,
  retransmitIntervalMs: 5000,
  transmitDelayMs: 1000,
  ackDelayMs: 500,
  minLsIntervalMs: 5000,
  minLsArrivalMs: 1000,
  refreshIntervalMs: 1_800_000,
  spreadRefresh: false,
  authentication: { type: 'none' },
  opaque: true,
  trafficEngineering: null,
  inputQueue: 2000,
  maxLsasPerUpdate: null,
  spfThrottle: { startMs: 0, incrementMs: 50, maxMs: 5000 },
  packetPriority: 'none',
  retransmitBackoff: null,
};
