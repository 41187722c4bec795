/**
 * The share of a run that goes on recording why adjacencies fell. That cannot be switched off, so V8's profiler
 * counts the samples within its code. The share of the routers' own time is what a daemon would pay at most.
 */

import { Session } from 'node:inspector/promises';
import { join } from 'node:path';
import { runPlan } from '../../orchestrator/experiments/run-plan.js';
import { PACKAGE_ROOT } from '../../orchestrator/package-root.js';
import { loadScenarioObject } from '../../orchestrator/planner/load.js';
import { simRuntime } from '../../orchestrator/runtimes/sim/index.js';

const overload = { extend: join(PACKAGE_ROOT, 'scenarios/mechanisms/overload.json') };
const TRIALS = {
  'quiet Hellos': {
    topology: { generate: 'ring', routers: 50 },
    defaults: { router: { ospf: { helloInterval: '1s', deadInterval: '4s' } } },
    duration: '20m',
    sampleInterval: '10s',
  },
  overload,
  collapse: {
    ...overload,
    topology: { generate: 'ring', routers: 20, chords: [5] },
    events: [{ at: '1s', type: 'inject-externals', routers: 'all', count: 6000 }],
    timeout: '3m',
  },
  'lossy links': {
    topology: { generate: 'ring', routers: 20 },
    defaults: { router: { ospf: { helloInterval: '1s', deadInterval: '2s' } } },
    events: [{ at: '0s', type: 'link-change', links: 'all', loss: '20%' }],
    duration: '20m',
    sampleInterval: '10s',
  },
};

/** The samples that were taken in or under a function of such a file. */
function samplesWithin({ nodes }, pattern) {
  const byId = new Map(nodes.map((node) => [node.id, node]));
  const count = ({ callFrame, hitCount = 0, children = [] }, within) => {
    const isWithin = within || pattern.test(callFrame.url);
    return children.reduce((sum, id) => sum + count(byId.get(id), isWithin), isWithin ? hitCount : 0);
  };
  return count(nodes[0], false);
}

const session = new Session();
session.connect();
await session.post('Profiler.enable');
console.log("| trial | losses | share of the run | share of the routers' time |\n| --- | --- | --- | --- |");
for (const [name, scenario] of Object.entries(TRIALS)) {
  const { plan } = loadScenarioObject(scenario);
  await session.post('Profiler.start');
  const { explanation } = await runPlan(plan, { runtime: simRuntime });
  const { profile } = await session.post('Profiler.stop');
  const share = (part, whole) => (100 * samplesWithin(profile, part)) / samplesWithin(profile, whole);
  const shares = [
    share(/\/(ospf\/evidence|metrics\/explain)\//, /\/(orchestrator|router-image)\//),
    share(/\/ospf\/evidence\//, /\/router-image\/ospf\//),
  ];
  console.log(
    `| ${name} | ${explanation.total} | ${shares.map((each) => `${each.toFixed(1)}%`).join(' | ')} |`,
  );
  if (shares.some((each) => each >= 5)) process.exitCode = 1;
}
