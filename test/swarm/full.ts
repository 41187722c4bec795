/** `make test-swarm`. What the small test covers is left to it. */

import t from 'tap';
import { needs } from '../support/needs.js';
import { labOf, ping, scratch, until } from '../support/real-time.js';
import { registryProgram, startRegistry } from '../support/registry.js';
import { needsSwarm, REGISTRY, startSwarm } from '../support/swarm.js';
import {
  AHEAD_SECONDS,
  checkAgainstOneHost,
  IDLE,
  noTraces,
  readJson,
  ringWithLan,
  startRun,
  startSeries,
  TIMERS,
} from './checks.js';

await t.test('a swarm of three engines', await needsSwarm(), async (t) => {
  const swarm = await startSwarm(t, AHEAD_SECONDS, { ingress: true });
  const folder = scratch(t);
  const [host1, host2, host3] = swarm.hosts;
  const program = await registryProgram(folder);
  const hasRegistry = needs(program ? null : 'docker-registry is not installed, and apt cannot fetch it');

  await t.test(
    'the image goes through a registry, with the login of `docker login`',
    { ...hasRegistry },
    async (t) => {
      const DOCKER_CONFIG = await startRegistry(t, swarm, program, folder);
      const env = { STORMLAB_REGISTRY: `${REGISTRY}/lab`, DOCKER_CONFIG };
      const refused = await startRun(folder, IDLE, [], { ...env, DOCKER_CONFIG: folder }).ended;
      t.match(refused, {
        exitCode: 3,
        stderr: /could not be pushed to 192\.0\.2\.254:5000\/lab.*docker login/s,
      });
      t.same(await host2.docker.listImages(), [], 'the workers have no image yet');

      const mixed = {
        topology: ringWithLan(6, { lanEvery: 1 }),
        defaults: { router: { ospf: { helloInterval: '1s', deadInterval: '6s' } } },
        overrides: [
          { routers: ['r1', 'r3', 'r5'], kind: 'bird' },
          { routers: ['r2'], kind: 'frr' },
        ],
        events: [{ at: '0s', type: 'inject-externals', routers: ['r4'], count: 50 }],
      };
      const { exitCode, stderr, result } = await startRun(folder, mixed, [], env).ended;
      t.equal(exitCode, 0, 'FRR and BIRD run among ours', { stderr });
      t.match(result, { metrics: { converged: true }, environment: { hosts: 3, kernelTablesChecked: 6 } });
      await noTraces(t, swarm);
    },
  );
  await swarm.copyImage();

  await t.test('48 routers and a LAN go through a storm and a cut, as on one host', async (t) => {
    // No host's share of 16 can hold both ends of all of these.
    const cut = Array.from({ length: 16 }, (_, index) => `r${index + 1}-r${index + 2}`);
    const scenario = {
      topology: ringWithLan(48, { chords: [5], lanEvery: 6 }),
      defaults: { router: { cpu: 0.05, ospf: { helloInterval: '2s', deadInterval: '20s' } } },
      events: [
        { at: '1s', type: 'inject-externals', routers: ['r1', 'r20', 'r40'], count: 3000 },
        { at: '3s', type: 'link-down', links: cut },
      ],
      timeout: '5m',
    };
    const { result, spans } = await checkAgainstOneHost(t, swarm, folder, scenario, { inTurn: true });
    const crossing = scenario.topology.links.filter((ends) => spans(ends) > 1).length;
    t.ok(crossing <= 18, 'no more links cross than between three arcs of the ring', { crossing });
    t.equal(result.fidelity.tunnels.links, crossing + 1);
    await noTraces(t, swarm);
  });

  await t.test(
    'impairments hold across hosts, on links and on a LAN, and a monitor hears all of it',
    async (t) => {
      const heard = new Set();
      const scenario = {
        topology: {
          routers: ['a', 'b', 'c'],
          links: [{ ends: ['a', 'b'], delay: { a: '30ms', b: '10ms' } }],
          lans: [{ name: 'lan', routers: ['a', 'b', 'c'], delay: '25ms' }],
        },
        defaults: { router: { ospf: TIMERS } },
        monitors: [{ lan: 'lan' }],
      };
      const options = { open: true, heard: (_, { source }) => source && heard.add(source) };
      const { plan, lab, converge, act } = await labOf(t, 'swarm', scenario, options);
      await converge();
      const addressOf = (link, end) => {
        const { router, interface: index } = plan.links[link].ends[end];
        return `${plan.routers[router].config.interfaces[index].address}`;
      };
      const flags = ['-c', '10', '-i', '0.05', '-W', '1', '-M', 'do', '-s', '1472'];
      for (const [link, end, roundTripMs] of [
        [0, 1, 40],
        [1, 1, 50],
        [1, 2, 50],
      ]) {
        const { received, duplicates, minMs } = await ping(lab, 0, addressOf(link, end), ...flags);
        t.same(
          { received, duplicates },
          { received: 10, duplicates: 0 },
          'each full-sized packet comes once',
        );
        t.ok(minMs > roundTripMs - 1 && minMs < roundTripMs + 9, `in ${roundTripMs} ms`, { minMs });
      }
      const impairment = { ...plan.links[0].ends[1].impairment, loss: 1 };
      await act({ type: 'impair', link: 0, end: 1, impairment });
      t.equal((await ping(lab, 0, addressOf(0, 1), ...flags)).received, 0, 'a change reaches the far end');
      const { stdout } = await lab.exec(1, ['ip', 'route', 'show', 'default']);
      t.equal(stdout, '', "no router is left on Docker's bridge");
      await lab.stop();
      t.equal(heard.size, 3, 'the monitor has heard the routers of all three hosts');
      await noTraces(t, swarm);
    },
  );

  await t.test('a hunt gives what it gives on one machine', async (t) => {
    const flags = ['--set', 'expect.peakRoutersIsolated=0', '--faults', 'link-down', '--quiet'];
    const foundWith = async (...more) => {
      const { exitCode, stdout } = await (await startSeries(folder, 'hunt', [...flags, ...more])).child;
      return { exitCode, ...JSON.parse(stdout), scenario: null };
    };
    const there = await foundWith('--on', 'swarm');
    t.match(there, { exitCode: 1, found: true });
    t.same(there, await foundWith('--runtime', 'sim'));
  });

  await t.test('what stands in the way of a run is named before it', async (t) => {
    const refusal = async (flags, env) => {
      const { exitCode, stderr } = await startRun(folder, IDLE, flags, env).ended;
      t.equal(exitCode, 3);
      return stderr;
    };
    const barred = async (protocol, port, work) => {
      const rule = (verb) =>
        swarm.onHost(host3, ['ip', 'rule', verb, 'ipproto', protocol, 'dport', port, 'prohibit']);
      await rule('add');
      return work().finally(() => rule('del'));
    };
    t.match(await barred('udp', '4789', refusal), /No VXLAN packet gets from host host3 .* UDP port 4789/);
    t.match(
      await barred('tcp', '7000', () => refusal([], { STORMLAB_SWARM_PORT: '7000' })),
      'Host host3 cannot reach the manager at 192.0.2.1, TCP port 7000',
    );
    const cores = (await swarm.docker.info()).NCPU;
    const greedy = ['--set', `topology.routers=${3 * cores + 1}`, '--set', 'defaults.router.cpu=1'];
    t.match(await refusal(greedy), `Swarm has no room for 1 of the ${3 * cores + 1} routers`);
    t.match(await refusal([], { STORMLAB_SWARM_CONSTRAINTS: 'node.labels.lab==yes' }), 'no Linux host');
    t.match(await refusal([], { DOCKER_HOST: host2.engine.endpoint.url }), 'is a worker');
    await noTraces(t, swarm);
  });

  await t.test('nothing outlives Ctrl-C, or kill -9', async (t) => {
    const [interrupted, killed] = [startRun(folder, IDLE), startRun(folder, IDLE)];
    await Promise.all([interrupted.underWay(), killed.underWay()]);
    interrupted.child.kill('SIGINT');
    killed.child.kill('SIGKILL');
    t.match(await interrupted.ended, { exitCode: 130, result: { status: 'interrupted' } });
    await noTraces(t, swarm);
  });

  await t.test('packets that the underlay loses spoil the fidelity', async (t) => {
    const { child, ended, underWay } = startRun(folder, IDLE, ['--set', 'duration=5s']);
    await underWay();
    const rule = (verb) =>
      swarm.onHost(host2, ['ip', 'rule', verb, 'ipproto', 'udp', 'dport', '4789', 'prohibit']);
    await rule('add');
    // A tunnel keeps its route until the table changes.
    await swarm.onHost(host2, ['ip', 'route', 'flush', 'cache']);
    const { fidelity } = (await ended).result;
    await rule('del');
    t.equal(child.exitCode, 0);
    t.ok(fidelity.tunnels.lostPackets > 0 && !fidelity.trustworthy);
    t.match(fidelity.warnings.join(), /The network between the hosts lost \d+ packets/);
  });

  await t.test('a threshold is that of one machine, though a host falls silent; a run ends', async (t) => {
    const flags = [
      '--search',
      'events.0.count=100..1600',
      '--repeat',
      '3',
      '--precision',
      '5%',
      '--survive',
      'expect',
    ];
    flags.push('--set', 'expect.convergenceSeconds.max=6');
    const run = startRun(folder, IDLE);
    await run.underWay();
    const spread = await startSeries(folder, 'threshold', [...flags, '--on', 'swarm']);
    await swarm.onSwitch(['ip', 'link', 'set', 'dev', host3.port, 'nomaster']);
    const local = await startSeries(folder, 'threshold', [...flags, '--runtime', 'sim']);

    const { exitCode, out } = await run.ended;
    t.equal(exitCode, 3);
    t.match(
      readJson(out, 'result.json').message,
      /Host host3 .* was lost.*nothing has been heard from it for 15 s/,
    );
    const [here, there] = await Promise.all([local.child, spread.child]);
    t.equal(there.exitCode, 0, 'the search ends well', { stderr: there.stderr });
    t.match(there.stderr, 'A simulator on host host3 was lost');
    t.same(JSON.parse(there.stdout), JSON.parse(here.stdout));
    t.ok(JSON.parse(there.stdout).thresholds[0].median > 100, 'and finds a threshold');
    await noTraces(t, swarm, [host1, host2]);
    const left = () => host3.docker.listContainers();
    await until('its tasks have ended', async () => (await left()).length === 0).catch(() => undefined);
    t.same(await left(), [], 'the host that was cut off has ended its own tasks');
  });
});
