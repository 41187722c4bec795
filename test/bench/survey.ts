/** Fails every link of a real mesh of about 590 routers. With `--links N`, an even sample of that many. It takes `--set`. */

import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { availableParallelism, tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { execa } from 'execa';
import { load, survey } from '../../orchestrator/index.js';
import { PACKAGE_ROOT } from '../../orchestrator/package-root.js';

const LISTING = join(PACKAGE_ROOT, '../shared/lsdb/bird-mesh/ospf_state_output_apr_29_2023.txt');
const JOBS = 2;

const { values: flags } = parseArgs({
  options: { links: { type: 'string' }, set: { type: 'string', multiple: true } },
});

async function measure(folder) {
  const [file, out] = ['mesh.json', 'survey'].map((name) => join(folder, name));
  await execa(process.execPath, [
    join(PACKAGE_ROOT, 'dist/orchestrator/cli/main.js'),
    'import',
    LISTING,
    '-o',
    file,
  ]);
  const { links, lans } = load(file).resolved.topology;
  const all = [...links, ...lans].map(({ name }) => name);
  const count = Math.min(Number(flags.links ?? Infinity), all.length);
  const only = Array.from({ length: count }, (_, turn) => all[Math.floor((turn * all.length) / count)]);

  const now = () => ({
    wall: performance.now() / 1000,
    cpu: Object.values(process.cpuUsage()).reduce((a, b) => a + b) / 1e6,
  });
  const marks = [];
  const start = now();
  const { result } = await survey(file, {
    out,
    jobs: JOBS,
    sets: flags.set,
    only: count < all.length ? only : [],
    onProgress: ({ run }) => run && marks.push(now()),
  });
  const end = now();
  // The first runs of each worker also compile the simulator and build the network at rest.
  const warm = marks.slice(1 + 2 * JOBS);
  const megabytes = parseInt((await execa('du', ['-sk', out])).stdout) / 1000;
  console.log(
    '| links failed | runs | wall (s) | CPU (s) | CPU for each further run (s) | disk (MB) | single points of failure |',
  );
  console.log(`|${' --- |'.repeat(7)}`);
  const cells = [
    `${result.failures.length} of ${all.length}`,
    result.runs,
    (end.wall - start.wall).toFixed(0),
    (end.cpu - start.cpu).toFixed(0),
    ((warm.at(-1).cpu - warm[0].cpu) / (warm.length - 1)).toFixed(2),
    megabytes.toFixed(1),
    result.failures.filter(({ singlePointOfFailure }) => singlePointOfFailure).length,
  ];
  console.log(`| ${cells.join(' | ')} |\n${JOBS} workers on ${availableParallelism()} cores.`);
  if (result.status === 'error') process.exitCode = 1;
}

if (existsSync(LISTING)) {
  const folder = mkdtempSync(join(tmpdir(), 'stormlab-survey-'));
  await measure(folder).finally(() => rmSync(folder, { recursive: true }));
} else console.log(`The survey is skipped: there is no ${LISTING}.`);
