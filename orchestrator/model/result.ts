/** What a run gives: the shapes of result.json, timeline.csv, events.ndjson and replay.json. */

import type { Expectation, RouterKind, RuntimeName } from './plan.js';
import type { MisconfigurationResult } from './misconfiguration-history.js';
import type { Comparison } from './baseline.js';
import type { ExplainedLoss } from './losses.js';
import { metricsWith } from './metrics.js';
import type { Metrics, MetricWith } from './metrics.js';

export const RESULT_VERSION = 1;

/** To the microsecond, so that files stay short and free of rounding noise. */
export const toSeconds = (ms: number): number => Math.round(ms * 1000) / 1e6 + 0;

export type RunStatus = 'passed' | 'failed' | 'interrupted' | 'error';

/** `start-timeout` and `mismatch` mean that the network never converged for the first time. */
export type Ending =
  | 'converged'
  | 'duration'
  | 'timeout'
  | 'start-timeout'
  | 'mismatch'
  | 'stopped-early'
  | 'interrupted'
  | 'error';

export const CAUSES = [
  'duplicate',
  'mismatch',
  'adjacency',
  'database',
  'routes',
  'kernel',
  'unacknowledged',
  'busy',
] as const;
export type Cause = (typeof CAUSES)[number];

/** Why a router has not converged. The words are costly, and seldom wanted. */
export interface Complaint {
  router: number;
  link?: number;
  cause: Cause;
  explain(): string;
}

export interface NotConverged {
  router: string;
  link?: string;
  cause: Cause;
  reason: string;
}

export interface EventResult {
  atSeconds: number;
  type: string;
  description: string;
  /** From its last action. Null if the network had not converged by the next action, or by the end. */
  convergenceSeconds: number | null;
  /** The same for the undoing of an event that has `for`. */
  undoConvergenceSeconds?: number | null;
  /** Present where that figure is null because the next action came first. */
  overtaken?: true;
  undoOvertaken?: true;
}

/** Has each metric that is read `byRouter`. */
export interface RouterResult extends Record<MetricWith<'byRouter'>, number | null> {
  name: string;
  kind: RouterKind;
  longestSpfSeconds: number | null;
  /** At the end. */
  lsas: number | null;
  routes: number;
}

/** The columns that are listed keep their places, and a new metric goes last. */
export const ROUTER_COLUMNS: readonly (keyof RouterResult)[] = [
  ...new Set([
    'name',
    'kind',
    'convergenceSeconds',
    'adjacencyLosses',
    'retransmissions',
    'packetsSent',
    'packetsDropped',
    'lsasOriginated',
    'lsasReceived',
    'peakQueueDepth',
    'spfRuns',
    'spfSeconds',
    'longestSpfSeconds',
    'routeChanges',
    'cpuSeconds',
    'lsas',
    'routes',
    'coreSeconds',
    ...metricsWith('byRouter'),
  ] as const),
];

export interface FlowResult {
  name: string;
  bitsPerSecond: number;
  offeredBytes: number;
  trafficLostBytes: number;
  longestTrafficLossSeconds: number;
  trafficAvailability: number;
  /** The times in which some of it had no path. Of very many, the closest are joined. */
  losses: { fromSeconds: number; toSeconds: number; lostBytes: number }[];
}

export interface ExpectationResult extends Expectation {
  actual: boolean | number | null;
  held: boolean;
}

export interface HostFidelity {
  name: string;
  routers: string[];
  /** How far its monotonic clock is ahead of the orchestrator's. Every timestamp has been corrected by this. */
  clockOffsetMs: number;
  /** The most by which that can have been wrong, at the start or at the end of the run. */
  clockErrorMs: number;
}

export interface TunnelFidelity {
  count: number;
  /** Links and LANs that cross hosts. */
  links: number;
  /** One way, on top of the scenario's delay: the median tunnel's and the slowest's. Null without a tunnel. */
  delayMs: number | null;
  worstDelayMs: number | null;
  /** Null if they could not be counted, as when a host was lost. */
  lostPackets: number | null;
}

export interface Fidelity {
  trustworthy: boolean;
  warnings: string[];
  /** Both are there in `swarm` only. */
  hosts?: HostFidelity[];
  tunnels?: TunnelFidelity;
}

export interface PluginFailure {
  /** Relative to the plug-in's folder. */
  file: string;
  line: number | null;
  message: string;
  router: string;
  /** From time zero; null before it. */
  seconds: number | null;
}

