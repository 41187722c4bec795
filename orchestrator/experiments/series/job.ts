/** One run of a series, and the interface to wherever it is made. Jobs and outcomes are plain data. */

import type { Observer } from '../../metrics/observer.js';
import type { Explanation } from '../../model/losses.js';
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
  /** Asks for no rows, log or frames. */
  brief?: boolean;
}

/** How hard each router was pressed, and what it suffered. Each list is by router, with 0 for what is not known. */
export interface Strain {
  /** The longest silence of a neighbour that it kept: 0 at the Hello interval, and 1 at the dead interval. */
  silence: number[];
  /** Its deepest input queue, as a share of the room. */
  queue: number[];
  adjacencyLosses: number[];
  prefixOutageSeconds: number[];
  /** Whether some prefix was still out when the run ended. */
  outageLasts: boolean;
}

export interface JobOutcome {
  result: RunResult;
  replay: Replay;
  /** Absent where the job is brief. */
  explanation?: Explanation;
  rows: TimelineRow[];
  /** The lines of events.ndjson. */
  log: string[];
  strain: Strain;
}

export interface Dispatcher {
  /** How many jobs it is given at once. */
  readonly slots: number;
  /** A rejection fails only this run. */
  run(job: Job, signal: AbortSignal): Promise<JobOutcome>;
}

/** A kept start takes nearly as much memory again as its simulation. */
const MOST_BYTES_SHARED = 1e9;

const MOST_REASONS_BRIEF = 10;

let latest: { digest: string; shared: SharedStart } | undefined;

function sharedStartFor(digest: string): SharedStart {
  if (latest?.digest !== digest) latest = { digest, shared: new SharedStart() };
  return latest.shared;
}

function strainOf(
  { routers }: Plan,
  { byRouter }: RunResult,
  { loads }: Observer,
  rows: readonly TimelineRow[],
): Strain {
  const [before, last] = rows.slice(-2).map(({ prefixOutageSeconds }) => prefixOutageSeconds ?? 0);
  const share = (value: number): number => Math.round(1000 * value) / 1000;
  return {
    silence: loads.map(({ status }) => share(status?.peakSilence ?? 0)),
    queue: loads.map(({ peakQueueDepth }, router) =>
      share(peakQueueDepth / routers[router].config.settings.inputQueue),
    ),
    adjacencyLosses: byRouter.map(({ adjacencyLosses }) => adjacencyLosses ?? 0),
    prefixOutageSeconds: byRouter.map(({ prefixOutageSeconds }) => prefixOutageSeconds ?? 0),
    outageLasts: last > before,
  };
}

/** Reads and writes no file. */
export async function runJob(
  { plan, stop, start, brief }: Job,
  runtime: Runtime = simulator,
  signal?: AbortSignal,
): Promise<JobOutcome> {
  const rows: TimelineRow[] = [];
  const log: string[] = [];
  const { result, replay, explanation, observer } = await runPlan(plan, {
    runtime,
    signal,
    sharedStart:
      start && (runtime.heapBytes?.(plan) ?? Infinity) < MOST_BYTES_SHARED
        ? sharedStartFor(start)
        : undefined,
    stopEarly: stopRule(plan, stop),
    onRow(row) {
      if (rows.push(row) > 2 && brief) rows.shift();
    },
    onLog: brief ? undefined : (entry) => log.push(`${JSON.stringify(entry)}\n`),
  });
  const strain = strainOf(plan, result, observer, rows);
  if (!brief) return { result, replay, explanation, rows, log, strain };
  return {
    result: { ...result, byRouter: [], notConverged: result.notConverged.slice(0, MOST_REASONS_BRIEF) },
    replay: { ...replay, routers: [], links: [], frames: [] },
    rows: [],
    log,
    strain,
  };
}
