/** What the `tuned` profile is for: the largest storm, and no cost on a quiet day. */

import type { SeriesOptions } from '../../orchestrator/experiments/series/options.js';
import { sweep } from '../../orchestrator/experiments/sweep.js';
import { publishTable, runFolder, scenarioFile, shown } from './publish.js';
import type { StudyOptions } from './publish.js';

const FIGURES = [
  'converged',
  'convergenceSeconds',
  'adjacencyLosses',
  'retransmissions',
  'packetsDropped',
] as const;

/** Study 1's TE case, with a storm of 2,500 LSAs. */
export async function everyLsa(options: StudyOptions): Promise<void> {
  const { result } = await sweep(scenarioFile('studies/threshold-te'), {
    ...options,
    sets: ['defaults.router.profile=tuned', 'events.0.count=2500', 'timeout=15m', ...options.sets],
    out: runFolder('every-lsa'),
  });
  const rows = result.runs.map(({ seed, metrics }) => [
    String(seed),
    ...FIGURES.map((name) => shown(metrics?.[name] ?? null)),
  ]);
  publishTable(
    'studies.md',
    'every-lsa',
    [['seed', ...FIGURES.map((name) => `\`${name}\``)], ...rows],
    options,
  );
}

const CUT = '{"at":"10s","type":"link-down","links":{"busiest":1}}';
const QUIET_NETWORKS = [
  { label: '50 routers, a core each', file: 'quiet-cut', sets: [] },
  { label: 'The same with `"2003"` costs', file: 'quiet-cut', sets: ['defaults.router.processing="2003"'] },
  { label: "Study 1's TE case", file: 'threshold-te', sets: [`events.0=${CUT}`] },
];

export async function quietCut(options: StudyOptions): Promise<void> {
  const vary: SeriesOptions['vary'] = { 'defaults.router.profile': ['rfc2328', 'tuned'] };
  const rows = [['network', '`rfc2328`', '`tuned`', 'ratio']];
  for (const [index, { label, file, sets }] of QUIET_NETWORKS.entries()) {
    const { result } = await sweep(scenarioFile(`studies/${file}`), {
      ...options,
      sets: [...sets, ...options.sets],
      vary,
      out: runFolder(`quiet-cut-${index + 1}`),
    });
    const [plain, tuned] = result.cases.map(({ metrics }) => metrics.convergenceSeconds.median ?? Infinity);
    rows.push([label, `${shown(1000 * plain)} ms`, `${shown(1000 * tuned)} ms`, (tuned / plain).toFixed(2)]);
  }
  publishTable('studies.md', 'quiet-cut', rows, options);
}
