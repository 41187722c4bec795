/** What a series of runs takes and gives: the options of `sweep` and `threshold`, and the shapes of their files. */

import type { MetricName, Metrics } from '../../model/metric-names.js';
import type { Ending, RunStatus } from '../../model/result.js';
import type { RuntimeName } from '../../model/plan.js';
import type { Dispatcher } from './job.js';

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

export interface SeriesOptions {
  /** Every combination of these is a case. */
  vary?: Record<string, readonly unknown[]>;
  /** Each case is run with this many seeds, counting up from `seed` or from the scenario's own. */
  repeat?: number;
  seed?: number;
  /** Each `path=value`, for all cases. */
  sets?: readonly string[];
  /** Lets the scenario run the code that it names. */
  trust?: boolean;
  runtime?: RuntimeName;
  /** How many `sim` runs at once. By default one for each core. */
  jobs?: number;
  /** By default a folder under runs/. Runs that it already holds are not made again. */
  out?: string;
  /** Discard what `out` holds of an earlier series. */
  force?: boolean;
  /** Ends the series with what it has so far, as `interrupted`. */
  signal?: AbortSignal;
  /** `swarm` makes the runs, which are then simulations, as a Swarm job. By default `local`. */
  on?: 'local' | 'swarm';
  /** Makes the runs, in place of `on`. */
  dispatcher?: Dispatcher;
  /** Tells of the result. If it rejects with a `MachineError`, the folder records that. */
  summarise?(result: SweepResult | ThresholdResult, folder: string): Promise<void>;
  onProgress?(progress: SeriesProgress): void;
  /** Warnings about the scenario, the choice of runtime and the like, for people. */
  onNote?(note: string): void;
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
  /** `failed` is for a sweep in which an expectation failed; `error`, where a run could not be made. */
  status: RunStatus;
  /** What could not be written at the end, and why. */
  message?: string;
  /** The paths that were varied. */
  vary: string[];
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
  notes: string[];
}

export interface ThresholdResult extends SeriesResult {
  kind: 'threshold';
  /** Every value of the search is a number of this `unit`. */
  search: { path: string; from: number; to: number; unit: string; step: number; precision: number };
  survive: Survival;
  earlyStop: EarlyStop;
  thresholds: Threshold[];
  runs: Trial[];
}
