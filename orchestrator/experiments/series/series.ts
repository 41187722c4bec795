/** What `sweep` and `threshold` share: checking every case first, making or finding each run, and progress. */

import { setMaxListeners } from 'node:events';
import pMap from 'p-map';
import { InputError } from '../../errors.js';
import type { RunResult, RunStatus } from '../../model/result.js';
import { chooseRuntime } from '../../runtimes/index.js';
import type { Runtime } from '../../runtimes/runtime.js';
import type { Plan, RuntimeName } from '../../model/plan.js';
import { SIMULATOR, runtimeNote } from '../../model/runtimes.js';
import { safeFileName } from '../../files/file-names.js';
import { startOf } from '../shared-start.js';
import { casesOf, checkCount, loaderOf } from './cases.js';
import { labelOf } from '../../model/series-labels.js';
import type { Case, Loader } from './cases.js';
import { SeriesFolder, digestOf } from './folder.js';
import type { StopRules } from './hopeless.js';
import type { Dispatcher } from './job.js';
import { withLocalDispatcher } from './local.js';
import { DuplicateCases, checkOverlaps, checkSeeds } from './overlaps.js';
import type { FlaggedSet } from './overlaps.js';
import { SERIES_VERSION } from '../../model/series.js';
import type { SeriesOptions } from './options.js';
import type { RunRecord, SeriesResult, SweepResult, ThresholdResult, Values } from '../../model/series.js';
import { withRemoteDispatcher } from './remote.js';

/** One case with one seed. */
export interface SeededCase extends Case {
  seed: number;
  runtime: RuntimeName;
}

export interface SeriesSpec {
  kind: 'sweep' | 'threshold';
  /** The path that is searched, with the values at which each case is checked before anything runs. */
  searched?: { path: string; texts: string[] };
  /** All else that tells this command from another. */
  request?: unknown;
  check?(plan: Plan): void;
}

function digestsOf(plan: Plan): { start: string; whole: string } {
  const start = digestOf(startOf(plan));
  return { start, whole: digestOf(start, { ...plan, routers: null, links: null }) };
}

export class Series {
  private done = 0;
  private made = 0;
  private readonly startMs = performance.now();
  private readonly signal: AbortSignal;
  /** How many runs each case and seed is still expected to need. */
  private readonly runsLeft = new Map<SeededCase, number>();

  constructor(
    readonly name: string,
    readonly seededCases: readonly SeededCase[],
    readonly folder: SeriesFolder,
    private readonly load: Loader,
    private readonly dispatcher: Dispatcher,
    private readonly options: SeriesOptions,
  ) {
    this.signal = AbortSignal.any(options.signal ? [options.signal] : []);
    setMaxListeners(0, this.signal);
  }

  /** Does the work of every case and seed, as many at once as the dispatcher takes. First seeds go first. */
  async each<Result>(runsEach: number, work: (seededCase: SeededCase) => Promise<Result>): Promise<Result[]> {
    for (const seededCase of this.seededCases) this.expect(seededCase, runsEach);
    this.reportProgress();
    const repeat = this.options.repeat ?? 1;
    const order = [...this.seededCases.keys()].sort((a, b) => (a % repeat) - (b % repeat));
    const results = new Array<Result>(order.length);
    const workOn = async (index: number): Promise<void> => {
      results[index] = await work(this.seededCases[index]);
      this.expect(this.seededCases[index], 0);
    };
    await pMap(order, workOn, { concurrency: this.dispatcher.slots });
    return results;
  }

  /** Sums up what `each` gave, a case at a time. */
  byCase<Result, Summary>(
    results: Result[],
    summarise: (values: Values, results: Result[]) => Summary,
  ): Summary[] {
    const repeat = this.options.repeat ?? 1;
    return this.seededCases.flatMap(({ values }, index) =>
      index % repeat === 0 ? [summarise(values, results.slice(index, index + repeat))] : [],
    );
  }

  /** Counts the run that is about to be made. */
  expect(seededCase: SeededCase, runs: number): void {
    this.runsLeft.set(seededCase, runs);
  }

