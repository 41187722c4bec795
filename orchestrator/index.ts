/** The package's API. Nothing else in it may be imported. */

import { runPlan } from './experiments/run-plan.js';
import { runToFolder } from './experiments/run-to-folder.js';
import { loaderOf } from './experiments/series/cases.js';
import { explain as explainOf } from './experiments/explain.js';
import type { SeriesOptions } from './experiments/series/options.js';
import type { SweepResult, ThresholdResult } from './model/series.js';
import { sweep as sweepOf } from './experiments/sweep.js';
import { threshold as thresholdOf } from './experiments/threshold.js';
import type { ThresholdOptions as AllThresholdOptions } from './experiments/threshold.js';
import { advise as adviseOf } from './experiments/searches/advise/advise.js';
import type { AdviseOptions as AllAdviseOptions } from './experiments/searches/advise/advise.js';
import { hunt as huntOf } from './experiments/searches/hunt/hunt.js';
import type { HuntOptions as AllHuntOptions } from './experiments/searches/hunt/hunt.js';
import { recovery as recoveryOf } from './experiments/searches/recovery.js';
import type { SearchOptions } from './experiments/searches/search.js';
import { shrink as shrinkOf } from './experiments/searches/shrink/shrink.js';
import type { ShrinkOptions as AllShrinkOptions } from './experiments/searches/shrink/shrink.js';
import { survey as surveyOf } from './experiments/searches/survey.js';
import type { SurveyOptions as AllSurveyOptions } from './experiments/searches/survey.js';
import type {
  AdviseResult,
  HuntResult,
  RecoveryResult,
  ShrinkResult,
  SurveyResult,
} from './model/searches.js';
import { InputError } from './errors.js';
import type { Explanation } from './model/losses.js';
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
export type { AdviseResult, HuntResult, RecoveryResult, ShrinkResult, SurveyResult };
export type { ExplainedLoss, Explanation, LossCause } from './model/losses.js';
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

type Offered<Options> = Omit<Options, 'dispatcher' | 'summarise'>;

export type SweepOptions = Offered<SeriesOptions>;
export type ThresholdOptions = Offered<AllThresholdOptions>;
export type SurveyOptions = Offered<AllSurveyOptions>;
export type HuntOptions = Offered<AllHuntOptions>;
export type ShrinkOptions = Offered<AllShrinkOptions>;
export type RecoveryOptions = Offered<SearchOptions>;
export type AdviseOptions = Offered<AllAdviseOptions>;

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

/** As `stormlab explain --json`, for a run folder. */
export async function explain(folder: string): Promise<Explanation> {
  return (await explainOf(folder)).explanation;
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

/** As `stormlab survey`. */
export async function survey(
  scenario: ScenarioSource,
  options: SurveyOptions = {},
): Promise<{ result: SurveyResult; folder: string }> {
  return surveyOf(...opened(scenario, options));
}

/** As `stormlab hunt`. */
export async function hunt(
  scenario: ScenarioSource,
  options: HuntOptions = {},
): Promise<{ result: HuntResult; folder: string }> {
  return huntOf(...opened(scenario, options));
}

/** As `stormlab shrink`. */
export async function shrink(
  scenario: ScenarioSource,
  options: ShrinkOptions = {},
): Promise<{ result: ShrinkResult; folder: string }> {
  return shrinkOf(...opened(scenario, options));
}

/** As `stormlab recovery`. */
export async function recovery(
  scenario: ScenarioSource,
  options: RecoveryOptions = {},
): Promise<{ result: RecoveryResult; folder: string }> {
  return recoveryOf(...opened(scenario, options));
}

/** As `stormlab advise`, for one scenario or a list. */
export async function advise(
  scenarios: ScenarioSource | readonly ScenarioSource[],
  options: AdviseOptions = {},
): Promise<{ result: AdviseResult; folder: string }> {
  const all = [scenarios].flat().map((scenario: ScenarioSource) => opened(scenario, options));
  return adviseOf(
    all.map(([given, { sets, seed, trust }]) => ({ given, sets, seed, trust })),
    options,
  );
}
