/** One run of a series, and the interface to wherever it is made. Jobs and outcomes are plain data. */

import type { Replay, RunResult, TimelineRow } from '../../model/result.js';
import { simulator } from '../../runtimes/simulator.js';
import type { Runtime } from '../../runtimes/runtime.js';
import type { Plan, RuntimeName } from '../../model/plan.js';
import { runPlan } from '../run-plan.js';
import { SharedStart } from '../shared-start.js';
import { stopRule } from './hopeless.js';
import type { StopRules } from './hopeless.js';

export interface Job {
  plan: Plan;
  runtime: RuntimeName;
  stop: StopRules;
  /** A digest of the plan's `startOf`. Simulations that follow one another with the same one share their start. */
  start?: string;
}

export interface JobOutcome {
  result: RunResult;
  replay: Replay;
  rows: TimelineRow[];
  /** The lines of events.ndjson. */
  log: string[];
}

export interface Dispatcher {
  /** How many jobs it is given at once. */
  readonly slots: number;
  /** A rejection fails only this run. */
  run(job: Job, signal: AbortSignal): Promise<JobOutcome>;
}

/** A kept start takes nearly as much memory again as its simulation. */
const MOST_BYTES_SHARED = 1e9;

let latest: { digest: string; shared: SharedStart } | undefined;

function sharedStartFor(digest: string): SharedStart {
  if (latest?.digest !== digest) latest = { digest, shared: new SharedStart() };
  return latest.shared;
}

/** Reads and writes no file. */
export async function runJob(
  { plan, stop, start }: Job,
  runtime: Runtime = simulator,
  signal?: AbortSignal,
): Promise<JobOutcome> {
  const rows: TimelineRow[] = [];
  const log: string[] = [];
  const { result, replay } = await runPlan(plan, {
    runtime,
    signal,
    sharedStart:
      start && (runtime.heapBytes?.(plan) ?? Infinity) < MOST_BYTES_SHARED
        ? sharedStartFor(start)
        : undefined,
    stopEarly: stopRule(plan, stop),
    onRow: (row) => rows.push(row),
    onLog: (entry) => log.push(`${JSON.stringify(entry)}\n`),
  });
  return { result, replay, rows, log };
}
