/** Whether a collapse outlasts its trigger: the trigger is withdrawn, and the network is watched. */

import { join } from 'node:path';
import type { Plan } from '../../model/plan.js';
import type { TimelineRow } from '../../model/result.js';
import { longestDeadMs } from '../../model/run-length.js';
import type { Recovery, RecoveryResult, SearchTrial } from '../../model/searches.js';
import { readTimeline } from '../../report/pages/stored.js';
import { duration, formatDuration } from '../../schema/fields/quantities.js';
import type { RawObject } from '../../schema/raw.js';
import { loadIfValid, without } from './editable.js';
import type { Editable, Load } from './editable.js';
import { needed, unlessStopped, withSearch } from './search.js';
import type { Search, SearchOptions } from './search.js';
import { checkSize, openSubject } from './subject.js';
import type { Subject } from './subject.js';

const LEAST_WATCH_MS = 600_000;
const WATCH_DEAD_INTERVALS = 20;
/** A backlog that has fallen below this share of what it was two quarters earlier may yet drain. */
const STEADY_SHARE = 0.8;

/** These end a trouble. To undo one would bring the trouble back. */
const RESTORING = ['link-up', 'router-up', 'withdraw-externals'];
/** These end by themselves, or have nothing to undo. */
const PASSING = ['flap', 'refresh', 'lsa-storm', 'rolling-restart', 'database-loss', 'router-id-change'];

/** It lost adjacencies that no event explains, or had not converged when its time ran out. */
export function isCollapse({ metrics, durationSeconds, status }: SearchTrial): boolean {
  if (!metrics || durationSeconds === null || status === 'error') return false;
  return (metrics.adjacencyLosses ?? 0) > 0 || !metrics.converged;
}

/** Every event that still holds at `atMs` is undone then. One that takes no `for` is left as it is. */
function withdrawn(load: Load, scenario: Editable, atMs: number, watchMs: number): Editable {
  const watched = { ...without(scenario, 'duration', 'expect'), timeout: formatDuration(atMs + watchMs) };
  const undone = (event: RawObject): RawObject => {
    const startMs = duration().read(event.at ?? 0);
    const lasts = !('for' in event) && ![...RESTORING, ...PASSING].includes(String(event.type));
    return lasts && startMs < atMs ? { ...event, for: formatDuration(atMs - startMs) } : event;
  };
  const all = { ...watched, events: scenario.events.map(undone) };
  if (loadIfValid(load, all)) return all;
  const takesFor = (event: RawObject): boolean =>
    loadIfValid(load, {
      ...watched,
      events: scenario.events.map((each) => (each === event ? undone(each) : each)),
    }) !== null;
  return { ...watched, events: scenario.events.map((event) => (takesFor(event) ? undone(event) : event)) };
}

/** Of a network that had not settled when the watch ended. */
export function judgeWatch(
  rows: readonly TimelineRow[],
  fromSeconds: number,
): Pick<Recovery, 'verdict' | 'watched'> {
  const seconds = (rows.at(-1)?.seconds ?? fromSeconds) - fromSeconds;
  const quarters = [1, 2, 3, 4].map((quarter) =>
    rows.filter((row) => Math.ceil((4 * (row.seconds - fromSeconds)) / seconds) === quarter),
  );
  const rise = (within: TimelineRow[], total: 'adjacencyLosses' | 'retransmissions'): number | null => {
    const [first, last] = [within.at(0)?.[total] ?? null, within.at(-1)?.[total] ?? null];
    return first === null || last === null ? null : last - first;
  };
  const mean = (within: TimelineRow[], of: (row: TimelineRow) => number): number =>
    within.reduce((sum, row) => sum + of(row), 0) / within.length;
  const isChurning = quarters.every(
    (within) => (rise(within, 'adjacencyLosses') ?? 0) + (rise(within, 'retransmissions') ?? 0) > 0,
  );
  const isSteady = [
    (row: TimelineRow) => (row.queuedPackets ?? 0) + (row.unacknowledged ?? 0) + (row.dispersion ?? 0),
    (row: TimelineRow) => row.adjacenciesExpected - (row.adjacenciesUp ?? row.adjacenciesExpected),
  ].every((backlog) => mean(quarters[3], backlog) >= STEADY_SHARE * mean(quarters[1], backlog));
  return {
    verdict: isChurning && isSteady ? 'sustains-itself' : 'undecided',
    watched: {
      seconds,
      adjacencyLosses: rise(quarters[3], 'adjacencyLosses'),
      retransmissions: rise(quarters[3], 'retransmissions'),
    },
  };
}

