/** One run of a series, and the interface to wherever it is made. */

import type { RunResult } from '../../metrics/result.js';
import { chooseRuntime } from '../../runtimes/index.js';
import type { Plan, RuntimeName } from '../../scenario/plan.js';
import { runToFolder } from '../run-to-folder.js';
import { stopRule } from './hopeless.js';
import type { StopRules } from './hopeless.js';

/** Plain data. */
export interface Job {
  plan: Plan;
  resolved: unknown;
  runtime: RuntimeName;
  stop: StopRules;
  /** The run folder. */
  out: string;
}

export interface Dispatcher {
  /** How many jobs it is given at once. */
  readonly slots: number;
  /** Has `runJob` called somewhere, and leaves its files in `job.out`. A rejection fails only this run. */
  run(job: Job, signal: AbortSignal): Promise<RunResult>;
}

export async function runJob(job: Job, signal?: AbortSignal): Promise<RunResult> {
  const { runtime } = await chooseRuntime(job.runtime);
  const stopEarly = stopRule(job.plan, job.stop);
  const options = { runtime, signal, stopEarly, out: job.out, force: true, report: false };
  return (await runToFolder(job, options)).result;
}
