/** Study 2: dispersion after storms of the three published sizes, and one between. */

import * as Plot from '@observablehq/plot';
import { runToFolder } from '../../orchestrator/experiments/run-to-folder.js';
import { COLOURS, svgOf } from '../../orchestrator/report/figure.js';
import { simRuntime } from '../../orchestrator/runtimes/sim/index.js';
import { loadScenario } from '../../orchestrator/planner/load.js';
import { publishFigure, publishTable, runFolder, scenarioFile, shown } from './publish.js';
import type { StudyOptions } from './publish.js';

const LSAS_A_PACKET = 3;
const SECONDS = [6, 10, 15, 40, 70, 130, 230, 270];
const PUBLISHED = [
  { size: 300, packets: [39, 3, 1, 0, 1, 0, 0, 0], links: 'none', recovers: 'yes' },
  { size: 600, packets: [133, 120, 100, 12, 1, 0, 0, 0], links: 'some', recovers: 'yes' },
  { size: 900, packets: [230, 215, 196, 101, 119, 224, 428, 488], links: 'ever more', recovers: 'no' },
];
const SIZES = [300, 400, 600, 900];

interface Point {
  storm: string;
  seconds: number;
  packets: number;
}

export async function threeRegimes(options: StudyOptions): Promise<void> {
  const rows = [['storm', '', ...SECONDS.map((seconds) => `${seconds} s`), 'adjacencies lost', 'recovers']];
  const ours: Point[] = [];
  const theirs: Point[] = [];
  for (const size of SIZES) {
    const storm = `${size} LSAs`;
    const loaded = loadScenario(scenarioFile('studies/three-regimes'), {
      sets: [`events.0.count=${size}`, ...options.sets],
    });
    const stormSeconds = loaded.plan.events[0].atMs / 1000;
    const curve: Point[] = [];
    const { result } = await runToFolder(loaded, {
      runtime: simRuntime,
      out: runFolder(`three-regimes-${size}`),
      force: true,
      onRow: (row) =>
        curve.push({
          storm,
          seconds: row.seconds - stormSeconds,
          packets: (row.dispersion ?? 0) / LSAS_A_PACKET,
        }),
    });
    const at = (seconds: number): string =>
      shown(Math.round(curve.find((point) => point.seconds >= seconds)?.packets ?? 0));
    rows.push([
      storm,
      'stormlab',
      ...SECONDS.map(at),
      shown(result.metrics.adjacencyLosses),
      shown(result.metrics.converged),
    ]);
    ours.push(...curve);
    const published = PUBLISHED.find((each) => each.size === size);
    if (!published) continue;
    const { packets, links, recovers } = published;
    rows.push(['', 'published', ...packets.map(String), links, recovers]);
    theirs.push(...packets.map((value, index) => ({ storm, seconds: SECONDS[index], packets: value })));
  }
  publishTable('studies.md', 'three-regimes', rows, options);
  const place = { x: 'seconds', y: 'packets' };
  const plot = {
    height: 340,
    x: { label: 'Seconds after the storm (lines: stormlab; dots: published)' },
    y: { label: 'Dispersion (packets of three LSAs)', grid: true },
    marks: [
      Plot.line(ours, { ...place, stroke: 'storm' }),
      Plot.dot(theirs, { ...place, fill: 'storm', r: 4 }),
    ],
  };
  const legend = Object.fromEntries(SIZES.map((size, index) => [`${size} LSAs`, COLOURS[index]]));
  publishFigure('three-regimes', svgOf(plot, legend), options);
}