const watchMsOf = ({ routers }: Plan): number =>
  Math.max(LEAST_WATCH_MS, WATCH_DEAD_INTERVALS * longestDeadMs(routers));

/** `trial` is a run of `scenario` to its end. */
export async function recoveryOf(
  search: Search,
  { loader, runtime }: Subject,
  scenario: Editable,
  trial: SearchTrial,
): Promise<Recovery> {
  const load = loader.derived;
  const { metrics, endedBy, folder, durationSeconds } = trial;
  const plain = { withdrawnAtSeconds: null, recoverySeconds: null, watched: null, folder };
  if (!isCollapse(trial)) return { verdict: 'no-collapse', ...plain };
  if (endedBy === 'converged')
    return { verdict: 'recovers-unaided', ...plain, recoverySeconds: metrics?.convergenceSeconds ?? null };

  const { plan } = load(scenario);
  const lastMs = plan.actions.at(-1)?.atMs ?? 0;
  const atMs = 1000 * Math.ceil(Math.max(durationSeconds ?? 0, lastMs / 1000));
  const loaded = load(withdrawn(load, scenario, atMs, watchMsOf(plan)));
  search.expect(1);
  const tried = `the trigger withdrawn at ${formatDuration(atMs)}`;
  const { trial: after } = needed(
    await search.show({ stage: 'recovery', tried, loaded, label: 'recovery', runtime: runtime.name }),
  );
  const wasHeld = loaded.plan.actions.length > plan.actions.length;
  const withdrawnAtSeconds = wasHeld ? atMs / 1000 : null;
  const found = { ...plain, withdrawnAtSeconds, folder: after.folder };
  if (after.endedBy === 'converged') {
    const recoverySeconds = after.metrics?.convergenceSeconds ?? null;
    // With a `duration`, the first run may have been over the collapse long before its end.
    const wasOver = metrics?.converged && after.metrics?.adjacencyLosses === metrics.adjacencyLosses;
    if (endedBy === 'duration' && wasOver)
      return { verdict: 'recovers-unaided', ...plain, recoverySeconds: metrics.convergenceSeconds };
    return { ...found, verdict: wasHeld ? 'recovers-when-withdrawn' : 'recovers-unaided', recoverySeconds };
  }
  return { ...found, ...judgeWatch(readTimeline(join(search.folder, after.folder ?? '')), atMs / 1000) };
}

/** Runs the scenario, and if it collapses, says whether the collapse outlasts its trigger. */
export async function recovery(
  given: string | object,
  options: SearchOptions = {},
): Promise<{ result: RecoveryResult; folder: string }> {
  const subject = await openSubject(given, options, {});
  const { scenario, plan, loader, runtime } = subject;
  checkSize(runtime, plan, 2, options, 'Shorten the scenario.');
  const spec = { kind: 'recovery', subjects: [subject], given: [given], request: null, useful: 1 } as const;
  return withSearch<RecoveryResult>(spec, options, async (search) => {
    const found: Pick<RecoveryResult, 'recovery' | 'page'> = { recovery: null, page: null };
    await unlessStopped(async () => {
      search.expect(1);
      const loaded = loader.derived(scenario);
      const { trial } = needed(await search.show({ stage: 'given', tried: 'the scenario', loaded }));
      found.page = trial.page ?? null;
      found.recovery = await recoveryOf(search, subject, scenario, trial);
    });
    const staysDown = found.recovery?.watched;
    return { kind: 'recovery', ...found, ...search.heading(staysDown ? 'failed' : 'passed') };
  });
}
