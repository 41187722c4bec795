/** Runs every topology file under a folder in `sim`, through a link cut. Exits 1 unless all converge. */

import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { runPlan } from '../orchestrator/experiments/run-plan.js';
import { simRuntime } from '../orchestrator/runtimes/sim/index.js';
import { loadScenarioObject } from '../orchestrator/planner/load.js';
import { formatSize, sizeOfPlan } from '../orchestrator/model/size.js';
import { reportResult } from './nightly/check-result.js';

const [folder = '../shared/topologies'] = process.argv.slice(2);
const isTopology = (name: string): boolean =>
  /(\.(graphml|gml|graph|txt|xml|csv|clab\.ya?ml)|weights\.intra)$/.test(name);

async function converges(name: string): Promise<boolean> {
  const { plan } = loadScenarioObject({
    topology: { file: join(folder, name) },
    events: [{ at: '10s', type: 'link-down', links: { busiest: 1 } }],
  });
  const { metrics, notConverged, environment } = (await runPlan(plan, { runtime: simRuntime })).result;
  const verdict = metrics.converged
    ? 'converged'
    : `NOT CONVERGED ${JSON.stringify(notConverged.slice(0, 3))}`;
  console.log(`${name}: ${formatSize(sizeOfPlan(plan))}, ${verdict} (${environment.runSeconds} s)`);
  return metrics.converged === true;
}

if (existsSync(folder)) {
  const names = readdirSync(folder, { recursive: true, encoding: 'utf8' }).filter(isTopology).sort();
  let converged = 0;
  for (const name of names) if (await converges(name)) converged++;
  console.log(
    names.length > 0
      ? `${converged} of ${names.length} topology files converged.`
      : `There is no topology file under ${folder}.`,
  );
  if (names.length === 0 || converged < names.length) process.exitCode = 1;
} else {
  const says = `Skipped: there is no ${folder}.`;
  console.log(says);
  reportResult({ says, skipped: true });
}
