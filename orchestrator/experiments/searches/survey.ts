/** Fails each link, LAN or router in turn, and ranks the failures. */

import { InputError } from '../../errors.js';
import { whyUnmeasurable } from '../../model/measurable.js';
import { harmOf } from '../../model/harm.js';
import { METRIC_NAMES } from '../../model/metrics.js';
import type { MetricName } from '../../model/metrics.js';
import { longestDeadMs } from '../../model/run-length.js';
import type { Failure, Sufferer, SurveyResult } from '../../model/searches.js';
import { formatDuration } from '../../schema/fields/quantities.js';
import type { RawObject } from '../../schema/raw.js';
import { MOST_RUNS, checkCount } from '../series/cases.js';
import { chosen, timeOf } from './flags.js';
import { Graph } from './graph.js';
import type { Part } from './graph.js';
import { isCollapse, recoveryOf } from './recovery.js';
import { needed, unlessStopped, withSearch } from './search.js';
import type { Attempt, Outcome, Search, SearchOptions } from './search.js';
import { addingEvents, checkSize, openSubject } from './subject.js';
import type { Subject } from './subject.js';

export interface SurveyOptions extends SearchOptions {
  /** `links` includes LANs. By default that alone. */
  fail?: readonly ('links' | 'lans' | 'routers')[];
  /** Carrier stays, so that only a timer can notice. */
  silent?: boolean;
  /** By default `prefixOutageSeconds`. */
  by?: MetricName;
  /** Names or globs. */
  only?: readonly string[];
  /** When each fails, by default at "0s"; and for how long, by default for good. */
  at?: string;
  for?: string;
  /** How many of the worst keep all their files and get a report. 5. */
  keep?: number;
}

interface Rules {
  silent: boolean;
  by: MetricName;
  atMs: number;
  forMs: number | null;
  keep: number;
}

const HOLD_DOWN_MS = 10_000;

const IS_AMONG = {
  links: ({ kind }: Part) => kind === 'link',
  lans: ({ isLan }: Part) => isLan,
  routers: ({ kind }: Part) => kind === 'router',
};

function changesFor(
  subject: Subject,
  graph: Graph,
  vertex: number,
  { silent, atMs, forMs }: Rules,
): RawObject {
  const { kind, name } = graph.parts[vertex];
  const event = (type: string, keys: RawObject): RawObject => ({
    at: formatDuration(atMs),
    type,
    ...keys,
    ...(forMs !== null && { for: formatDuration(forMs) }),
  });
  const hasNeighbor = graph.neighbors[vertex].some((next) => graph.neighbors[next].length > 1);
  const events =
    kind === 'link'
      ? [event('link-down', { links: [name], silent })]
      : [
          event('router-down', { routers: [name] }),
          ...(hasNeighbor && !silent ? [event('partition', { routers: [name] })] : []),
        ];
  return addingEvents(subject, events, atMs + (forMs ?? 0));
}

interface Row {
  vertex: number;
  cutsOff: number[];
  /** The run's fixed length, if it is given one. */
  durationMs: number | null;
  outcome: Outcome;
}

function worstFirst(rows: Row[], by: MetricName): Row[] {
  const harm = ({ outcome: { trial } }: Row, metric: MetricName): number =>
    trial.metrics && trial.status !== 'error' ? harmOf(metric, trial.metrics[metric]) : -Infinity;
  const compare = (a: Row, b: Row, metric: MetricName): number =>
    Number(harm(b, metric) > harm(a, metric)) - Number(harm(b, metric) < harm(a, metric));
  return rows.sort((a, b) => compare(a, b, by) || compare(a, b, 'prefixOutageSeconds'));
}

function failureOf(graph: Graph, { vertex, outcome, cutsOff }: Row, baseline: Outcome): Failure {
  const { status, durationSeconds, metrics, folder, page } = outcome.trial;
  const { kind, name } = graph.parts[vertex];
  const isolates = (metrics?.peakRoutersIsolated ?? 0) > (baseline.trial.metrics?.peakRoutersIsolated ?? 0);
  return {
    [kind]: name,
    status,
    durationSeconds,
    metrics,
    cutsOff: cutsOff.map((router) => graph.parts[router].name),
    singlePointOfFailure: cutsOff.length > 0 || isolates,
    folder,
    ...(page && { page }),
  };
}

