/** Study 1: the largest storm from which the network recovers. Its runs are kept, so that it can be resumed. */

import { availableParallelism } from 'node:os';
import * as Plot from '@observablehq/plot';
import pMap from 'p-map';
import type { RunRecord, Threshold, ThresholdResult } from '../../orchestrator/model/series.js';
import { sweep } from '../../orchestrator/experiments/sweep.js';
import { threshold } from '../../orchestrator/experiments/threshold.js';
import { COLOURS, INK, svgOf } from '../../orchestrator/report/figure.js';
import { publishFigure, publishTable, runFolder, scenarioFile, shown } from './publish.js';
import type { StudyOptions } from './publish.js';

const OSPF = 'defaults.router.ospf';
/** A run that has lost a fifth of the 1,200 adjacencies counts as a collapse, and ends there. */
const RECOVERS = 'expect={"converged":true,"adjacencyLosses":{"max":240}}';
/** Three halvings bring a range of this ratio to the precision. */
const SPAN = 2.1;
const PRECISION = 0.1;
const SMALLEST = 10;
const LARGEST = 20_000;
/** The storm that is given longer, as a multiple of the threshold without back-off. */
const BEYOND = 1.5;

const CASES = [
  { file: 'threshold-te', label: 'TE LSAs, T = 1 ms', published: [150, 190, 250] },
  { file: 'threshold-external', label: 'externals, T = 1 ms', published: [185, 215, 285] },
  { file: 'threshold-fast-cpu', label: 'TE LSAs, T = 0.5 ms', published: [320, 375, 580] },
];

/** The first three are the published columns. Each search starts from `near`, a multiple of one of those. */
const REMEDIES = [
  { name: 'none', label: 'no priority', keys: [], near: [1, 0] },
  { name: 'hello', label: 'Hello', keys: ['packetPriority=hello'], near: [1, 1] },
  { name: 'hello-ack', label: 'Hello and ack', keys: ['packetPriority=hello-ack'], near: [1, 2] },
  {
    name: 'backoff',
    label: 'that with back-off',
    keys: ['packetPriority=hello-ack', 'retransmitBackoff=true'],
    near: [1.25, 2],
  },
  { name: 'liveness', label: 'any-packet liveness', keys: ['anyPacketLiveness=true'], near: [1, 1] },
];

const setsOf = ({ keys }: (typeof REMEDIES)[number]): string[] => keys.map((key) => `${OSPF}.${key}`);

/** Any-packet liveness is tried in the first case alone. */
const remediesOf = (each: (typeof CASES)[number]): typeof REMEDIES =>
  each === CASES[0] ? REMEDIES : REMEDIES.slice(0, -1);

/** A range that holds no median is moved along, until one does. */
async function search(
  { file, published }: (typeof CASES)[number],
  remedy: (typeof REMEDIES)[number],
  options: StudyOptions,
): Promise<ThresholdResult> {
  const within = async (from: number, to: number): Promise<ThresholdResult> => {
    const { result } = await threshold(scenarioFile(`studies/${file}`), {
      ...options,
      sets: [RECOVERS, ...options.sets, ...setsOf(remedy)],
      search: { path: 'events.0.count', from: String(from), to: String(to), precision: PRECISION },
      survive: 'settled',
      checks: 0,
      jobs: 1,
      out: runFolder(`${file}-${remedy.name}`),
    });
    const [{ median, searches }] = result.thresholds;
    if (median !== null) return result;
    const most = (outcome: string): boolean =>
      2 * searches.filter((each) => each.outcome === outcome).length >= searches.length;
    if (most('all-survive') && to < LARGEST) return within(to, Math.round(to * SPAN));
    return most('none-survive') && from > SMALLEST ? within(Math.round(from / SPAN), from) : result;
  };
  const [multiple, column] = remedy.near;
  const from = Math.round(multiple * published[column]);
  return within(from, Math.round(from * SPAN));
}

