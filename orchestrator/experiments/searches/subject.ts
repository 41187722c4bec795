/** The scenario that a search is about, checked before anything runs. */

import { availableParallelism } from 'node:os';
import { InputError } from '../../errors.js';
import type { Plan } from '../../model/plan.js';
import { isPeer } from '../../model/router-kinds/index.js';
import { SIMULATOR, inVirtualTime, runtimeNote } from '../../model/runtimes.js';
import { applySet, replacedSets } from '../../planner/sets.js';
import { roughly } from '../../report/time-left.js';
import { chooseRuntime } from '../../runtimes/index.js';
import type { Runtime } from '../../runtimes/runtime.js';
import { formatDuration } from '../../schema/fields/quantities.js';
import { counted, formatCount } from '../../schema/limits.js';
import type { RawObject } from '../../schema/raw.js';
import { MOST_RUNS, checkCount, loaderOf } from '../series/cases.js';
import type { Loader } from '../series/cases.js';
import { askedRuntime } from '../series/open.js';
import type { RunnerOptions } from '../series/options.js';
import { editableOf } from './editable.js';
import type { Editable } from './editable.js';

const MOST_SECONDS = 24 * 3600;
/** From this many routers on, a start takes far longer than a fault. */
const ROUTERS_TO_SKIP_START = 100;

export interface Subject {
  scenario: Editable;
  /** Of `scenario`. */
  plan: Plan;
  /** Loads the scenario as it was given, or with `derived` one that was made from `scenario`. */
  loader: Loader;
  /** The `--set` flags, which `scenario` has had. */
  sets: readonly string[];
  runtime: Runtime;
}

export interface Demands {
  /** The command, if it needs an `expect`, and what it needs that for. */
  expect?: string;
  /** Whether a large network that names no `coldStart` may skip its start. */
  maySkipStart?: boolean;
}

export async function openSubject(
  given: string | object,
  options: RunnerOptions,
  demands: Demands,
): Promise<Subject> {
  const { sets = [], seed, onNote } = options;
  if (options.jobs !== undefined) checkCount('jobs', options.jobs, 1, 1024);
  const loader = loaderOf(given, {}, options.trust);
  const { plan, resolved, warnings } = loader(sets, seed);
  if (demands.expect && plan.expectations.length === 0) {
    throw new InputError(
      `${typeof given === 'string' ? given : 'The scenario'} has no "expect", so ${demands.expect}. ` +
        'Add one, or give one here, as with --set expect.adjacencyLosses=0.',
    );
  }
  const asked = askedRuntime(plan, options);
  const simulated = asked === null && !plan.routers.some(({ kind }) => isPeer(kind));
  const { runtime, reason } = await chooseRuntime(simulated ? SIMULATOR : asked);
  await runtime.check(plan);

  const written = structuredClone(loader.written);
  for (const set of [...sets, ...(seed === undefined ? [] : [`seed=${seed}`])]) applySet(written, set);
  const scenario = editableOf(loader.derived, resolved, written);
  const skips =
    demands.maySkipStart &&
    written.coldStart === undefined &&
    inVirtualTime(runtime.name) &&
    plan.routers.length >= ROUTERS_TO_SKIP_START &&
    !plan.expectations.some(({ metric }) => metric === 'coldStartSeconds');
  if (skips) scenario.coldStart = 'skip';
  for (const warning of [...replacedSets(sets), ...warnings]) onNote?.(`Warning: ${warning}`);
  onNote?.(runtimeNote(runtime.name, simulated ? 'the default for a search' : reason, plan.coldStart));
  if (skips) onNote?.('The network is large, so each run skips its start. --set coldStart=full keeps it.');
  return { scenario, plan: loader.derived(scenario).plan, loader, sets, runtime };
}

/** Refuses a search that could not finish. `plan` is that of a typical run, and `advice` ends the message. */
export function checkSize(
  runtime: Runtime,
  plan: Plan,
  runs: number,
  { jobs, on }: RunnerOptions,
  advice: string,
): void {
  if (runs > MOST_RUNS) {
    throw new InputError(
      `This would take ${counted(runs, 'run')}, and the limit is ${formatCount(MOST_RUNS)}. ${advice}`,
    );
  }
  if (on === 'swarm') return;
  const simulated = inVirtualTime(runtime.name);
  const slots = simulated ? Math.min(jobs ?? Infinity, availableParallelism()) : 1;
  const seconds = (runs * runtime.estimate(plan).seconds) / slots;
  if (seconds <= MOST_SECONDS) return;
  const cheaper = !simulated
    ? '--runtime sim'
    : plan.coldStart === 'skip'
      ? '--on swarm'
      : '--set coldStart=skip or --on swarm';
  throw new InputError(
    `${counted(runs, 'run')} in ${runtime.name} would take about ${roughly(seconds)} here, and the limit is ` +
      `${roughly(MOST_SECONDS)}. ${advice} Or use ${cheaper}.`,
  );
}

/**
 * The keys that change when events are added, of which the last acts at `endMs`. A timeout that was written moves with
 * the last action, so that the network has as long to converge as it had.
 */
export function addingEvents({ scenario, plan }: Subject, events: RawObject[], endMs: number): RawObject {
  const laterMs = Math.max(endMs - (plan.actions.at(-1)?.atMs ?? 0), 0);
  return {
    events: [...scenario.events, ...events],
    ...(scenario.timeout !== undefined && { timeout: formatDuration(plan.timeoutMs + laterMs) }),
  };
}