  /** Never rejects: a run that cannot be made is a record of that. Null if the series was interrupted. */
  async run(
    seededCase: SeededCase,
    more: Case | null,
    stop: (plan: Plan) => StopRules,
  ): Promise<RunRecord | null> {
    const { seed, runtime } = seededCase;
    const values = { ...seededCase.values, ...more?.values };
    let record: RunRecord;
    if (this.signal.aborted) return null;
    try {
      const { plan, resolved } = this.load([...seededCase.sets, ...(more?.sets ?? [])], seed);
      const label = safeFileName(
        labelOf({ ...values, seed })
          .replaceAll(' ', '')
          .slice(-60),
      );
      const { start, whole } = digestsOf(plan);
      const folder = `runs/${label}-${digestOf(whole, runtime, stop(plan), values)}`;
      let result: RunResult | null = this.folder.finishedRun(folder);
      if (!result) {
        const outcome = await this.dispatcher.run({ plan, runtime, stop: stop(plan), start }, this.signal);
        this.folder.keepRun(folder, { plan, resolved }, outcome);
        this.made++;
        result = outcome.result;
      }
      const { status, endedBy, message, durationSeconds, metrics, fidelity } = result;
      if (status === 'interrupted') return null;
      record = {
        values,
        seed,
        runtime,
        status,
        endedBy,
        ...(message && { message }),
        durationSeconds,
        metrics,
        trustworthy: fidelity.trustworthy,
        warnings: fidelity.warnings,
        folder,
      };
    } catch (error) {
      if (this.signal.aborted) return null;
      const message = error instanceof Error ? error.message : String(error);
      const nothing = {
        durationSeconds: null,
        metrics: null,
        trustworthy: false,
        warnings: [],
        folder: null,
      };
      record = { values, seed, runtime, status: 'error', endedBy: 'error', message, ...nothing };
    }
    this.done++;
    this.expect(seededCase, Math.max((this.runsLeft.get(seededCase) ?? 0) - 1, 0));
    this.reportProgress(record);
    return record;
  }

  heading(runs: readonly RunRecord[], whole: boolean, otherwise: RunStatus): SeriesResult {
    const broken = runs.some(({ status }) => status === 'error');
    return {
      version: SERIES_VERSION,
      name: this.name,
      status: !whole && this.signal.aborted ? 'interrupted' : broken ? 'error' : otherwise,
      vary: Object.keys(this.options.vary ?? {}),
      repeat: this.options.repeat ?? 1,
    };
  }

  private reportProgress(run?: RunRecord): void {
    const left = [...this.runsLeft.values()].reduce((sum, runs) => sum + runs, 0);
    const secondsEach = (performance.now() - this.startMs) / 1000 / this.made;
    const remainingSeconds = this.made > 0 ? left * secondsEach : null;
    this.options.onProgress?.({ done: this.done, total: this.done + left, remainingSeconds, run });
  }
}

const flagged = (flag: FlaggedSet['flag'], sets: readonly string[]): FlaggedSet[] =>
  sets.map((set) => ({ flag, set }));