function cell({ median, samples }: Threshold, published: number | undefined): string {
  const ours = `**${median === null ? 'out of range' : shown(median)}** (${samples.map((each) => each ?? '–').join(', ')})`;
  return published === undefined ? ours : `${ours}; published ${published}`;
}

/** The most adjacencies lost under Hello priority, in the run just above each seed's threshold. */
function lostAboveThreshold({ thresholds: [{ searches }], runs }: ThresholdResult): string {
  const above = runs.filter((run) =>
    searches.some(({ seed, failed }) => run.seed === seed && run.value === failed),
  );
  return above.length > 0
    ? shown(Math.max(...above.map(({ metrics }) => metrics?.adjacencyLosses ?? 0)))
    : '–';
}

/** The cut-off ends back-off's slow recoveries, so these runs of the first case are given longer. */
async function beyondTheCutOff(base: number, options: StudyOptions): Promise<void> {
  const count = Math.round(BEYOND * base);
  const rows = [['remedy', 'storm', 'converged (s)', 'and quiet (s)', 'adjacencies lost']];
  for (const remedy of REMEDIES.slice(2, 4)) {
    const { result } = await sweep(scenarioFile(`studies/${CASES[0].file}`), {
      ...options,
      sets: [...options.sets, ...setsOf(remedy), `events.0.count=${count}`, 'timeout=10m'],
      out: runFolder(`beyond-${remedy.name}-${BEYOND}`),
    });
    const column = (figure: (run: RunRecord) => number | null): string =>
      result.runs.map((run) => shown(figure(run))).join(', ');
    rows.push([
      remedy.label,
      `${count} (${BEYOND} × ${base})`,
      column(({ metrics }) => metrics?.convergenceSeconds ?? null),
      column(({ endedBy, durationSeconds }) => (endedBy === 'converged' ? durationSeconds : null)),
      column(({ metrics }) => metrics?.adjacencyLosses ?? null),
    ]);
  }
  publishTable('studies.md', 'beyond-the-cut-off', rows, options);
}

export async function thresholds(options: StudyOptions): Promise<void> {
  const rows = [['case', ...REMEDIES.map(({ label }) => label), 'lost just above, with Hello priority']];
  const points: { case: string; remedy: string; ours: number | null; published?: number }[] = [];
  const all = await pMap(
    CASES.flatMap((each) => remediesOf(each).map((remedy) => ({ each, remedy }))),
    ({ each, remedy }) => search(each, remedy, options),
    { concurrency: availableParallelism() },
  );
  const withoutBackOff = all[2].thresholds[0].median;
  for (const each of CASES) {
    const { label, published } = each;
    const results = all.splice(0, remediesOf(each).length);
    const found = results.map((result) => result.thresholds[0]);
    rows.push([
      label,
      ...REMEDIES.map((_, column) =>
        column < found.length ? cell(found[column], published.at(column)) : '',
      ),
      lostAboveThreshold(results[1]),
    ]);
    found.forEach(({ median }, column) =>
      points.push({
        case: label,
        remedy: REMEDIES[column].label,
        ours: median,
        published: published.at(column),
      }),
    );
  }
  publishTable('studies.md', 'thresholds', rows, options);
  const place = { fy: 'case', y: 'remedy' };
  const plot = {
    height: 400,
    marginLeft: 130,
    marginRight: 140,
    x: { label: 'Largest storm survived (LSAs)', grid: true },
    y: { label: null, domain: REMEDIES.map(({ label }) => label) },
    fy: { label: null, domain: CASES.map(({ label }) => label) },
    marks: [
      Plot.barX(points, { ...place, x: 'ours', fill: COLOURS[5] }),
      Plot.tickX(points, { ...place, x: 'published', stroke: INK, strokeWidth: 3 }),
    ],
  };
  publishFigure('thresholds', svgOf(plot, { stormlab: COLOURS[5], published: INK }), options);
  if (withoutBackOff !== null) await beyondTheCutOff(withoutBackOff, options);
}
