/** Study 1: the largest storm from which the network recovers. Its runs are kept, so that it can be resumed. */

import * as Plot from '@observablehq/plot';
import type { Threshold, ThresholdResult } from '../../orchestrator/experiments/series/shapes.js';
import { sweep } from '../../orchestrator/experiments/sweep.js';
import { threshold } from '../../orchestrator/experiments/threshold.js';
import { COLOURS, INK, svgOf } from '../../orchestrator/report/figure.js';
import { publishFigure, publishTable, runFolder, scenarioFile, shown } from './publish.js';
import type { StudyOptions } from './publish.js';

const OSPF = 'defaults.router.ospf';

const CASES = [
  { file: 'threshold-te', label: 'TE LSAs, T = 1 ms', published: [150, 190, 250] },
  { file: 'threshold-external', label: 'externals, T = 1 ms', published: [185, 215, 285] },
  { file: 'threshold-fast-cpu', label: 'TE LSAs, T = 0.5 ms', published: [320, 375, 580] },
];

/** The first three are the published columns. */
const REMEDIES = [
  { name: 'none', label: 'no priority', keys: [] },
  { name: 'hello', label: 'Hello', keys: ['packetPriority=hello'] },
  { name: 'hello-ack', label: 'Hello and ack', keys: ['packetPriority=hello-ack'] },
  {
    name: 'backoff',
    label: 'that with back-off',
    keys: ['packetPriority=hello-ack', 'retransmitBackoff=true'],
  },
  { name: 'liveness', label: 'any-packet liveness', keys: ['anyPacketLiveness=true'] },
];

async function search(
  file: string,
  remedy: (typeof REMEDIES)[number],
  options: StudyOptions,
): Promise<ThresholdResult> {
  const { result } = await threshold(scenarioFile(`studies/${file}`), {
    ...options,
    sets: [...options.sets, ...remedy.keys.map((key) => `${OSPF}.${key}`)],
    search: { path: 'events.0.count', from: '80', to: '2400', precision: 0.06 },
    earlyStop: 'trusted',
    checks: 0,
    out: runFolder(`${file}-${remedy.name}`),
  });
  return result;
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

export async function thresholds(options: StudyOptions): Promise<void> {
  const rows = [['case', ...REMEDIES.map(({ label }) => label), 'lost just above, with Hello priority']];
  const points: { case: string; remedy: string; ours: number | null; published?: number }[] = [];
  for (const { file, label, published } of CASES) {
    const results: ThresholdResult[] = [];
    for (const remedy of REMEDIES) results.push(await search(file, remedy, options));
    const found = results.map((result) => result.thresholds[0]);
    rows.push([
      label,
      ...found.map((each, column) => cell(each, published.at(column))),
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
}

/** The `tuned` profile in the TE case, with a storm of 2,500 LSAs. */
export async function everyLsa(options: StudyOptions): Promise<void> {
  const { result } = await sweep(scenarioFile('studies/threshold-te'), {
    ...options,
    sets: ['defaults.router.profile=tuned', 'events.0.count=2500', 'timeout=15m', ...options.sets],
    out: runFolder('every-lsa'),
  });
  const names = [
    'converged',
    'convergenceSeconds',
    'adjacencyLosses',
    'retransmissions',
    'packetsDropped',
  ] as const;
  const rows = result.runs.map(({ seed, metrics }) => [
    String(seed),
    ...names.map((name) => shown(metrics?.[name] ?? null)),
  ]);
  publishTable(
    'studies.md',
    'every-lsa',
    [['seed', ...names.map((name) => `\`${name}\``)], ...rows],
    options,
  );
}
