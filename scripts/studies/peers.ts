/** The threshold of FRR, BIRD and our router on one network at one CPU share, and how each fails. */

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { estimate } from '../../orchestrator/experiments/series/statistics.js';
import { threshold } from '../../orchestrator/experiments/threshold.js';
import type { MetricName } from '../../orchestrator/model/metrics.js';
import type { LogEntry, RunResult } from '../../orchestrator/model/result.js';
import { ROUTER_KINDS } from '../../orchestrator/model/router-kinds/index.js';
import type { RouterKind } from '../../orchestrator/model/router-kinds/index.js';
import type { Search, Threshold, Trial } from '../../orchestrator/model/series.js';
import { publishTable, runFolder, scenarioFile, shown } from './publish.js';
import type { StudyOptions } from './publish.js';

const PAGE = 'study-peers.md';
const SEARCH = { path: 'events.0.count', from: 1000, to: 100_000, precision: 0.15 };

interface Run {
  count: number;
  result: RunResult;
  firstLoss: LogEntry | undefined;
}

interface Finding {
  title: string;
  found: Threshold;
  trials: Trial[];
  /** For each seed, the runs on the two sides of its threshold. */
  survivors: Run[];
  failures: Run[];
}

function readRun(folder: string, count: number): Run {
  const read = (name: string): string => readFileSync(join(folder, name), 'utf8');
  const log = read('events.ndjson').split('\n').filter(Boolean);
  return {
    count,
    result: JSON.parse(read('result.json')) as RunResult,
    firstLoss: log.map((line) => JSON.parse(line) as LogEntry).find(({ loss }) => loss),
  };
}

async function search(kind: RouterKind, options: StudyOptions): Promise<Finding> {
  const { result, folder } = await threshold(scenarioFile('studies/peers'), {
    ...options,
    sets: [`defaults.router.kind=${kind}`, ...options.sets],
    search: SEARCH,
    survive: 'expect',
    earlyStop: 'trusted',
    checks: 0,
    out: runFolder(`peers-${kind}`),
  });
  const [found] = result.thresholds;
  const runsAt = (side: keyof Pick<Search, 'survived' | 'failed'>): Run[] =>
    found.searches.flatMap((each) => {
      const trial = result.runs.findLast(({ seed, value }) => seed === each.seed && value === each[side]);
      return trial?.folder ? readRun(join(folder, trial.folder), trial.value) : [];
    });
  const [survivors, failures] = [runsAt('survived'), runsAt('failed')];
  const version = [...survivors, ...failures].at(0)?.result.environment[kind];
  const title = [ROUTER_KINDS[kind].title, version].filter(Boolean).join(' ');
  return { title, found, trials: result.runs, survivors, failures };
}

function medianOf(runs: Run[], valueOf: (run: Run) => number | null): string {
  const values = runs.flatMap((run) => valueOf(run) ?? []);
  return values.length > 0 ? shown(estimate(values).median) : '';
}

const metric = (name: Exclude<MetricName, 'converged'>) => (run: Run) => run.result.metrics[name];

/** Of the routers under test, which follow the source. */
function microsecondsPerLsa({ count, result }: Run): number {
  const tested = result.byRouter.slice(1);
  return (1e6 * tested.reduce((sum, { cpuSeconds }) => sum + (cpuSeconds ?? 0), 0)) / tested.length / count;
}

function howItFails({ firstLoss, result }: Run): string {
  if (!firstLoss) return 'not converged in time';
  const after = shown(firstLoss.seconds - result.events[0].atSeconds);
  return `${firstLoss.router} drops ${firstLoss.neighbor} after ${after} s (${firstLoss.cause})`;
}

const bound = (value: number | null): string => (value === null ? 'outside the range' : shown(value));

/** The three searches run side by side, and so meet the same host. Their `cpu` limits add up to 0.6 of a core. */
export async function peers(options: StudyOptions): Promise<void> {
  const kinds = Object.keys(ROUTER_KINDS) as RouterKind[];
  const findings = await Promise.all(kinds.map((kind) => search(kind, options)));
  const publish = (name: string, rows: Record<string, (finding: Finding) => string>): void => {
    const body = Object.entries(rows).map(([label, cellOf]) => [label, ...findings.map(cellOf)]);
    publishTable(PAGE, name, [['', ...findings.map(({ title }) => title)], ...body], options);
  };
  publish('thresholds', {
    'Threshold, median (externals)': ({ found }) => bound(found.median),
    'Interval, and its confidence': ({ found: { low, high, confidence } }) =>
      `${bound(low)} to ${bound(high)}, ${shown(100 * confidence)}%`,
    'By seed: survived, failed': ({ found }) =>
      found.searches.map(({ survived, failed }) => `${bound(survived)}, ${bound(failed)}`).join('<br>'),
    'Runs that `fidelity` flags': ({ trials }) =>
      `${trials.filter(({ trustworthy }) => !trustworthy).length} of ${trials.length}`,
  });
  publish('failures', {
    'Last survivor: convergence (s)': ({ survivors }) => medianOf(survivors, metric('convergenceSeconds')),
    'Longest flooding delay (s)': ({ survivors }) => medianOf(survivors, metric('floodingDelayMaxSeconds')),
    Retransmissions: ({ survivors }) => medianOf(survivors, metric('retransmissions')),
    'Packets dropped': ({ survivors }) => medianOf(survivors, metric('packetsDropped')),
    'CPU per external per router (µs)': ({ survivors }) => medianOf(survivors, microsecondsPerLsa),
    'First failure, by seed': ({ failures }) => failures.map(howItFails).join('<br>'),
    'Packets dropped by then': ({ failures }) => medianOf(failures, metric('packetsDropped')),
  });
}
