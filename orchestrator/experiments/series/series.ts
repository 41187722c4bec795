/** What `sweep` and `threshold` share: checking every case first, making or finding each run, and progress. */

import pMap from 'p-map';
import { InputError } from '../../errors.js';
import { checkWritable } from '../../files/write.js';
import { seriesJunit } from '../../report/series-junit.js';
import { statusFile } from '../publish.js';
import type { RunStatus } from '../../model/result.js';
import { chooseRuntime } from '../../runtimes/index.js';
import type { Runtime } from '../../runtimes/runtime.js';
import type { Plan, RuntimeName } from '../../model/plan.js';
import { runtimeNote } from '../../model/runtimes.js';
import { casesOf, checkCount, loadersOf, shownVariants } from './cases.js';
import { labelOf } from '../../model/series-labels.js';
import type { Case, Loader } from './cases.js';
import { parseSet } from '../../planner/sets.js';
import { listed } from '../../schema/wording.js';
import { digestOf } from './folder.js';
import type { StopRules } from './hopeless.js';
import { askedRuntime, withRunner } from './open.js';
import { DuplicateCases, checkOverlaps, checkSeeds } from './overlaps.js';
import type { FlaggedSet } from './overlaps.js';
import { SERIES_VERSION } from '../../model/series.js';
import type { SeriesOptions } from './options.js';
import type { RunRecord, SeriesResult, SweepResult, ThresholdResult, Values } from '../../model/series.js';
import type { Runner } from './runner.js';
import { tablesOf } from './tables.js';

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

/** By the names of the scenarios. */
type Loaders = ReadonlyMap<string, Loader>;

const loaderFor = (loaders: Loaders, { values }: Case): Loader =>
  loaders.get(values.scenario as string) ?? [...loaders.values()][0];

export class Series {
  constructor(
    readonly name: string,
    readonly seededCases: readonly SeededCase[],
    private readonly loaders: Loaders,
    private readonly runner: Runner,
    private readonly options: SeriesOptions,
  ) {}

  /** Does the work of every case and seed, as many at once as the dispatcher takes. First seeds go first. */
  async each<Result>(runsEach: number, work: (seededCase: SeededCase) => Promise<Result>): Promise<Result[]> {
    for (const seededCase of this.seededCases) this.expect(seededCase, runsEach);
    this.runner.reportProgress();
    const repeat = this.options.repeat ?? 1;
    const order = [...this.seededCases.keys()].sort((a, b) => (a % repeat) - (b % repeat));
    const results = new Array<Result>(order.length);
    const workOn = async (index: number): Promise<void> => {
      results[index] = await work(this.seededCases[index]);
      this.expect(this.seededCases[index], 0);
    };
    await pMap(order, workOn, { concurrency: this.runner.slots });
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
    this.runner.expect(seededCase, runs);
  }

  /** Never rejects: a run that cannot be made is a record of that. Null if the series was interrupted. */
  async run(
    seededCase: SeededCase,
    more: Case | null,
    stop: (plan: Plan) => StopRules,
  ): Promise<RunRecord | null> {
    const { seed, runtime } = seededCase;
    const values = { ...seededCase.values, ...more?.values };
    const made = await this.runner.run({
      load: () => loaderFor(this.loaders, seededCase)([...seededCase.sets, ...(more?.sets ?? [])], seed),
      values,
      seed,
      runtime,
      stop,
      label: labelOf({ ...values, seed }).replaceAll(' ', ''),
      key: values,
    });
    if (made) this.runner.tell(seededCase, made.record);
    return made?.record ?? null;
  }

  heading(runs: readonly RunRecord[], whole: boolean, otherwise: RunStatus): SeriesResult {
    const { variants = [] } = this.options;
    const broken = runs.some(({ status }) => status === 'error');
    return {
      version: SERIES_VERSION,
      name: this.name,
      status: !whole && this.runner.signal.aborted ? 'interrupted' : broken ? 'error' : otherwise,
      vary: Object.keys(this.seededCases[0].values),
      ...(variants.length > 0 && { variants: shownVariants(variants) }),
      repeat: this.options.repeat ?? 1,
    };
  }
}

const flagged = (flag: FlaggedSet['flag'], sets: readonly string[]): FlaggedSet[] =>
  sets.map((set) => ({ flag, set }));

/** Throws an `InputError` before anything runs if any case is wrong. */
async function seededCasesOf(
  loaders: Loaders,
  { searched, check }: SeriesSpec,
  options: SeriesOptions,
): Promise<{ seededCases: SeededCase[]; name: string; digest: string }> {
  const seededCases: SeededCase[] = [];
  const notes = new Set<string>();
  const runtimes = new Map<string | null, Runtime>();
  const duplicates = new DuplicateCases();
  const firstSeeds = new Map([...loaders.values()].map((load): [Loader, number[]] => [load, []]));
  let [name, digest] = ['', ''];
  for (const each of casesOf(options, [...loaders.keys()])) {
    const load = loaderFor(loaders, each);
    const variant = options.variants?.find(({ name: own }) => own === each.values.variant);
    const given = [
      ...flagged('--set', options.sets ?? []),
      ...flagged('--variant', variant?.sets ?? []),
      ...flagged('--vary', each.sets),
    ];
    const sets = given.map(({ set }) => set);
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
    const asked = askedRuntime(plan, options);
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
    firstSeeds.get(load)?.push(plan.seed);
    const digests = loaded.map((probe) => digestOf(probe.plan, runtime));
    if (searched && new Set(digests).size === 1)
      notes.add(
        `Warning: both ends of --search ${searched.path} give the same run. Another setting may take precedence.`,
      );
    duplicates.add(digests.join(), each.values);
    digest = digestOf(digest, digests[0]);
  }
  if (loaders.size > 1) name = listed([...loaders.keys()], 3);
  for (const seeds of firstSeeds.values()) checkSeeds(seeds, options.repeat ?? 1);
  if (duplicates.warning) notes.add(`Warning: ${duplicates.warning}`);
  for (const note of notes) options.onNote?.(note);
  return { seededCases, name, digest };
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
  for (const set of shownVariants(options.variants ?? []).flatMap(({ sets }) => sets)) {
    const path = parseSet(set).steps.join('.');
    if ((path === 'seed' || path === 'runtime') && options[path] !== undefined)
      throw new InputError(`--variant ${path} and --${path} cannot both be given.`);
    if (!Object.hasOwn(flags, path)) flags[path] = '--variant';
  }
  const { junit } = options;
  if (junit !== undefined)
    for (const each of [scenario].flat()) checkWritable(junit, typeof each === 'string' ? each : '');
  const loaders = loadersOf(Array.isArray(scenario) ? scenario : [scenario], flags, options.trust);
  const { seededCases, name, digest } = await seededCasesOf(loaders, spec, options);
  return withRunner<Result>(
    {
      name: `${name}-${kind}`,
      identity: {
        kind,
        subject: digestOf(
          kind,
          ...[...loaders.values()].map(({ written }) => written),
          options.sets,
          searched?.path,
        ),
        request: digestOf(kind, digest, seededCases, spec.request),
      },
      runtimes: seededCases.map(({ runtime }) => runtime),
      useful: seededCases.length,
      tables: tablesOf,
      outputs: (result, folder) => [
        ...(junit === undefined ? [] : [statusFile(junit, () => seriesJunit(result))]),
        { write: () => options.summarise?.(result, folder) },
      ],
    },
    options,
    (runner) => work(new Series(name, seededCases, loaders, runner, options)),
  );
}
