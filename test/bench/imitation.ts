/**
 * The presets against the installed daemons, on topologies and storms that `calibrate` does not use. Arguments choose
 * kinds and cases by name. `--settings FILE` tries that file in place of the preset, and `--sim-only` starts no daemon.
 */

import { resolve } from 'node:path';
import { parseArgs } from 'node:util';
import pMap from 'p-map';
import { table } from '../../orchestrator/report/terminal.js';
import { chooseRuntime } from '../../orchestrator/runtimes/index.js';
import { simulate } from '../support/simulate.js';

/** So small that a busy host still gives each router its share. */
const CPU = 0.02;
const AT_ONCE = 4;
/** They meet a timer that runs once a second at different phases. */
const EVENT_TIMES = ['1s', '1.33s', '1.67s'];
const RING = { generate: 'ring', routers: 6 };
const inject = (routers, count) => ({ type: 'inject-externals', routers, count });
const holding = (externals) => [{ routers: ['r1'], externals }];

const CONVERGENCE = {
  grid: { topology: { generate: 'grid', rows: 2, columns: 3 }, event: inject(['r1'], 3000) },
  waxman: { topology: { generate: 'waxman', routers: 7, links: 11 }, event: inject('all', 2800) },
  lan: {
    topology: {
      routers: ['r1', 'r2', 'r3', 'r4', 'r5'],
      lans: [{ name: 'lan', routers: ['r1', 'r2', 'r3', 'r4', 'r5'] }],
    },
    event: inject(['r1'], 2500),
  },
  withdrawal: {
    topology: RING,
    overrides: holding(2500),
    event: { type: 'withdraw-externals', routers: ['r1'], count: 2000 },
  },
  'cut-with-externals': {
    topology: RING,
    overrides: holding(3000),
    event: { type: 'link-down', links: ['r1-r2'] },
  },
  cut: { topology: RING, event: { type: 'link-down', links: ['r1-r2'] } },
  hub: { topology: { generate: 'hub-and-spoke', routers: 6 }, event: inject(['r2', 'r3'], 2400) },
  chords: { topology: { generate: 'ring', routers: 7, chords: [2] }, event: inject(['r1', 'r4'], 1600) },
  'asbr-down': { topology: RING, overrides: holding(3000), event: { type: 'router-down', routers: ['r1'] } },
  'link-up': {
    topology: { generate: 'line', routers: 2 },
    overrides: holding(4000),
    before: { at: '0s', type: 'link-down', links: 'all' },
    event: { type: 'link-up', links: 'all' },
    laterSeconds: 15,
  },
};

/** A storm is survived if no adjacency is lost, and the network converges within this time. */
const SURVIVAL = '45s';
const THRESHOLDS = {
  'threshold-ring': { topology: { generate: 'ring', routers: 5 }, routers: ['r1'] },
  'threshold-mesh': { topology: { generate: 'full-mesh', routers: 5 }, routers: 'all' },
};
const [LEAST, MOST, PRECISION] = [500, 32_000, 1.15];

const { values, positionals } = parseArgs({
  options: { settings: { type: 'string' }, 'sim-only': { type: 'boolean' } },
  allowPositionals: true,
});
const chosen = (names) =>
  names.some((name) => positionals.includes(name))
    ? names.filter((name) => positionals.includes(name))
    : names;
const [sim, real] = [
  (await chooseRuntime('sim')).runtime,
  (await chooseRuntime(null, ['netns', 'docker'])).runtime,
];
let busyRuns = 0;

async function seconds(kind, runtime, { topology, overrides = [] }, events, more) {
  const imitation = { extend: values.settings ? resolve(values.settings) : `preset:${kind}` };
  const router = { cpu: CPU, externals: 1, ospf: { helloInterval: '1s', deadInterval: more.deadInterval } };
  const scenario = {
    ...(runtime === sim && imitation),
    topology,
    overrides,
    defaults: { router: { ...router, ...(runtime === real && { kind }) } },
    events,
    timeout: more.timeout,
  };
  const stopEarly = ({ adjacencyLosses }) =>
    more.strict && adjacencyLosses > 0 ? 'An adjacency was lost.' : null;
  const { metrics, result } = await simulate(scenario, { runtime, stopEarly });
  if (!result.fidelity.trustworthy) busyRuns++;
  const { routeConvergenceSeconds: time, adjacencyLosses } = metrics;
  console.error(
    kind,
    runtime.name,
    more.name,
    events.at(-1).count ?? '',
    `${time} s, ${adjacencyLosses} lost`,
  );
  return more.strict && adjacencyLosses > 0 ? null : time;
}

async function convergence(kind, runtime, name) {
  const { before, event, laterSeconds = 0 } = CONVERGENCE[name];
  const times = [];
  for (const at of EVENT_TIMES) {
    const events = [...(before ? [before] : []), { ...event, at: `${parseFloat(at) + laterSeconds}s` }];
    const more = { name, deadInterval: '12s', timeout: '90s' };
    times.push((await seconds(kind, runtime, CONVERGENCE[name], events, more)) ?? Infinity);
  }
  return times.sort((a, b) => a - b)[1];
}

async function threshold(kind, runtime, name) {
  const more = { name, deadInterval: '4s', timeout: SURVIVAL, strict: true };
  let [low, high] = [LEAST, MOST];
  while (high / low > PRECISION) {
    const count = Math.round(Math.sqrt(low * high));
    const events = [{ at: '1s', ...inject(THRESHOLDS[name].routers, count) }];
    if ((await seconds(kind, runtime, THRESHOLDS[name], events, more)) === null) high = count;
    else low = count;
  }
  return low;
}

const cases = chosen([...Object.keys(THRESHOLDS), ...Object.keys(CONVERGENCE)]).flatMap((name) =>
  chosen(['frr', 'bird']).map((kind) => ({
    kind,
    name,
    measure: name in THRESHOLDS ? threshold : convergence,
  })),
);
// A simulation would hold up this process, and with it the real runs.
const all = (runtime, concurrency) =>
  pMap(cases, ({ kind, name, measure }) => measure(kind, runtime, name), { concurrency });
const [measured, imitated] = [values['sim-only'] ? [] : await all(real, AT_ONCE), await all(sim, 1)];
const shown = (value) =>
  value === Infinity ? 'never' : Number.isFinite(value) ? String(Number(value.toPrecision(3))) : '-';
const rows = cases.map(({ kind, name }, index) => [
  `${kind} ${name}`,
  ...[measured[index], imitated[index], imitated[index] / measured[index]].map(shown),
]);
console.log(table([['seconds, or externals', 'real', 'sim', 'sim / real'], ...rows.sort()]).join('\n'));
if (busyRuns > 0) console.log(`\`fidelity\` warned in ${busyRuns} of the real runs.`);