function sufferersOf(graph: Graph, rows: readonly Row[], baseline: Outcome): Sufferer[] {
  const all = graph.parts
    .slice(0, graph.routers)
    .map(({ name }) => ({ router: name, prefixOutageSeconds: 0, adjacencyLosses: 0, timesCutOff: 0 }));
  for (const { vertex, outcome, cutsOff } of rows) {
    for (const router of cutsOff) all[router].timesCutOff++;
    for (const total of ['prefixOutageSeconds', 'adjacencyLosses'] as const) {
      outcome.strain?.[total].forEach((value, router) => {
        if (router !== vertex)
          all[router][total] += Math.max(value - (baseline.strain?.[total][router] ?? 0), 0);
      });
    }
  }
  return all
    .filter((each) => each.prefixOutageSeconds + each.adjacencyLosses + each.timesCutOff > 0)
    .map((each) => ({ ...each, prefixOutageSeconds: Math.round(1e6 * each.prefixOutageSeconds) / 1e6 }))
    .sort((a, b) => b.prefixOutageSeconds - a.prefixOutageSeconds || b.adjacencyLosses - a.adjacencyLosses);
}

function networkOf({ plan }: Subject, graph: Graph): SurveyResult['network'] {
  return {
    routers: plan.routers.map(({ name, position }) => ({ name, position })),
    links: graph.parts.slice(graph.routers).map(({ name, index }) => ({
      name,
      medium: plan.links[index].medium,
      routers: graph.neighbors[graph.routers + index],
    })),
  };
}

/**
 * An outage that is never mended counts until its run ends, so runs that have one are all given this length. It leaves
 * time for a failure to be noticed, for LSAs that are held down, and for a dead interval of quiet.
 */
function commonLengthMs({ plan }: Subject, { trial }: Outcome, { atMs, forMs }: Rules): number {
  const lastMs = Math.max(1000 * (trial.durationSeconds ?? 0), atMs + (forMs ?? 0));
  return 1000 * Math.ceil((lastMs + 2 * longestDeadMs(plan.routers) + HOLD_DOWN_MS) / 1000);
}

/** The length that a run should have had, which is the one that it had unless it must be made again. */
function properLengthMs({ plan }: Subject, { outcome, durationMs }: Row, commonMs: number): number | null {
  const { trial, strain, result } = outcome;
  if (plan.durationMs !== null || !result) return durationMs;
  if (durationMs === null)
    return strain?.outageLasts &&
      trial.endedBy === 'converged' &&
      1000 * (trial.durationSeconds ?? 0) < commonMs
      ? commonMs
      : null;
  const lastActionMs = Math.max(
    plan.actions.at(-1)?.atMs ?? 0,
    ...result.events.map((each) => 1000 * each.atSeconds),
  );
  const quietFromMs = lastActionMs + 1000 * (trial.metrics?.convergenceSeconds ?? Infinity);
  return quietFromMs + longestDeadMs(plan.routers) <= durationMs ? durationMs : null;
}