/** Throws an `InputError` before anything runs if any case is wrong. */
async function seededCasesOf(
  load: Loader,
  { searched, check }: SeriesSpec,
  options: SeriesOptions,
): Promise<{ seededCases: SeededCase[]; name: string; digest: string }> {
  const seededCases: SeededCase[] = [];
  const notes = new Set<string>();
  const runtimes = new Map<string | null, Runtime>();
  const duplicates = new DuplicateCases();
  const firstSeeds: number[] = [];
  let [name, digest] = ['', ''];
  for (const each of casesOf(options)) {
    const sets = [...(options.sets ?? []), ...each.sets];
    const given = [...flagged('--set', options.sets ?? []), ...flagged('--vary', each.sets)];
    const probes = searched?.texts.map((text) => [
      ...given,
      ...flagged('--search', [`${searched.path}=${text}`]),
    ]) ?? [given];
    for (const warning of probes.flatMap(checkOverlaps)) notes.add(`Warning: ${warning}`);
    const loaded = probes.map((probe) =>
      load(
        probe.map(({ set }) => set),
        options.seed,
      ),
    );
    const [{ plan, warnings }] = loaded;
    check?.(plan);
    for (const warning of warnings) notes.add(`Warning: ${warning}`);
    const asked = options.runtime ?? plan.runtime ?? (options.on === 'swarm' ? SIMULATOR : null);
    if (options.on === 'swarm' && asked !== SIMULATOR) {
      throw new InputError(
        `--on swarm shares out simulations, but the runtime is ${asked}. Add --runtime sim; or, to spread ` +
          "each run's real routers over the swarm, give --runtime swarm without --on.",
      );
    }
    let chosen = runtimes.get(asked);
    if (!chosen) {
      const choice = await chooseRuntime(asked);
      runtimes.set(asked, (chosen = choice.runtime));
      notes.add(runtimeNote(chosen.name, choice.reason, plan.coldStart));
    }
    // A case that this machine has no room for gets a row that says so, and the others still run.
    await chosen.check(plan).catch((error: unknown) => {
      if (error instanceof InputError) throw error;
    });
    const runtime = chosen.name;
    for (let turn = 0; turn < (options.repeat ?? 1); turn++)
      seededCases.push({ values: each.values, sets, seed: (plan.seed + turn) % 2 ** 32, runtime });
    name ||= plan.name;
    firstSeeds.push(plan.seed);
    const digests = loaded.map((probe) => digestOf(probe.plan, runtime));
    if (searched && new Set(digests).size === 1)
      notes.add(
        `Warning: both ends of --search ${searched.path} give the same run. Another setting may take precedence.`,
      );
    duplicates.add(digests.join(), each.values);
    digest = digestOf(digest, digests[0]);
  }
  checkSeeds(firstSeeds, options.repeat ?? 1);
  if (duplicates.warning) notes.add(`Warning: ${duplicates.warning}`);
  for (const note of notes) options.onNote?.(note);
  return { seededCases, name, digest };
}

async function withDispatcher<Result>(
  seededCases: readonly SeededCase[],
  options: SeriesOptions,
  work: (dispatcher: Dispatcher) => Promise<Result>,
): Promise<Result> {
  if (options.dispatcher) return work(options.dispatcher);
  if (options.on === 'swarm') return withRemoteDispatcher({ ...options, useful: seededCases.length }, work);
  const runtimes = seededCases.map(({ runtime }) => runtime);
  return withLocalDispatcher(runtimes, options.jobs, work);
}

export async function withSeries<Result extends SweepResult | ThresholdResult>(
  scenario: string | object,
  spec: SeriesSpec,
  options: SeriesOptions,
  work: (series: Series) => Promise<Result>,
): Promise<{ result: Result; folder: string }> {
  const { kind, searched } = spec;
  const flags = Object.fromEntries(Object.keys(options.vary ?? {}).map((path) => [path, '--vary']));
  if (searched && Object.hasOwn(flags, searched.path))
    throw new InputError(`${searched.path} is given to both --search and --vary.`);
  if (searched) flags[searched.path] = '--search';
  for (const [given, flag] of Object.entries(flags)) {
    if (given.includes('=')) throw new InputError(`${flag} ${given.split('=')[0]}: a path cannot hold "=".`);
    const path = given.trim();
    if ((path === 'seed' || path === 'runtime') && options[path] !== undefined)
      throw new InputError(`${flag} ${path} and --${path} cannot both be given.`);
    if (path === 'seed' && flag === '--search')
      throw new InputError('--search cannot take seed, since a search holds its seed fixed. Use --repeat.');
  }
  if (options.jobs !== undefined) checkCount('jobs', options.jobs, 1, 1024);
  const load = loaderOf(scenario, flags, options.trust);
  const { seededCases, name, digest } = await seededCasesOf(load, spec, options);
  const identity = {
    subject: digestOf(kind, load.written, options.sets, searched?.path),
    request: digestOf(kind, digest, seededCases, spec.request),
  };
  const folder = new SeriesFolder(`${name}-${kind}`, identity, options);
  const start = (dispatcher: Dispatcher): Promise<Result> =>
    work(new Series(name, seededCases, folder, load, dispatcher, options));
  try {
    options.onNote?.(`Writing to ${folder.path}`);
    const result = await withDispatcher(seededCases, options, start);
    await folder.finish(result, [{ write: () => options.summarise?.(result, folder.path) }]);
    return { result, folder: folder.path };
  } finally {
    folder.close();
  }
}
