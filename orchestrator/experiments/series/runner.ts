/** Makes the runs of a series, or finds them in its folder, and tells of the progress. */

import { setMaxListeners } from 'node:events';
import { safeFileName } from '../../files/file-names.js';
import type { Plan, RuntimeName } from '../../model/plan.js';
import type { RunResult } from '../../model/result.js';
import { detailsOf } from '../../model/series.js';
import type { RunRecord, Values } from '../../model/series.js';
import type { LoadedScenario } from '../../planner/load.js';
import type { RawObject } from '../../schema/raw.js';
import { startOf } from '../shared-start.js';
import { digestOf } from './folder.js';
import type { KeptRun, SeriesFolder } from './folder.js';
import type { StopRules } from './hopeless.js';
import type { Dispatcher, Strain } from './job.js';
import type { SeriesOptions } from './options.js';

export interface RunRequest {
  load(): Pick<LoadedScenario, 'plan' | 'resolved'>;
  values: Values;
  seed: number;
  runtime: RuntimeName;
  stop(plan: Plan): StopRules;
  /** Starts the name of its folder. Requests with one label, plan and `key` are one run. */
  label: string;
  key?: unknown;
  /** Keeps only the figures, and this scenario in place of the resolved one. */
  brief?: RawObject;
  /** The digest of the plan's `startOf`, where it is known. */
  start?: string;
}

export interface MadeRun {
  record: RunRecord;
  /** Null if the run could not be made. */
  result: RunResult | null;
  strain: Strain | null;
}

export const startDigestOf = (plan: Plan): string => digestOf(startOf(plan));

function recordOf({ values, seed, runtime }: RunRequest, result: RunResult, folder: string): RunRecord {
  const { status, endedBy, message, durationSeconds, metrics, fidelity } = result;
  return {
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
    ...detailsOf(result),
  };
}

function recordOfError({ values, seed, runtime }: RunRequest, error: unknown): RunRecord {
  return {
    values,
    seed,
    runtime,
    status: 'error',
    endedBy: 'error',
    message: error instanceof Error ? error.message : String(error),
    durationSeconds: null,
    metrics: null,
    trustworthy: false,
    warnings: [],
    folder: null,
  };
}

export class Runner {
  readonly signal: AbortSignal;
  private done = 0;
  private made = 0;
  private readonly startMs = performance.now();
  /** How many runs each part of the work is still expected to need. */
  private readonly runsLeft = new Map<object, number>();
  private readonly underWay = new Map<string, Promise<KeptRun>>();

  constructor(
    readonly folder: SeriesFolder,
    private readonly dispatcher: Dispatcher,
    private readonly options: Pick<SeriesOptions, 'signal' | 'onProgress'>,
  ) {
    this.signal = AbortSignal.any(options.signal ? [options.signal] : []);
    setMaxListeners(0, this.signal);
  }

  /** The most runs that may be asked for at once. */
  get slots(): number {
    return this.dispatcher.slots;
  }

  /** Counts the run that is about to be made. */
  expect(part: object, runs: number): void {
    this.runsLeft.set(part, runs);
  }

  /** Never rejects: a run that cannot be made is a record of that. Null if the series was interrupted. */
  async run(request: RunRequest): Promise<MadeRun | null> {
    if (this.signal.aborted) return null;
    try {
      const loaded = request.load();
      const { plan } = loaded;
      const start = request.start ?? startDigestOf(plan);
      const whole = digestOf(start, { ...plan, routers: null, links: null });
      const digest = digestOf(whole, request.runtime, request.stop(plan), request.key);
      const folder = `runs/${safeFileName(request.label.slice(-60))}-${digest}`;
      const { result, strain } = await (this.folder.finishedRun(folder, !request.brief) ??
        this.underWay.get(folder) ??
        this.make(folder, loaded, { ...request, start }));
      if (result.status === 'interrupted') return null;
      return { record: recordOf(request, result, folder), result, strain };
    } catch (error) {
      if (this.signal.aborted) return null;
      return { record: recordOfError(request, error), result: null, strain: null };
    }
  }

  /** Counts a run of that part of the work as done. */
  tell(part: object, run: RunRecord): void {
    this.done++;
    this.expect(part, Math.max((this.runsLeft.get(part) ?? 0) - 1, 0));
    this.reportProgress(run);
  }

  reportProgress(run?: RunRecord): void {
    const left = [...this.runsLeft.values()].reduce((sum, runs) => sum + runs, 0);
    const secondsEach = (performance.now() - this.startMs) / 1000 / this.made;
    const remainingSeconds = this.made > 0 ? left * secondsEach : null;
    this.options.onProgress?.({ done: this.done, total: this.done + left, remainingSeconds, run });
  }

  private make(
    folder: string,
    loaded: Pick<LoadedScenario, 'plan' | 'resolved'>,
    { runtime, stop, start, brief }: RunRequest,
  ): Promise<KeptRun> {
    const { plan } = loaded;
    const making = this.dispatcher
      .run({ plan, runtime, stop: stop(plan), start, ...(brief && { brief: true }) }, this.signal)
      .then((outcome) => {
        if (brief) this.folder.keepFigures(folder, brief, outcome);
        else this.folder.keepRun(folder, loaded, outcome);
        this.made++;
        return outcome;
      })
      .finally(() => this.underWay.delete(folder));
    this.underWay.set(folder, making);
    return making;
  }
}
