/** The options of a series. */

import type { RuntimeName } from '../../model/plan.js';
import type { SeriesProgress, SweepResult, ThresholdResult, Variant } from '../../model/series.js';
import type { Dispatcher } from './job.js';

/** Those of every kind. */
export interface RunnerOptions {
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
  onProgress?(progress: SeriesProgress): void;
  /** Warnings about the scenario, the choice of runtime and the like, for people. */
  onNote?(note: string): void;
}

export interface Summariser<Result> {
  /** Tells of the result. If it rejects with a `MachineError`, the folder records that. */
  summarise?(result: Result, folder: string): Promise<void>;
}

/** Those that `sweep` and `threshold` share. */
export interface SeriesOptions extends RunnerOptions, Summariser<SweepResult | ThresholdResult> {
  /** Every combination of these is a case. */
  vary?: Record<string, readonly unknown[]>;
  /** Each of these is tried with every combination, under its name. */
  variants?: readonly Variant[];
  /** Each case is run with this many seeds, counting up from `seed` or from the scenario's own. */
  repeat?: number;
  /** A file for the cases as JUnit XML. */
  junit?: string;
}
