/**
 * What outage and traffic add to a simulation's time. They cannot be turned off, so V8's sampling profiler says how
 * long the run spent in metrics/delivery and all that this calls, and that is set against the rest of the same run.
 * Garbage collection is left out of both. It marks a share above 15%. Arguments: the starts of the cases' names.
 */

import { Session } from 'node:inspector/promises';
import { NO_STOP } from '../../orchestrator/experiments/series/hopeless.js';
import { runJob } from '../../orchestrator/experiments/series/job.js';
import { planOf } from '../support/plans.js';

const MOST_ADDED = 0.15;

/** Short timers keep the quiet end of a run from hiding the cost. */
const DEFAULTS = { link: { delay: '1ms' }, router: { ospf: { helloInterval: '1s', deadInterval: '4s' } } };
const MESH = {
  topology: { generate: 'waxman', routers: 592, links: 1150 },
};
const GRID = { topology: { generate: 'grid', rows: 20, columns: 20 } };
const RING = { topology: { generate: 'ring', routers: 24, chords: [5] } };
const EXIT = { ...RING, overrides: [{ routers: ['r1'], externals: 10_000 }] };
const SOME = { traffic: Array.from({ length: 100 }, () => ({ from: { random: 10 }, to: { random: 2 } })) };
const ALL = { traffic: [{ from: 'all', to: 'all' }] };

const once = (event) => () => [event];
const cuts = (count) => (plan) =>
  Array.from({ length: count }, (_, turn) => ({ type: 'link-down', links: [plan.links[37 * turn].name] }));
const crashes = (count) => () =>
  Array.from({ length: count }, (_, turn) => ({ type: 'router-down', routers: [`r${1 + 41 * turn}`] }));

/** The failures of one case share their start, as in a survey, and the start itself is left out. */
const CASES = {
  'mesh, 6 cuts': [MESH, cuts(6)],
  'mesh, 6 cuts, 100 flows': [{ ...MESH, ...SOME }, cuts(6)],
  'mesh, 6 cuts, all to all': [{ ...MESH, ...ALL }, cuts(6)],
  'mesh, 2 crashes, 100 flows': [{ ...MESH, ...SOME }, crashes(2)],
  'grid, 4 cuts, 100 flows': [{ ...GRID, ...SOME }, cuts(4)],
  'ring, 10,000 externals injected': [
    { ...RING, ...ALL },
    once({ type: 'inject-externals', routers: ['r1'], count: 10_000 }),
  ],
  'ring, 10,000 externals withdrawn': [{ ...EXIT, ...ALL }, once({ type: 'withdraw-externals' })],
  'ring, their router crashes': [{ ...EXIT, ...ALL }, once({ type: 'router-down', routers: ['r1'] })],
  'ring, their router is cut off': [{ ...EXIT, ...ALL }, once({ type: 'partition', routers: ['r1'] })],
};

function addedShare({ nodes }) {
  const byId = new Map(nodes.map((node) => [node.id, node]));
  const samples = { ours: 0, rest: 0 };
  const visit = ({ callFrame: { url, functionName }, hitCount = 0, children = [] }, within) => {
    const isOurs = within || url.includes('/metrics/delivery/');
    if (!/^\((garbage collector|idle|program)\)$/.test(functionName))
      samples[isOurs ? 'ours' : 'rest'] += hitCount;
    for (const child of children) visit(byId.get(child), isOurs);
  };
  visit(nodes[0], false);
  return samples.ours / samples.rest;
}

const session = new Session();
session.connect();
await session.post('Profiler.enable');
const chosen = process.argv.slice(2);
console.log('| case | CPU for each run | outage and traffic add |\n| --- | --- | --- |');
for (const [name, [network, eventsOf]] of Object.entries(CASES)) {
  if (chosen.length > 0 && !chosen.some((start) => name.startsWith(start))) continue;
  const planWith = (...events) => planOf({ coldStart: 'skip', defaults: DEFAULTS, ...network, events });
  const run = (plan) =>
    runJob({
      plan,
      runtime: 'sim',
      stop: NO_STOP,
      brief: true,
      start: JSON.stringify([network.topology, network.overrides]),
    });
  await run(planWith());
  const plans = eventsOf(planWith()).map((event) => planWith({ at: '1s', ...event }));
  const before = process.cpuUsage();
  await session.post('Profiler.start');
  for (const plan of plans) await run(plan);
  const added = addedShare((await session.post('Profiler.stop')).profile);
  const { user, system } = process.cpuUsage(before);
  console.log(
    `| ${name} | ${((user + system) / 1e6 / plans.length).toFixed(2)} s | ${(100 * added).toFixed(1)}%${added > MOST_ADDED ? ', over the bound' : ''} |`,
  );
}
