/** What the searches share: their runs, each counted once and in an order that no number of workers changes. */

import { existsSync } from 'node:fs';
import { join } from 'node:path';
import pMap from 'p-map';
import { checkWritable, writeWhole } from '../../files/write.js';
import type { Plan, RuntimeName } from '../../model/plan.js';
import type { RunStatus } from '../../model/result.js';
import { inVirtualTime } from '../../model/runtimes.js';
import type { SearchHeading, SearchResult, SearchTrial } from '../../model/searches.js';
import { SERIES_VERSION } from '../../model/series.js';
import type { LoadedScenario } from '../../planner/load.js';
import { searchJunit } from '../../report/searches/junit.js';
import { formatSeconds } from '../../report/verdict.js';
import { compactJson } from '../../schema/compact-json.js';
import type { RawObject } from '../../schema/raw.js';
import { reportBeside, statusFile } from '../publish.js';
import { digestOf } from '../series/folder.js';
import { NO_STOP } from '../series/hopeless.js';
import type { StopRules } from '../series/hopeless.js';
import { withRunner } from '../series/open.js';
import type { RunnerOptions, Summariser } from '../series/options.js';
import { startDigestOf } from '../series/runner.js';
import type { MadeRun, Runner } from '../series/runner.js';
import { readable } from './editable.js';
import type { Editable } from './editable.js';
import type { Subject } from './subject.js';
import { tablesOf } from './tables.js';

const BASE_FILE = 'base.json';

export interface SearchOptions extends RunnerOptions, Summariser<SearchResult> {
  /** A file for the findings as JUnit XML. */
  junit?: string;
}

export interface Attempt {
  stage: string;
  tried: string;
  loaded: Pick<LoadedScenario, 'plan' | 'resolved'>;
  /** What a run of which only the figures are kept has as its scenario. By default the resolved one. */
  file?: RawObject;
  stop?: StopRules;
  label?: string;
  start?: string;
  runtime?: RuntimeName;
}

export interface Outcome extends Omit<MadeRun, 'record'> {
  trial: SearchTrial;
}

/** Ends a search, or a stage of it, with what it has. */
export class Stopped extends Error {
  constructor(readonly why: 'interrupted' | 'budget' | 'error') {
    super(why);
  }
}

/** Gives the reason if `work` was stopped. */
export async function unlessStopped(work: () => Promise<unknown>): Promise<Stopped['why'] | null> {
  try {
    await work();
    return null;
  } catch (error) {
    if (error instanceof Stopped) return error.why;
    throw error;
  }
}

/** For a run that the search cannot go on without. */
export function needed<Made extends Outcome>(outcome: Made): Made {
  if (outcome.trial.status === 'error') throw new Stopped('error');
  return outcome;
}

export const eventLines = ({ events }: Plan): string[] =>
  events.map(({ atMs, description }) => `at ${formatSeconds(atMs / 1000)}, ${description}`);

export class Search {
  readonly trials: SearchTrial[] = [];
  readonly notes: string[] = [];
  private readonly byFolder = new Map<string, SearchTrial>();
  private readonly told = new Set<string>();
  private start: string | undefined;
  private interrupted = false;

  constructor(
    readonly subject: Subject,
    private readonly runner: Runner,
  ) {}

  get folder(): string {
    return this.runner.folder.path;
  }

  /** How many more runs it is likely to take. */
  expect(runs: number): void {
    this.runner.expect(this, runs);
  }

  /** Writes a scenario for people into the folder, and gives its path. */
  writeScenario(file: string, scenario: Editable): string {
    const path = join(this.folder, file);
    writeWhole(path, compactJson(readable(this.subject.loader.derived, scenario)));
    return path;
  }

  describe(scenario: Editable): string[] {
    return eventLines(this.subject.loader.derived(scenario).plan);
  }

  /** The subject with other events. Its runs share one start, and on the disk one copy of the network. */
  withEvents(changes: RawObject, loaded?: Attempt['loaded']): Pick<Attempt, 'loaded' | 'file' | 'start'> {
    const { scenario, plan, loader } = this.subject;
    if (this.start === undefined) this.writeScenario(BASE_FILE, scenario);
    this.start ??= startDigestOf(plan);
    return {
      loaded: loaded ?? loader.derived({ ...scenario, ...changes }),
      file: { extend: `../../${BASE_FILE}`, ...changes },
      start: this.start,
    };
  }

  async run(attempt: Attempt): Promise<Outcome> {
    return this.record(await this.make(attempt, false));
  }

  /** Keeps all of the run's files, and writes its report. */
  async show(attempt: Attempt): Promise<Outcome> {
    const outcome = this.record(await this.make(attempt, true));
    const { folder } = outcome.trial;
    if (folder === null) return outcome;
    const page = `${folder}/report.html`;
    if (!existsSync(join(this.folder, page)))
      await reportBeside(join(this.folder, folder, 'result.json')).write();
    outcome.trial.page = page;
    return outcome;
  }

  /** A run for each item. Even if the search is interrupted, `made` is told of each that had ended. */
  async all<Item>(
    items: readonly Item[],
    attemptOf: (item: Item) => Attempt,
    made?: (item: Item, outcome: Outcome) => void,
  ): Promise<Outcome[]> {
    const { signal, slots } = this.runner;
    const outcomes = await pMap(
      items,
      (item) => (signal.aborted ? null : this.make(attemptOf(item), false)),
      {
        concurrency: slots,
      },
    );
    const recorded = outcomes.map((outcome) => outcome && this.record(outcome));
    recorded.forEach((outcome, index) => outcome && made?.(items[index], outcome));
    return recorded.map((outcome) => outcome ?? this.record(null));
  }

