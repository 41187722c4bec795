/** What `survey`, `hunt`, `shrink`, `recovery` and `advise` give. docs/searches.md describes the files. */

import type { MetricName, Metrics } from './metrics.js';
import type { PeerKind, RuntimeName } from './plan.js';
import type { ExpectationResult, Replay, RunStatus } from './result.js';
import type { RunRecord, SERIES_VERSION } from './series.js';

export const SEARCH_KINDS = ['survey', 'hunt', 'shrink', 'recovery', 'advise'] as const;

/** A run of a search: the `stage` that it belongs to, and in words what was `tried`. */
export interface SearchTrial extends RunRecord {
  values: { stage: string; tried: string };
  /** The expectations that did not hold. */
  broken: ExpectationResult[];
  /** Its report, from the search's folder, if it has one. */
  page?: string;
}

export interface SearchHeading {
  version: typeof SERIES_VERSION;
  name: string;
  status: RunStatus;
  /** What could not be written at the end, and why. */
  message?: string;
  runtime: RuntimeName;
  seed: number;
  /** How many runs the answer took. */
  runs: number;
  notes: string[];
  trials: SearchTrial[];
}

/** Whether a collapse outlasts what set it off. */
export interface Recovery {
  verdict: 'no-collapse' | 'recovers-unaided' | 'recovers-when-withdrawn' | 'sustains-itself' | 'undecided';
  /** From time zero. Null if nothing needed to be withdrawn. */
  withdrawnAtSeconds: number | null;
  /** To the last change: from the withdrawal, or else from the last action. Null if it did not recover. */
  recoverySeconds: number | null;
  /** Of a network that did not recover: how long it was watched, and its totals for the last quarter of that time. */
  watched: { seconds: number; adjacencyLosses: number | null; retransmissions: number | null } | null;
  /** The run that shows it. */
  folder: string | null;
}

export interface Failure {
  /** One of the two is there. A LAN is a `link`. */
  link?: string;
  router?: string;
  status: RunStatus;
  durationSeconds: number | null;
  metrics: Metrics | null;
  /** The routers that the intact network has no other way to reach from its largest piece. */
  cutsOff: string[];
  singlePointOfFailure: boolean;
  folder: string | null;
  page?: string;
}

/** A router's share of the harm, beyond what it has with no failure added. */
export interface Sufferer {
  router: string;
  /** Summed over all failures but its own. */
  prefixOutageSeconds: number;
  adjacencyLosses: number;
  /** How many of them cut it off. */
  timesCutOff: number;
}

/** What a map is drawn from. */
export interface NetworkMap {
  routers: Pick<Replay['routers'][number], 'name' | 'position'>[];
  links: Pick<Replay['links'][number], 'name' | 'medium' | 'routers'>[];
}

export interface SurveyResult extends SearchHeading {
  kind: 'survey';
  by: MetricName;
  silent: boolean;
  /** The scenario with no failure added. */
  baseline: Metrics | null;
  /** The length that runs were given if their outage is never mended. Null if there was none. */
  lastingSeconds: number | null;
  /** How many failures were to be tried. */
  planned: number;
  /** Worst first. */
  failures: Failure[];
  sufferers: Sufferer[];
  /** Of the worst failure that ended in a collapse. */
  recovery: (Recovery & { of: string }) | null;
  network: NetworkMap;
}

export const FAULT_TYPES = ['link-down', 'router-down', 'flap', 'inject-externals', 'refresh'] as const;
export type FaultType = (typeof FAULT_TYPES)[number];

/** What a hunt may try. */
export interface HuntBounds {
  faults: FaultType[];
  atOnce: number;
  /** Every fault starts within this time from time zero. */
  withinSeconds: number;
  mostRoutes: number;
  mostFlaps: number;
  carrier: 'lost' | 'kept' | 'both';
}

export interface Coverage {
  type: FaultType;
  /** Runs that had such a fault. */
  runs: number;
  /** The links or routers that it was tried on, and how many there are to try. */
  tried: number;
  of: number;
}

export interface NearMiss {
  /** Its place among the runs, from 1. */
  run: number;
  tried: string;
  /** Each as a share of its limit: the expectation that came nearest its bound, a neighbour's silence, an input queue. */
  expectation: number;
  silence: number;
  queue: number;
}

export interface HuntResult extends SearchHeading {
  kind: 'hunt';
  found: boolean;
  budget: number;
  guided: boolean;
  bounds: HuntBounds;
  /** The file that fails, from the working directory. It has the whole network. */
  scenario: string | null;
  /** The events that were added, once shrunk, and what they break. */
  faults: string[];
  broken: ExpectationResult[];
  page: string | null;
  recovery: Recovery | null;
  covered: Coverage[];
  /** One for each run that passed. */
  nearMisses: NearMiss[];
}

export interface ScenarioSize {
  events: number;
  routers: number;
  links: number;
}

export interface ShrinkResult extends SearchHeading {
  kind: 'shrink';
  /** From the working directory. */
  scenario: string | null;
  before: ScenarioSize;
  after: ScenarioSize;
  /** False if it was stopped while a step was still untried. */
  minimal: boolean;
  events: string[];
  broken: ExpectationResult[];
  page: string | null;
  recovery: Recovery | null;
}

export interface RecoveryResult extends SearchHeading {
  kind: 'recovery';
  recovery: Recovery | null;
  page: string | null;
}

/** What a network with no storm does, each in a simulation of its own. */
export interface QuietFigures {
  /** Over all routers, with no event. */
  packetsPerSecond: number | null;
  /** Until routes are right again after the busiest link fails, without and with loss of carrier. */
  silentCutSeconds: number | null;
  cutSeconds: number | null;
  /** Until every router has 100 new external routes. */
  floodSeconds: number | null;
}

export interface Remedy {
  /** Each can be given to `--set`. */
  sets: string[];
  /** The same changes on all routers, which passed too. */
  everywhere: string[];
  /** `routers` or `links` is there if it is not for all. */
  changes: { ospf: Record<string, unknown>; routers?: string[]; links?: string[] }[];
  /** Of the first scenario that failed, with its own seed. */
  metrics: Metrics;
  folder: string | null;
  /** Runs with seeds that the search had not seen, all of which passed; and the failing scenarios `without` it. */
  confirmed: { seeds: number[]; runs: number; without: { runs: number; passed: number } };
  price: { before: QuietFigures; after: QuietFigures };
  /** What it costs that a quiet network does not show. */
  caveats: string[];
  /** With `--for`: the lines, and the routers that get them. */
  config?: { routers: string[]; lines: string[] }[];
}

export interface AdviseResult extends SearchHeading {
  kind: 'advise';
  for: PeerKind | null;
  budget: number;
  scenarios: { name: string; broken: ExpectationResult[]; recovery: Recovery | null }[];
  /** The keys under `ospf` that were tried, and the most that were changed together. */
  tried: { settings: string[]; atOnce: number };
  /** Cheapest first. */
  remedies: Remedy[];
}

export type SearchResult = SurveyResult | HuntResult | ShrinkResult | RecoveryResult | AdviseResult;
