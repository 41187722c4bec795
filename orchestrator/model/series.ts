/** What a series of runs gives: the files of `sweep` and `threshold`, and their progress. */

import type { MetricName, Metrics } from './metrics.js';
import type { RuntimeName } from './plan.js';
import type { Ending, ExpectationResult, RunResult, RunStatus } from './result.js';

export const SERIES_VERSION = 1;

/** The settings that tell one case from another, by path. */
export type Values = Record<string, unknown>;

export interface SeriesProgress {
  done: number;
  /** For a search, an estimate. */
  total: number;
  remainingSeconds: number | null;
  /** The run that has just ended, if that is the news. */
  run?: RunRecord;
}

export interface RunRecord {
  values: Values;
  seed: number;
  runtime: RuntimeName;
  status: RunStatus;
  endedBy: Ending;
  message?: string;
  durationSeconds: number | null;
  /** Null if the run could not be made. */
  metrics: Metrics | null;
  trustworthy: boolean;
  warnings: string[];
  /** From the series' own folder. */
  folder: string | null;
  /** How many events its scenario has, and the expectations that failed. Absent if the run could not be made. */
  events?: number;
  broken?: ExpectationResult[];
}

export const detailsOf = ({ events, expectations }: RunResult): Pick<RunRecord, 'events' | 'broken'> => ({
  events: events.length,
  broken: expectations.filter(({ held }) => !held),
});

/** A name for some settings. */
export interface Variant {
  name: string;
  /** Each `path=value`. */
  sets: readonly string[];
}

/** A median, and an interval that holds the true median with this probability. Null is beyond measure. */
export interface Estimate {
  median: number | null;
  low: number | null;
  high: number | null;
  confidence: number;
}

export interface SeriesResult {
  version: typeof SERIES_VERSION;
  name: string;
  /** `failed` is for a sweep in which an expectation failed, or a threshold short of its floor; `error`, where a run could not be made. */
  status: RunStatus;
  /** What could not be written at the end, and why. */
  message?: string;
  /** The paths that were varied, after `scenario` where there were several and `variant` where there were any. */
  vary: string[];
  variants?: Variant[];
  repeat: number;
}

export interface SweepCase {
  values: Values;
  /** How many ran to their end, and how many of those converged and met every expectation. */
  runs: number;
  converged: number;
  passed: number;
  metrics: Record<Exclude<MetricName, 'converged'>, Estimate>;
}

export interface SweepResult extends SeriesResult {
  kind: 'sweep';
  cases: SweepCase[];
  runs: RunRecord[];
}

export type Survival = 'converged' | 'expect' | 'settled';

/** Whether hopeless runs are ended early, and if so whether the one that bounds the threshold is run out. */
export type EarlyStop = 'confirmed' | 'trusted' | 'never';

export interface Trial extends RunRecord {
  value: number;
  /** Null if the run could not be made. */
  survived: boolean | null;
}

export interface Search {
  seed: number;
  outcome: 'found' | 'all-survive' | 'none-survive' | 'unfinished';
  /** The mildest value that failed, and the harshest before it that survived. */
  survived: number | null;
  failed: number | null;
  /** False if something harsher than `failed` survived. */
  monotonic: boolean;
}

export interface Threshold extends Estimate {
  values: Values;
  /** One for each seed; null where the range holds no threshold. */
  samples: (number | null)[];
  searches: Search[];
  /** Only where there is a floor. Null if a search is unfinished. */
  reachesFloor?: boolean | null;
  notes: string[];
}

export interface ThresholdResult extends SeriesResult {
  kind: 'threshold';
  /** Every value of the search is a number of this `unit`. */
  search: { path: string; from: number; to: number; unit: string; step: number; precision: number };
  survive: Survival;
  earlyStop: EarlyStop;
  /** In the search's unit. */
  floor?: number;
  thresholds: Threshold[];
  runs: Trial[];
}
