import { chmodSync, existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import t from 'tap';
import { NEIGHBOR_RANK } from '../../router-image/ospf/adjacency/states.js';
import { needsPrograms } from '../support/needs.js';
import {
  labOf,
  needsRoot,
  needsRuntime,
  ping,
  QUICK,
  quick,
  REAL_TIME,
  saved,
  scratch,
  STORMLAB,
  stormlab,
  until,
} from '../support/real-time.js';

const netns = await needsRuntime('netns');
const SHORT_DEAD = { ospf: { ...QUICK, deadInterval: '2s' } };
const LAN = { routers: ['a', 'b', 'c'], lans: [{ name: 'lan', routers: ['a', 'b', 'c'] }] };

t.jobs = 2;

for (const runtime of REAL_TIME) {
  t.test(`${runtime}: any name will do, and stays text`, await needsRuntime(runtime), async (t) => {
    const folder = scratch(t);
    const routers = ['a', 'New York', 'Zürich', '../x', 'n'.repeat(80), '$(touch made); -batch'];
    const links = routers.slice(1).map((name, index) => [routers[index], name]);
    const file = saved(folder, 's.json', quick({ routers, links }, { expect: { converged: true } }));
    const run = await stormlab(['run', file, '--runtime', runtime, '--out', 'out', '--capture', '--routes'], {
      cwd: folder,
    });
    t.equal(run.exitCode, 0, 'it converges', { stderr: run.stderr });
    t.same(readdirSync(folder).sort(), ['out', 's.json']);
    t.equal(readdirSync(join(folder, 'out/capture')).length, 5);
    const routes = JSON.parse(readFileSync(join(folder, 'out/routes.json'), 'utf8'));
    t.same(routes['Zürich']['10.255.0.6/32'], { cost: 30, via: ['../x'] });
  });
}

t.test(
  'a router with 34 links brings them all up, and an update larger than the MTU crosses them',
  { ...netns },
  async (t) => {
    const links = Array.from({ length: 34 }, () => ({ ends: ['a', 'b'], mtu: 576 }));
    const { lab, converge } = await labOf(t, 'netns', quick({ routers: ['a', 'b'], links }));
    await converge();
    const toB = (await lab.kernelRoutes(0)).find(({ address }) => address === 0x0aff0002);
    t.equal(toB.nextHops.length, 34);
  },
);

t.test("neighbours are static, which the host's ARP limit does not count", { ...netns }, async (t) => {
  const { lab, converge } = await labOf(t, 'netns', quick(LAN, {}, SHORT_DEAD));
  await converge();
  const { stdout } = await lab.exec(0, ['ip', '-4', '-json', 'neighbor']);
  t.same(
    JSON.parse(stdout).map(({ state }) => state),
    [['PERMANENT'], ['PERMANENT']],
  );
});

t.test(
  'a LAN works on a host that drops forwarded packets',
  { ...netns, ...needsRoot(), ...needsPrograms('iptables') },
  async (t) => {
    const folder = scratch(t);
    const file = saved(folder, 's.json', quick(LAN, { expect: { converged: true } }, SHORT_DEAD));
    // The "host" is a namespace of the test's own.
    const script = '(iptables -P FORWARD DROP || iptables-legacy -P FORWARD DROP) && exec "$@"';
    const command = [...STORMLAB, 'run', file, '--runtime', 'netns', '--out', join(folder, 'out')];
    t.match(await execa('unshare', ['--net', 'sh', '-c', script, 'sh', ...command], { reject: false }), {
      exitCode: 0,
    });
  },
);

t.test('routers are wired first and released together', { ...netns }, async (t) => {
  const firstEventMs = [];
  const heard = (router, { events }) => (firstEventMs[router] ??= events[0]?.atMs);
  const { converge } = await labOf(t, 'netns', quick({ generate: 'ring', routers: 6 }), { heard });
  await converge();
  t.equal(firstEventMs.filter((atMs) => atMs >= 0).length, 6, 'none does anything before the release');
});

t.test(
  'a cut, a silent failure and a crash each reach the kernel, and are undone',
  { ...netns },
  async (t) => {
    const scenario = quick({ generate: 'ring', routers: 3 }, {}, SHORT_DEAD);
    const { lab, plan, converge, act } = await labOf(t, 'netns', scenario, { open: true });
    const firstHop = async () =>
      (await lab.kernelRoutes(0))
        .find(({ address }) => address === 0x0aff0002)
        ?.nextHops.map((hop) => hop.interface);
    const [direct, clean] = [plan.links[0].ends[0].interface, plan.links[0].ends[0].impairment];
    const carrier = (up) => ({ type: 'carrier', link: 0, ends: [0, 1], up });
    const block = (blocked) =>
      [0, 1].map((end) => ({ type: 'impair', link: 0, end, impairment: { ...clean, blocked } }));
    const steps = [
      ['a cut', [carrier(false)], [1 - direct]],
      ['a return', [carrier(true)], [direct]],
      ['a flap too quick for SPF', [carrier(false), carrier(true)], [direct]],
      ['a silent failure', block(true), [1 - direct]],
      ['its end', block(false), [direct]],
      ['a crash', [{ type: 'stop', router: 0 }], undefined],
      ['a restart', [{ type: 'start', router: 0, config: plan.routers[0].config }], [direct]],
    ];
    await converge();
    for (const [what, actions, hops] of steps) {
      await act(...actions);
      await converge();
      t.same(await firstHop(), hops, what);
    }
  },
);

t.test(
  'no adjacency notices a capture that starts on a live link',
  { ...netns, ...needsPrograms('tshark', 'ping'), ...needsRoot() },
  async (t) => {
    const falls = [];
    const fell = ({ type, from, to }) => type === 'neighbor' && NEIGHBOR_RANK[to] < NEIGHBOR_RANK[from];
    const heard = (_, { events }) => falls.push(...events.filter(fell));
    const { lab, latest, converge } = await labOf(t, 'netns', quick({ generate: 'line', routers: 2 }), {
      heard,
    });
    await converge();
    const { stdout } = await lab.exec(0, ['tshark', '-n', '-i', 'eth0', '-c', '4', '-f', 'ip proto 89']);
    t.match(stdout, /Hello Packet/);
    const endedMs = lab.nowMs();
    await until('both have reported', () => latest.every(({ untilMs }) => untilMs > endedMs));
    t.same(falls, []);
    t.equal((await ping(lab, 0, '10.255.0.2', '-c1')).received, 1);
  },
);

t.test(
  '10,000 externals cross a 64 kbit/s link, and with packetPriority the adjacency holds',
  { ...netns },
  async (t) => {
    const folder = scratch(t);
    const scenario = {
      topology: { routers: ['a', 'b'], links: [{ ends: ['a', 'b'], rate: '64kbit' }] },
      defaults: {
        router: { ospf: { ...QUICK, helloInterval: '1s', deadInterval: '4s', packetPriority: 'hello-ack' } },
      },
      events: [{ at: '0s', type: 'inject-externals', routers: ['a'], count: 10_000 }],
      duration: '9s',
    };
    const { stdout } = await stormlab(
      ['run', saved(folder, 's.json', scenario), '--runtime', 'netns', '--json'],
      { cwd: folder },
    );
    t.equal(JSON.parse(stdout).metrics.adjacencyLosses, 0);
  },
);

t.test('authentication keys stay out of logs and files', { ...netns }, async (t) => {
  const folder = scratch(t);
  const ospf = { ...QUICK, authentication: { type: 'hmac-sha256', keyId: 1, key: 'a-secret-key' } };
  const file = saved(
    folder,
    's.json',
    quick({ generate: 'line', routers: 2 }, { expect: { converged: true } }, { ospf }),
  );
  const out = join(folder, 'out');
  const run = await stormlab(['run', file, '--runtime', 'netns', '--verbose', '--out', out], { all: true });
  t.equal(run.exitCode, 0);
  t.notMatch(
    [run.all, ...readdirSync(out).map((name) => readFileSync(join(out, name), 'utf8'))].join(),
    /a-secret-key/,
  );
});

t.test(
  'without root, netns runs in a user namespace and says that it cannot limit CPU',
  { ...netns, ...needsRoot(), ...needsPrograms('setpriv') },
  async (t) => {
    const folder = scratch(t);
    chmodSync(folder, 0o777);
    const topology = { ...LAN, links: [{ ends: ['a', 'b'], delay: '2ms' }] };
    const file = saved(
      folder,
      's.json',
      quick(topology, { expect: { converged: true } }, { ...SHORT_DEAD, cpu: 0.5 }),
    );
    const asNobody = ['--reuid=65534', '--regid=65534', '--clear-groups'];
    const run = await execa(
      'setpriv',
      [...asNobody, ...STORMLAB, 'run', file, '--runtime', 'netns', '--json'],
      {
        cwd: folder,
        env: { HOME: folder, TSX_DISABLE_CACHE: '1' },
        reject: false,
      },
    );
    t.equal(run.exitCode, 0, 'it converges', { stderr: run.stderr });
    const { environment, fidelity } = JSON.parse(run.stdout);
    t.equal(environment.rootless, true);
    t.match(fidelity.warnings.join(), /"cpu" limits are not enforced/);
    t.ok(existsSync(join(folder, 'runs')));
  },
);