async function surveyAll(
  search: Search,
  graph: Graph,
  vertices: number[],
  rules: Rules,
): Promise<SurveyResult> {
  const { subject } = search;
  type Planned = Omit<Row, 'outcome'>;
  const changesOf = ({ vertex, durationMs }: Planned): RawObject => ({
    ...changesFor(subject, graph, vertex, rules),
    ...(durationMs !== null && { duration: formatDuration(durationMs) }),
  });
  const attemptOf = (row: Planned): Attempt => {
    const { kind, name } = graph.parts[row.vertex];
    return {
      stage: 'survey',
      tried: `${kind} ${name}`,
      label: `${kind}=${name}`,
      ...search.withEvents(changesOf(row)),
    };
  };
  const byVertex = new Map<number, Row>();
  const runAll = (planned: Planned[]): Promise<unknown> =>
    search.all(planned, attemptOf, (row, outcome) => byVertex.set(row.vertex, { ...row, outcome }));
  const found: { baseline?: Outcome; recovery: SurveyResult['recovery']; commonMs?: number } = {
    recovery: null,
  };
  search.expect(vertices.length + 1);
  await unlessStopped(async () => {
    const given = { stage: 'given', tried: 'no failure', label: 'baseline', ...search.withEvents({}) };
    const baseline = (found.baseline = needed(await search.run(given)));
    if (baseline.trial.durationSeconds === null) {
      throw new InputError(
        'The network never converges after its start, so no failure can be tried. `stormlab run` says why.',
      );
    }
    const commonMs = (found.commonMs = commonLengthMs(subject, baseline, rules));
    await runAll(
      vertices.map((vertex) => {
        const cutsOff = graph.cutOffBy(vertex);
        const willLast = rules.forMs === null && (graph.isRouter(vertex) || cutsOff.length > 0);
        const isFixed =
          willLast && subject.plan.durationMs === null && baseline.trial.endedBy === 'converged';
        return { vertex, cutsOff, durationMs: isFixed ? commonMs : null };
      }),
    );
    const again = [...byVertex.values()].flatMap((row) => {
      const durationMs = properLengthMs(subject, row, commonMs);
      return durationMs === row.durationMs ? [] : { ...row, durationMs };
    });
    search.expect(again.length);
    await runAll(again);
  });
  const rows = worstFirst([...byVertex.values()], rules.by);
  await unlessStopped(async () => {
    for (const row of rows.slice(0, rules.keep))
      if (row.outcome.trial.status !== 'error') await search.show(attemptOf(row));
    const collapses = rows.filter(({ outcome }) => isCollapse(outcome.trial));
    const worst = collapses.find(({ outcome }) => !outcome.trial.metrics?.converged) ?? collapses.at(0);
    if (!worst) return;
    const { trial } = worst.outcome;
    const recovery = await recoveryOf(search, subject, { ...subject.scenario, ...changesOf(worst) }, trial);
    found.recovery = { of: trial.values.tried, ...recovery };
  });
  const { baseline, recovery } = found;
  if (baseline?.trial.status === 'failed')
    search.notes.push('The scenario breaks its "expect" with no failure added.');
  if (subject.scenario.events.some(({ type }) => type === 'link-up' || type === 'router-up'))
    search.notes.push('A link-up or router-up of the scenario also ends the failure of what it names.');
  const failed = rows.some(({ outcome }) => outcome.trial.status === 'failed');
  return {
    kind: 'survey',
    by: rules.by,
    silent: rules.silent,
    baseline: baseline?.trial.metrics ?? null,
    lastingSeconds: rows.some(({ durationMs }) => durationMs !== null) ? (found.commonMs ?? 0) / 1000 : null,
    planned: vertices.length,
    failures: baseline ? rows.map((row) => failureOf(graph, row, baseline)) : [],
    sufferers: baseline ? sufferersOf(graph, rows, baseline) : [],
    recovery,
    network: networkOf(subject, graph),
    ...search.heading(failed ? 'failed' : 'passed'),
  };
}

export async function survey(
  given: string | object,
  options: SurveyOptions = {},
): Promise<{ result: SurveyResult; folder: string }> {
  const { fail = ['links'], silent = false, only = [], keep = 5 } = options;
  const kinds = fail.map((each) => chosen('--fail', each, ['links', 'lans', 'routers'] as const));
  checkCount('keep', keep, 0, MOST_RUNS);
  const rules: Rules = {
    silent,
    by: chosen('--by', options.by ?? 'prefixOutageSeconds', METRIC_NAMES),
    atMs: timeOf('--at', options.at ?? '0s'),
    forMs: options.for === undefined ? null : timeOf('--for', options.for, 1),
    keep,
  };
  const subject = await openSubject(given, options, { maySkipStart: true });
  const { plan, scenario, loader, runtime } = subject;
  const unknown = whyUnmeasurable(rules.by, plan);
  if (unknown) throw new InputError(`--by ${rules.by}: this network cannot give that metric: ${unknown}.`);
  if (plan.durationMs !== null && rules.atMs >= plan.durationMs)
    throw new InputError(`--at: the "duration" ends the run at ${formatDuration(plan.durationMs)}.`);
  const graph = new Graph(subject);
  const what = kinds.join(' and ').replace('lans', 'LANs');
  const all = [...graph.parts.keys()].filter((each) =>
    kinds.some((kind) => IS_AMONG[kind](graph.parts[each])),
  );
  if (all.length === 0) throw new InputError(`--fail: the network has no ${what}.`);
  const vertices = graph.matching(only, all, what);
  const typical = loader.derived({ ...scenario, ...changesFor(subject, graph, vertices[0], rules) });
  checkSize(runtime, typical.plan, vertices.length, options, 'Choose fewer with --only.');
  return withSearch<SurveyResult>(
    {
      kind: 'survey',
      subjects: [subject],
      given: [given],
      request: [vertices, rules],
      useful: vertices.length,
    },
    options,
    (search) => surveyAll(search, graph, vertices, rules),
  );
}
