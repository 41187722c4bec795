/** Runs every topology file under a folder in `sim`, through a link cut. Exits 1 unless all converge. */

import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { runPlan } from '../orchestrator/experiments/run-plan.js';
import { simRuntime } from '../orchestrator/runtimes/sim/index.js';
import { loadScenarioObject } from '../orchestrator/scenario/load.js';
import { formatSize, sizeOfPlan } from '../orchestrator/scenario/size.js';

const [folder = '../shared/topologies'] = process.argv.slice(2);
const isTopology = (name: string): boolean =>
  /(\.(graphml|gml|graph|txt|xml|csv|clab\.ya?ml)|weights\.intra)$/.test(name);

if (!existsSync(folder)) console.log(`Skipped: there is no ${folder}.`);
const names = existsSync(folder) ? readdirSync(folder, { recursive: true, encoding: 'utf8' }) : [];
for (const name of names.filter(isTopology).sort()) {
  const { plan } = loadScenarioObject({
    topology: { file: join(folder, name) },
    events: [{ at: '10s', type: 'link-down', links: { busiest: 1 } }],
  });
  const { metrics, notConverged, environment } = (await runPlan(plan, { runtime: simRuntime })).result;
  const verdict = metrics.converged
    ? 'converged'
    : `NOT CONVERGED ${JSON.stringify(notConverged.slice(0, 3))}`;
  console.log(`${name}: ${formatSize(sizeOfPlan(plan))}, ${verdict} (${environment.runSeconds} s)`);
  if (!metrics.converged) process.exitCode = 1;
}
