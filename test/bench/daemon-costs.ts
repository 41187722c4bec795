/**
 * Measures DAEMON_COSTS of orchestrator/runtimes/sim/costs.ts. Fresh daemons under a CPU limit take storms that
 * mix the kinds of work differently, and the costs are those that best explain their CPU time.
 */

import { table } from '../../orchestrator/report/terminal.js';
import { chooseRuntime } from '../../orchestrator/runtimes/index.js';
import { DAEMON_COSTS } from '../../orchestrator/runtimes/sim/costs.js';
import { simulate } from '../support/simulate.js';

const ROUTERS = 6;
const OSPF = {
  helloInterval: '1s',
  deadInterval: '60s',
  retransmitInterval: '60s',
  minLsInterval: '200ms',
  minLsArrival: '0s',
  inputQueue: 100_000,
};
/** Externals whose forwarding address is unreachable are flooded and stored, and give no routes. */
const UNROUTED = { forwardingAddress: '192.0.2.1' };
const WORKLOADS = {
  'ring, 10,000': ['ring', { count: 10_000 }],
  'ring, 10,000, no routes': ['ring', { count: 10_000, ...UNROUTED }],
  'mesh, 10,000': ['full-mesh', { count: 10_000 }],
  'mesh, 10,000, no routes': ['full-mesh', { count: 10_000, ...UNROUTED }],
  'ring, 3,000, 1 a packet': ['ring', { count: 3000 }, { maxLsasPerUpdate: 1 }],
  'mesh, 5,000, 5 a packet': ['full-mesh', { count: 5000 }, { maxLsasPerUpdate: 5 }],
};
const ITEMS = ['packetMs', 'lsaMs', 'installMs', 'routeMs'];

const { runtime } = await chooseRuntime(null, ['netns', 'docker']);

async function storm([generate, event, ospf]) {
  const scenario = {
    topology: { generate, routers: ROUTERS },
    defaults: { router: { cpu: 0.1, ospf: { ...OSPF, ...ospf } } },
    events: [{ at: '0s', type: 'inject-externals', routers: ['r1'], ...event }],
  };
  const stopEarly = (row) =>
    row.lsasOriginated > event.count && row.dispersion + row.unacknowledged === 0 ? 'Done.' : null;
  const { metrics } = await simulate(scenario, { runtime, stopEarly });
  // Each packet and LSA is both sent and received, and each LSA is named once more in an acknowledgement.
  const counts = [
    2 * metrics.packetsSent,
    2 * metrics.lsasReceived * (1 + DAEMON_COSTS.ackShare),
    ROUTERS * event.count,
    metrics.routeChanges,
  ];
  return { counts, cpuMs: 1000 * metrics.cpuSeconds };
}

const dot = (counts, costs) => counts.reduce((sum, count, item) => sum + count * costs[item], 0);

/** Least squares of the relative errors, with no cost below zero, by coordinate descent. */
function fit(samples) {
  const rows = samples.map(({ counts, cpuMs }) => counts.map((count) => count / cpuMs));
  const costs = ITEMS.map(() => 0);
  const total = (of) => rows.reduce((sum, row) => sum + of(row), 0);
  for (let round = 0; round < 20_000; round++) {
    const item = round % ITEMS.length;
    const step = total((row) => row[item] * (1 - dot(row, costs))) / total((row) => row[item] ** 2);
    costs[item] = Math.max(costs[item] + step, 0);
  }
  return costs;
}

/** The median SPF run, timed by the daemon itself without a limit. */
async function spfMs(routers) {
  const scenario = {
    topology: { generate: 'ring', routers },
    defaults: { router: { ospf: { ...OSPF, spfThrottle: { max: '50ms' } } } },
    events: [{ at: '0s', type: 'link-change', links: ['r1-r2'], cost: 99, for: '1s' }],
    duration: '2s',
  };
  const { log } = await simulate(scenario, { runtime });
  const runs = log.filter(({ type }) => type === 'spf').map(({ durationSeconds }) => 1000 * durationSeconds);
  return runs.sort((a, b) => a - b)[runs.length >> 1];
}

const samples = [];
for (const workload of Object.values(WORKLOADS)) samples.push(await storm(workload));
const costs = fit(samples);
const [small, large] = [await spfMs(4), await spfMs(24)];
const spfVertexMs = Math.max((large - small) / 20, 0);
const measured = {
  ...Object.fromEntries(ITEMS.map((item, index) => [item, costs[index]])),
  spfMs: Math.max(small - 4 * spfVertexMs, 0),
  spfVertexMs,
};

const shipped = ITEMS.map((item) => DAEMON_COSTS[item]);
const ratio = ({ counts, cpuMs }, model) => (dot(counts, model) / cpuMs).toFixed(2);
const byWorkload = Object.keys(WORKLOADS).map((name, index) => {
  const sample = samples[index];
  return [name, sample.cpuMs.toFixed(0), ratio(sample, costs), ratio(sample, shipped)];
});
console.log(
  table([['externals', 'CPU ms', 'fitted / real', 'shipped / real'], ...byWorkload]).join('\n'),
  '\n',
);
const byItem = Object.entries(measured).map(([item, ms]) => [
  item,
  ms.toPrecision(2),
  String(DAEMON_COSTS[item]),
]);
console.log(table([['cost', 'measured', 'shipped'], ...byItem]).join('\n'));
