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

/** The state machine of RFC 8405. */
export interface SpfBackoff {
  initialMs: number;
  shortMs: number;
  longMs: number;
  learnMs: number;
  holdDownMs: number;
}

/** RFC 4222 §2(4): H, L, F, T, Gmin and Gmax. One gap lets out `lsas`. */
export interface LsaGap {
  high: number;
  low: number;
  factor: number;
  periodMs: number;
  minMs: number;
  maxMs: number;
  lsas: number;
}

export interface Marking {
  /** The IP header's second byte, on Hellos and acknowledgements. */
  tos: number;
  /** A link with a rate serves these first. The link does that, not the router. */
  serveFirst: boolean;
}

export interface Levels {
  low: number;
  high: number;
}

export interface CongestionDetection {
  /** Packets waiting. */
  queue: Levels;
  /** Of the last 20 from one neighbour. */
  missedHellos: Levels;
  /** LSAs within a second. */
  retransmissions: Levels;
  /** A level is kept at least this long before it falls. */
  holdMs: number;
}

export interface CongestionSignal {
  encoding: 'lls' | 'choke';
  /** Between updates to a neighbour that has signalled. */
  gapMs: Levels;
}

export interface FloodWindow {
  max: number;
  /** If set, the window moves between this and `max` by how promptly acknowledgements come. */
  min: number | null;
}

export interface CongestionBackoff {
  retransmitFactor: Levels;
  /** Between SPF runs under high congestion. */
  spfIntervalMs: number;
}

export interface GracefulRestart {
  periodMs: number;
  /** A helper gives up when the topology changes. */
  strict: boolean;
}

export interface ControlRateLimit {
  /** Of the link's rate. */
  share: number;
  /** Used in place of the share, if set. */
  bitsPerSecond: number | null;
}

export interface AdjacencyShedding {
  /** High congestion that has lasted this long is extreme. */
  afterMs: number;
  restoreGapMs: number;
}

/** Each flap adds 1 to a penalty that decays. */
export interface FlapDamping {
  halfLifeMs: number;
  suppress: number;
  reuse: number;
  maxMs: number;
}

export type Refresh = { strategy: 'per-lsa' | 'sweep' } | { strategy: 'group'; groupMs: number };

export interface ExternalLimit {
  lsas: number;
  /** Null stays in overflow until a restart. */
  exitAfterMs: number | null;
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
  /** What the router originates within this time goes out together. */
  originationDelayMs: number;
  spfThrottle: Throttle | SpfBackoff;
  packetPriority: PacketPriority;
  anyPacketLiveness: boolean;
  retransmitBackoff: RetransmitBackoff | null;
  lsaGap: LsaGap | null;
  adjacencyLimit: number | null;
  marking: Marking | null;
  gradualFlush: { lsasPerSecond: number } | null;
  congestionDetection: CongestionDetection | null;
  congestionSignal: CongestionSignal | null;
  floodWindow: FloodWindow | null;
  floodOrder: boolean;
  congestionBackoff: CongestionBackoff | null;
  /** A null interval is four dead intervals. */
  adjacencyBreakInterval: { intervalMs: number | null } | null;
  databaseBackup: boolean;
  outOfBandResync: { timeoutMs: number } | null;
  gracefulRestart: GracefulRestart | null;
  parallelLinkFlooding: boolean;
  controlRateLimit: ControlRateLimit | null;
  adjacencyShedding: AdjacencyShedding | null;
  /** Null counts as high. */
  adjacencyPriority: 'high' | 'low' | null;
  flapDamping: FlapDamping | null;
  incrementalSpf: boolean;
  /** Takes the place of `minLsIntervalMs`. */
  lsaThrottle: Throttle | null;
  refresh: Refresh;
  floodPacingMs: number | null;
  retransmitPacingMs: number | null;
  /** A null interval never refreshes. */
  floodReduction: { forcedIntervalMs: number | null } | null;
  externalLimit: ExternalLimit | null;
}

export function differs(a: OspfSettings, b: OspfSettings, key: keyof OspfSettings): boolean {
  return a[key] !== b[key] && JSON.stringify(a[key]) !== JSON.stringify(b[key]);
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
  originationDelayMs: 0,
  spfThrottle: { startMs: 0, incrementMs: 50, maxMs: 5000 },
  packetPriority: 'none',
  anyPacketLiveness: false,
  retransmitBackoff: null,
  lsaGap: null,
  adjacencyLimit: null,
  marking: null,
  gradualFlush: null,
  congestionDetection: null,
  congestionSignal: null,
  floodWindow: null,
  floodOrder: false,
  congestionBackoff: null,
  adjacencyBreakInterval: null,
  databaseBackup: false,
  outOfBandResync: null,
  gracefulRestart: null,
  parallelLinkFlooding: false,
  controlRateLimit: null,
  adjacencyShedding: null,
  adjacencyPriority: null,
  flapDamping: null,
  incrementalSpf: false,
  lsaThrottle: null,
  refresh: { strategy: 'per-lsa' },
  floodPacingMs: null,
  retransmitPacingMs: null,
  floodReduction: null,
  externalLimit: null,
};