export interface RunResult {
  version: typeof RESULT_VERSION;
  name: string;
  runtime: RuntimeName;
  seed: number;
  status: RunStatus;
  endedBy: Ending;
  /** The error, or the reason that the early-stop rule gave. */
  message?: string;
  /** Only where the scenario has any. `digest` is the SHA-256 of `copy`, a file in the run folder. */
  plugins?: { file: string; digest: string; copy: string; keys: string[] }[];
  /** Only where one ended the run. */
  pluginFailure?: PluginFailure;
  routers: number;
  links: number;
  lans: number;
  /** How long the run lasted from time zero, and where that lies on the clock of a `sim` capture. */
  durationSeconds: number | null;
  timeZeroSeconds: number | null;
  metrics: Metrics;
  /** The 1st to the 100th percentile of `count` delays. Absent where the metrics of flooding delay are null. */
  floodingDelays?: { count: number; percentileSeconds: number[] };
  events: EventResult[];
  expectations: ExpectationResult[];
  /** Only with `--baseline`, and for a run that came to its end. A regression makes the status `failed`. */
  baseline?: Comparison[];
  /** Only where an adjacency was lost. losses.json has them all. */
  firstLoss?: ExplainedLoss;
  notConverged: NotConverged[];
  /** Only where the scenario has any. */
  misconfigurations?: MisconfigurationResult[];
  fidelity: Fidelity;
  /** The routers' named counts, summed: `drop:*`, `skip:*`, and those of each mechanism. */
  counters: Record<string, number>;
  byRouter: RouterResult[];
  /** Only where the scenario has `traffic`, and the run reached time zero. */
  byFlow?: FlowResult[];
  environment: Record<string, string | number | boolean | null>;
}

/** Has the value so far of each metric that is marked `inTimeline`. */
export interface TimelineRow extends Record<MetricWith<'inTimeline'>, number | null> {
  seconds: number;
  dispersion: number | null;
  adjacenciesUp: number | null;
  adjacenciesExpected: number;
  /** The deepest of any router since the row before. */
  queueDepth: number | null;
  /** Over all routers, now. */
  queuedPackets: number | null;
  unacknowledged: number | null;
  /** A metric that is never null. */
  routeChanges: number;
  pairsReachable: number;
  pairsCutOff: number;
  pairsLooping: number;
  /** The extremes since the row before. */
  peakDispersion: number | null;
  fewestAdjacenciesUp: number | null;
  peakPairsCutOff: number;
  peakPairsLooping: number;
  /** Pairs of a router and a prefix that it cannot reach. Null in a timeline that lacks the column. */
  peakPrefixOutages: number | null;
  /** Null without `traffic`. */
  peakLostBitsPerSecond: number | null;
}

/** The columns whose places are fixed. */
export const FIRST_TIMELINE_COLUMNS = [
  'seconds',
  'dispersion',
  'adjacenciesUp',
  'adjacenciesExpected',
  'adjacencyLosses',
  'queueDepth',
  'queuedPackets',
  'unacknowledged',
  'retransmissions',
  'packetsSent',
  'packetsDropped',
  'lsasOriginated',
  'spfRuns',
  'routeChanges',
  'cpuSeconds',
  'pairsReachable',
  'pairsCutOff',
  'pairsLooping',
  'peakDispersion',
  'fewestAdjacenciesUp',
  'peakPairsCutOff',
  'peakPairsLooping',
  'coreSeconds',
  'prefixOutageSeconds',
  'peakPrefixOutages',
  'trafficLostBytes',
  'peakLostBitsPerSecond',
] as const satisfies readonly (keyof TimelineRow)[];

/** A new metric goes last. */
export const TIMELINE_COLUMNS = [...new Set([...FIRST_TIMELINE_COLUMNS, ...metricsWith('inTimeline')])];

/** A line of events.ndjson. docs/results.md lists the fields of each type. */
export interface LogEntry {
  seconds: number;
  type: 'event' | 'action' | 'adjacency' | 'election' | 'mismatch' | 'congestion' | 'database-limit' | 'spf';
  [field: string]: unknown;
}

/** The worst of the time since the frame before. Routers and links are indexes. */
export interface ReplayFrame {
  seconds: number;
  /** By router: the deepest input queue, and the share of the time that it was busy, from 0 to 1. */
  queueDepth: (number | null)[];
  load: (number | null)[];
  routersDown: number[];
  /** Broken by the scenario. */
  linksDown: number[];
  /** Working, but short of an adjacency. */
  linksNotFull: number[];
  /** Those that were not Full, for whatever reason. Absent where the network has none. */
  virtualLinksDown?: number[];
}

export interface Replay {
  version: typeof RESULT_VERSION;
  routers: { name: string; kind: RouterKind; areas: number[]; position: { x: number; y: number } | null }[];
  links: { name: string; medium: 'pair' | 'lan'; routers: number[]; area: number; adjacencyLosses: number }[];
  /** Absent from the files of earlier releases. */
  virtualLinks?: { name: string; routers: number[] }[];
  frames: ReplayFrame[];
}
