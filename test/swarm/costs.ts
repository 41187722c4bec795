/** Measures the figures in docs/swarm.md, as CPU time and memory, so that other load on the machine matters little. */

import { readFileSync } from 'node:fs';
import { LSA_ROW, ROUTE_ROW } from '../../router-image/telemetry/observation.js';
import { runPlan } from '../../orchestrator/experiments/run-plan.js';
import { swarmRuntime } from '../../orchestrator/runtimes/swarm/index.js';
import { loadScenarioObject } from '../../orchestrator/planner/load.js';
import { processes } from '../support/real-time.js';
import { startSwarm } from '../support/swarm.js';

const ROUTERS = 10;
const FEW = 2;
const EXTERNALS = 30_000;
const IDLE_SECONDS = 10;
const TICK_MS = 10;

const teardowns = [];
const swarm = await startSwarm({ teardown: (each) => teardowns.push(each) }, [0, 0, 0], { ingress: true });
// The manager takes no routers, so that all that its engine does is the run's overhead.
process.env.STORMLAB_SWARM_CONSTRAINTS = 'node.role==worker';

function statOf(pid) {
  try {
    const fields = readFileSync(`/proc/${pid}/stat`, 'utf8').split(') ')[1].split(' ').map(Number);
    const pss = /^Pss: +(\d+)/m.exec(readFileSync(`/proc/${pid}/smaps_rollup`, 'utf8'))?.[1] ?? 0;
    const ticks = fields.slice(11, 15).reduce((sum, each) => sum + each);
    return { parent: fields[1], cpuMs: ticks * TICK_MS, megabytes: Number(pss) / 1000 };
  } catch {
    return { parent: 0, cpuMs: 0, megabytes: 0 };
  }
}

const seen = { observations: 0, rows: 0 };

function snapshot() {
  const all = new Map(processes().map(({ pid, line }) => [pid, { line, ...statOf(pid) }]));
  const engines = swarm.hosts.map(({ engine }) => engine.pid);
  const hostOf = (pid) =>
    !all.has(pid) ? -1 : engines.includes(pid) ? engines.indexOf(pid) : hostOf(all.get(pid).parent);
  const parts = {};
  for (const [pid, { line, cpuMs, megabytes }] of all) {
    const host = hostOf(pid);
    if (host < 0 && pid !== process.pid) continue;
    const onManager = line.includes('gateway.cjs') ? 'gateway' : "manager's engine";
    const onWorker = line.includes('daemon.cjs') ? 'routers' : "workers' engines and fabrics";
    const part = (parts[host < 0 ? 'orchestrator' : host === 0 ? onManager : onWorker] ??= {
      cpuMs: 0,
      megabytes: 0,
    });
    part.cpuMs += cpuMs;
    part.megabytes += megabytes;
  }
  return { parts, ...seen, atMs: performance.now() };
}

const counting = {
  ...swarmRuntime,
  start: (plan, options) =>
    swarmRuntime.start(plan, {
      ...options,
      observe(router, observation) {
        seen.observations++;
        seen.rows += observation.lsas.length / LSA_ROW.width + observation.routes.length / ROUTE_ROW.width;
        options.observe(router, observation);
      },
    }),
};

/** Gives snapshots from before the run, from time zero, and from its end. */
async function measure(routers, sampleIntervalMs, rest) {
  const { plan } = loadScenarioObject({
    topology: { generate: 'line', routers },
    defaults: { router: { ospf: { helloInterval: '2s', deadInterval: '8s' } } },
    ...rest,
  });
  const shots = [snapshot()];
  const { result } = await runPlan(
    { ...plan, sampleIntervalMs },
    {
      runtime: counting,
      onRow: () => shots.length === 1 && shots.push(snapshot()),
      beforeStop: async () => void shots.push(snapshot()),
    },
  );
  if (!result.metrics.converged) throw new Error(`The run did not converge: ${result.message}`);
  return { before: shots[0], zero: shots[1], end: shots[2], result };
}

const grew = (from, to, part, key) => (to.parts[part]?.[key] ?? 0) - (from.parts[part]?.[key] ?? 0);

try {
  await swarm.copyImage();
  const few = await measure(FEW, 1000, { duration: '1s' });
  const slow = await measure(ROUTERS, 1000, { duration: `${IDLE_SECONDS}s` });
  const fast = await measure(ROUTERS, 20, { duration: `${IDLE_SECONDS}s` });
  const events = [{ at: '2s', type: 'inject-externals', routers: ['r1'], count: EXTERNALS }];
  const storm = await measure(ROUTERS, 1000, { events });
  const during = ({ zero, end }, key) => end[key] - zero[key];
  const table = {};
  for (const part of Object.keys(slow.end.parts)) {
    const perRouter = (key) =>
      (grew(slow.before, slow.zero, part, key) - grew(few.before, few.zero, part, key)) / (ROUTERS - FEW);
    const cpuMs = (run) => grew(run.zero, run.end, part, 'cpuMs');
    const idleMs = (run) => (cpuMs(slow) * during(run, 'atMs')) / during(slow, 'atMs');
    const moreObservations = during(fast, 'observations') - during(slow, 'observations');
    table[part] = {
      'start, CPU ms a router': Math.round(perRouter('cpuMs')),
      'MB a router': Number(
        ((slow.zero.parts[part].megabytes - few.zero.parts[part].megabytes) / (ROUTERS - FEW)).toFixed(1),
      ),
      'µs an observation': Math.round((1000 * (cpuMs(fast) - idleMs(fast))) / moreObservations),
      'µs a row': Number(((1000 * (cpuMs(storm) - idleMs(storm))) / during(storm, 'rows')).toFixed(2)),
    };
  }
  console.table(table);
  console.log(
    `${during(fast, 'observations')} observations; ${during(storm, 'rows')} rows`,
    slow.result.fidelity.tunnels,
  );
  console.log(
    slow.result.fidelity.hosts
      .map(({ name, clockErrorMs }) => `${name}: clock to ${clockErrorMs} ms`)
      .join(', '),
  );
} finally {
  for (const teardown of teardowns) await teardown();
}
