import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import t from 'tap';
import { runPlan } from '../../../orchestrator/experiments/run-plan.js';
import { PACKAGE_ROOT } from '../../../orchestrator/package-root.js';
import { loadScenario, loadScenarioObject } from '../../../orchestrator/planner/load.js';
import { simRuntime } from '../../../orchestrator/runtimes/sim/index.js';
import { needsPrograms } from '../../support/needs.js';
import { simulate } from '../../support/simulate.js';

const triangle = (offloaded, events, { ospf, ...rest } = {}) => ({
  topology: { generate: 'ring', routers: 3 },
  defaults: { router: { ospf: { bfd: { interval: '100ms', offloaded }, ...ospf } } },
  events: events.map((event) => ({ at: '1s', ...event })),
  ...rest,
});
const drops = ({ log }) => log.filter(({ type, from }) => type === 'adjacency' && from === 'Full');
const CUT = { type: 'link-down', links: ['r1-r2'], silent: true };
const RESTART = { type: 'rolling-restart', routers: ['r1'], graceful: true, downtime: '5s' };

for (const offloaded of [false, true]) {
  t.test(offloaded ? 'offloaded' : "on the router's CPU", async (t) => {
    const lan = { routers: ['r1', 'r2'], lans: [{ name: 'r1-r2', routers: ['r1', 'r2'] }] };
    for (const [name, event, rest] of [
      ['a silent cut', CUT],
      ['a cut after a skipped start', CUT, { coldStart: 'skip' }],
      ['a cut in one direction', { ...CUT, from: 'r1' }],
      ['a cut of 320 ms', { ...CUT, for: '320ms' }],
      ['a cut on a LAN', CUT, { topology: lan }],
      ['a crash', { type: 'router-down', routers: ['r1'] }],
    ]) {
      const run = await simulate(triangle(offloaded, [event], rest));
      // The last packet came at most one interval before the failure, and three must be missed.
      const isTimely = ({ cause, seconds }) => cause === 'BfdDown' && seconds >= 1.2 && seconds <= 1.302;
      t.same(drops(run).map(isTimely), [true, true], `${name} is found in 200 to 300 ms`);
      t.has(run.metrics, { converged: true, adjacencyLosses: 0 });
    }

    const change = (bfd) => ({ type: 'router-change', routers: ['r1'], ospf: { bfd }, for: '5s' });
    for (const [name, event] of [
      ['a cut of 100 ms', { ...CUT, for: '100ms' }],
      ['switching it off', change(false)],
      ['a longer interval', change({ interval: '2s' })],
      ['a shorter interval', change({ interval: '10ms' })],
      ['moving it', change({ offloaded: !offloaded })],
    ]) {
      const run = await simulate(triangle(offloaded, [event, { ...CUT, at: '10s' }]));
      const late = drops(run).map(({ seconds }) => seconds >= 10.2 && seconds <= 10.302);
      t.same(late, [true, true], `${name} drops no neighbour, and the session works afterwards`);
    }

    const graceful = { ospf: { gracefulRestart: true } };
    const restart = await simulate(triangle(offloaded, [RESTART], graceful));
    t.has(restart.metrics, { converged: true, routeChanges: 0 }, 'a graceful restart changes no route');
    const cut = await simulate(triangle(offloaded, [RESTART, { ...CUT, at: '4s' }], graceful));
    t.equal(
      drops(cut).some(({ router, seconds }) => router === 'r2' && seconds < 4.302),
      offloaded,
      'only a line card can tell a cut from the restart (RFC 5882 §4.3)',
    );
  });
}

t.test('in the shipped scenario, a storm makes BFD fail falsely only on the CPU', async (t) => {
  const run = async (...sets) => {
    const { plan } = loadScenario(join(PACKAGE_ROOT, 'scenarios/bfd-under-load.json'), { sets });
    const log = [];
    await runPlan(plan, { runtime: simRuntime, onLog: (entry) => log.push(entry) });
    return [...new Set(log.filter(({ loss }) => loss).map(({ cause }) => cause))];
  };
  t.same(await run('defaults.router.ospf.bfd.offloaded=false', 'duration=30s'), ['BfdDown']);
  t.same(await run('defaults.router.ospf.bfd=false'), []);
});

t.test('BFD at one end alone is warned of, and does no harm', async (t) => {
  const scenario = { topology: { routers: ['a', { name: 'b', ospf: { bfd: true } }], links: [['a', 'b']] } };
  t.match(loadScenarioObject(scenario).warnings, [/only "b" has "bfd"/]);
  t.has((await simulate(scenario)).metrics, { converged: true, adjacencyLosses: 0 });
});

t.test('tshark finds the captured packets sound', needsPrograms('tshark'), async (t) => {
  const folder = t.testdir();
  const captureFiles = [0, 1, 2].map((link) => join(folder, `${link}.pcap`));
  await simulate(triangle(true, [], { duration: '2s' }), { captureFiles });
  const fields = [
    'ip.ttl',
    'udp.checksum.status',
    'bfd.flags.c',
    'bfd.required_min_rx_interval',
    '_ws.malformed',
  ];
  const flags = ['-r', captureFiles[0], '-o', 'udp.check_checksum:TRUE', '-Y', 'bfd', '-T', 'fields'];
  const text = execFileSync('tshark', [...flags, ...fields.flatMap((name) => ['-e', name])], {
    stdio: 'pipe',
  });
  t.match([...new Set(String(text).trimEnd().split(/\t*\n/))].join(), /^255\t1\t(1|True)\t100000$/);
});
