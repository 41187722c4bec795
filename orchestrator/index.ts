/** The package's API. Nothing else in it may be imported. */

import { runPlan } from './experiments/run-plan.js';
import { runToFolder } from './experiments/run-to-folder.js';
import { loaderOf } from './experiments/series/cases.js';
import type { SeriesOptions } from './experiments/series/options.js';
import type { SweepResult, ThresholdResult } from './model/series.js';
import { sweep as sweepOf } from './experiments/sweep.js';
import { threshold as thresholdOf } from './experiments/threshold.js';
import type { ThresholdOptions as AllThresholdOptions } from './experiments/threshold.js';
import { InputError } from './errors.js';
import type { RunResult, TimelineRow } from './model/result.js';
import { chooseRuntime } from './runtimes/index.js';
import type { RuntimeName } from './model/plan.js';
import { sizeOfPlan } from './model/size.js';

export { defineMechanism } from '../router-image/mechanisms/define.js';
export type { Definition as Mechanism, Setting } from '../router-image/mechanisms/define.js';
export type {
  AreaView,
  Gate,
  Hooks,
  InterfaceView,
  LsaView,
  NeighborView,
  RouterView,
  ScopeView,
  TimerView,
} from '../router-image/ospf/hooks.js';
export { InputError, MachineError } from './errors.js';
export type { Estimate, RunRecord, SeriesProgress, SweepResult, ThresholdResult } from './model/series.js';
export type { MetricName, Metrics } from './model/metrics.js';
export type { RunResult, TimelineRow } from './model/result.js';
export type { RuntimeName } from './model/plan.js';

export interface LoadOptions {
  /** Each `path=value`, as for `--set`. */
  sets?: readonly string[];
  seed?: number;
  /** Lets the scenario run the code that it names, such as its `plugins`. */
  trust?: boolean;
}

/** A scenario that has been checked. */
export interface Scenario {
  readonly name: string;
  readonly routers: number;
  readonly links: number;
  readonly lans: number;
  readonly warnings: readonly string[];
  /** With every default and random choice filled in, as in a run folder's scenario.json. */
  readonly resolved: Readonly<Record<string, unknown>>;
}

/** A file's path, an object such as the file would hold, or what `load` gave. */
export type ScenarioSource = string | Scenario | object;

export interface RunOptions extends LoadOptions {
  runtime?: RuntimeName;
  /** The run folder. Without it nothing is written. */
  out?: string;
  /** These three are as the flags of `stormlab run`, and need `out`. */
  force?: boolean;
  routes?: boolean;
  capture?: boolean;
  /** Ends the run with what it has so far, as `interrupted`. */
  signal?: AbortSignal;
}

export type SweepOptions = Omit<SeriesOptions, 'dispatcher' | 'summarise'>;
export type ThresholdOptions = Omit<AllThresholdOptions, 'dispatcher' | 'summarise'>;

const origins = new WeakMap<object, [string | object, LoadOptions]>();

/** A loaded scenario goes back to what it was loaded from, so that any path can still be varied. */
function opened<Options extends LoadOptions>(
  scenario: ScenarioSource,
  options: Options,
): [string | object, Options] {
  const [source, earlier] = origins.get(scenario as object) ?? [scenario, {}];
  return [
    source,
    {
      ...options,
      seed: options.seed ?? earlier.seed,
      trust: options.trust ?? earlier.trust,
      sets: [...(earlier.sets ?? []), ...(options.sets ?? [])],
    },
  ];
}

/** Checks a scenario without running it. Throws an `InputError` that lists all that is wrong. */
export function load(scenario: ScenarioSource, options: LoadOptions = {}): Scenario {
  const [source, { sets = [], seed, trust }] = opened(scenario, options);
  const { plan, resolved, warnings } = loaderOf(source, {}, trust)(sets, seed);
  const loaded = { name: plan.name, ...sizeOfPlan(plan), warnings, resolved };
  origins.set(loaded, [structuredClone(source), { sets, seed, trust }]);
  return loaded;
}

/** Rejects only if the run cannot start. A collapse or a failed expectation is a result. */
export async function run(
  scenario: ScenarioSource,
  options: RunOptions = {},
): Promise<{ result: RunResult; timeline: TimelineRow[]; folder: string | null }> {
  const [source, { sets = [], seed, trust, out, force, routes, capture, signal }] = opened(scenario, options);
  if (out === undefined && (routes || capture))
    throw new InputError('"routes" and "capture" are files, so they need "out".');
  const loaded = loaderOf(source, {}, trust)(sets, seed);
  const { runtime } = await chooseRuntime(options.runtime ?? loaded.plan.runtime);
  const timeline: TimelineRow[] = [];
  const shared = { runtime, signal, onRow: (row: TimelineRow) => timeline.push(row) };
  if (out === undefined)
    return { result: (await runPlan(loaded.plan, shared)).result, timeline, folder: null };
  return { ...(await runToFolder(loaded, { ...shared, out, force, routes, capture })), timeline };
}

/** As `stormlab sweep`. */
export async function sweep(
  scenario: ScenarioSource,
  options: SweepOptions = {},
): Promise<{ result: SweepResult; folder: string }> {
  return sweepOf(...opened(scenario, options));
}

/** As `stormlab threshold`. */
export async function threshold(
  scenario: ScenarioSource,
  options: ThresholdOptions,
): Promise<{ result: ThresholdResult; folder: string }> {
  return thresholdOf(...opened(scenario, options));
}