  /** As `all`, with a null for each item that gives no attempt. */
  async some<Item>(
    items: readonly Item[],
    attemptOf: (item: Item) => Attempt | null,
  ): Promise<(Outcome | null)[]> {
    const makeAny = async (item: Item): Promise<Outcome | null | 'none'> => {
      const attempt = attemptOf(item);
      return attempt ? this.make(attempt, false) : 'none';
    };
    const outcomes = await pMap(items, makeAny, { concurrency: this.runner.slots });
    return outcomes.map((outcome) => (outcome === 'none' ? null : this.record(outcome)));
  }

  /**
   * The index of the first that `accepts` takes, or -1. A null is passed over. Later ones are run ahead on idle workers,
   * and are not counted unless they are reached. It stops once the search has `mostRuns`.
   */
  async first(
    attempts: Iterable<Attempt | null>,
    accepts: (outcome: Outcome) => boolean,
    mostRuns: number,
  ): Promise<number> {
    const waiting = attempts[Symbol.iterator]();
    for (let index = 0; ;) {
      const batch: [number, Attempt][] = [];
      while (batch.length < this.runner.slots) {
        const next = waiting.next();
        if (next.done) break;
        if (next.value) batch.push([index, next.value]);
        index++;
      }
      if (batch.length === 0) return -1;
      if (this.trials.length >= mostRuns) throw new Stopped('budget');
      const outcomes = await Promise.all(batch.map(([, attempt]) => this.make(attempt, false, false)));
      for (const [turn, outcome] of outcomes.entries()) {
        if (this.trials.length >= mostRuns) throw new Stopped('budget');
        if (accepts(this.record(outcome))) return batch[turn][0];
      }
    }
  }

  heading(otherwise: RunStatus): SearchHeading {
    const { trials, notes, subject } = this;
    const broken = trials.some(({ status }) => status === 'error');
    return {
      version: SERIES_VERSION,
      name: subject.plan.name,
      status: this.interrupted ? 'interrupted' : broken ? 'error' : otherwise,
      runtime: subject.runtime.name,
      seed: subject.plan.seed,
      runs: trials.length,
      notes,
      trials,
    };
  }

  private async make(attempt: Attempt, whole: boolean, tells = true): Promise<Outcome | null> {
    const { stage, tried, loaded, stop = NO_STOP, label = 'run', start } = attempt;
    const runtime = attempt.runtime ?? this.subject.runtime.name;
    const values = { stage, tried };
    // A real-time run cannot be made again, so all of it is kept.
    const brief = whole || !inVirtualTime(runtime) ? undefined : (attempt.file ?? loaded.resolved);
    const { seed } = loaded.plan;
    const request = { load: () => loaded, values, seed, runtime, stop: () => stop, label, brief, start };
    const made = await this.runner.run(request);
    if (!made) return null;
    const { record, result, strain } = made;
    const broken = record.status === 'failed' ? (result?.expectations.filter(({ held }) => !held) ?? []) : [];
    const trial = { ...record, values, broken };
    if (tells) this.tell(trial);
    return { trial, result, strain };
  }

  private tell(trial: SearchTrial): void {
    const key = trial.folder ?? JSON.stringify(trial.values);
    if (!this.told.has(key)) this.runner.tell(this, trial);
    this.told.add(key);
  }

  private record(outcome: Outcome | null): Outcome {
    if (!outcome) {
      this.interrupted = true;
      throw new Stopped('interrupted');
    }
    const { folder } = outcome.trial;
    const earlier = folder === null ? undefined : this.byFolder.get(folder);
    if (earlier) return { ...outcome, trial: earlier };
    if (folder !== null) this.byFolder.set(folder, outcome.trial);
    this.trials.push(outcome.trial);
    this.tell(outcome.trial);
    return outcome;
  }
}

export interface SearchSpec<Result extends SearchResult> {
  kind: Result['kind'];
  /** The first names the folder. */
  subjects: readonly Subject[];
  /** The files that it was given, which nothing may overwrite. */
  given: readonly (string | object)[];
  /** All else that tells this command from another. */
  request: unknown;
  /** The most runs that can be under way at once. */
  useful: number;
}

export function withSearch<Result extends SearchResult>(
  { kind, subjects, given, request, useful }: SearchSpec<Result>,
  options: SearchOptions,
  work: (search: Search) => Promise<Result>,
): Promise<{ result: Result; folder: string }> {
  const { junit } = options;
  if (junit !== undefined)
    for (const each of given) checkWritable(junit, typeof each === 'string' ? each : '');
  const runtimes = subjects.map(({ runtime }) => runtime.name);
  const scenarios = subjects.map(({ scenario }) => scenario);
  return withRunner<Result>(
    {
      name: `${subjects[0].plan.name}-${kind}`,
      identity: {
        kind,
        subject: digestOf(kind, scenarios),
        request: digestOf(kind, scenarios, runtimes, request),
      },
      runtimes,
      useful,
      tables: tablesOf,
      outputs: (result, folder) => [
        ...(junit === undefined ? [] : [statusFile(junit, () => searchJunit(result))]),
        { write: () => options.summarise?.(result, folder) },
      ],
    },
    options,
    (runner) => work(new Search(subjects[0], runner)),
  );
}
