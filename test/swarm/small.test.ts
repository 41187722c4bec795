import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { COUNTING } from '../support/plugins.js';
import { processes, scratch, stormlab, until } from '../support/real-time.js';
import { needsSwarm, startSwarm, UNDERLAY_MTU } from '../support/swarm.js';
import {
  AHEAD_SECONDS,
  checkAgainstOneHost,
  IDLE,
  logOf,
  noTraces,
  readJson,
  ringWithLan,
  startRun,
  startSeries,
  TIMERS,
} from './checks.js';

function framesOf(file) {
  const bytes = readFileSync(file);
  const frames = [];
  for (let at = 24; at < bytes.length; at += 16 + bytes.readUInt32LE(at + 8)) {
    const seconds = bytes.readUInt32LE(at) + bytes.readUInt32LE(at + 4) / 1e6;
    frames.push({
      seconds,
      sender: bytes.toString('hex', at + 22, at + 28),
      length: bytes.readUInt32LE(at + 8),
    });
  }
  return frames;
}

await t.test('a swarm of three engines', await needsSwarm(), async (t) => {
  const swarm = await startSwarm(t, AHEAD_SECONDS, { ingress: false });
  const folder = scratch(t);
  const [host1, host2, host3] = swarm.hosts;

  await t.test('a worker without the image is named, with the way to give it one', async (t) => {
    const { exitCode, stderr } = await startRun(folder, IDLE).ended;
    t.equal(exitCode, 3);
    t.match(
      stderr,
      /Host (host[23]) does not have the image (\S+)\. .*\n {2}docker save \2 \| ssh \1 docker load/,
    );
    await noTraces(t, swarm);
  });
  await swarm.copyImage();

  await t.test('a storm and a cut give the routes of one host, on corrected clocks', async (t) => {
    const scenario = {
      topology: ringWithLan(6, { lanEvery: 2 }),
      plugins: ['mine.ts'],
      defaults: { router: { cpu: 0.5, ospf: { ...TIMERS, mine: true } } },
      overrides: [{ links: ['r2-r3', 'r3-r4'], delay: '5ms' }],
      events: [
        { at: '0s', type: 'inject-externals', routers: ['r1'], count: 300 },
        // However the ring falls into pairs, one of these two joins hosts.
        { at: '500ms', type: 'link-down', links: ['r1-r2', 'r6-r1'] },
      ],
    };
    writeFileSync(join(folder, 'mine.ts'), COUNTING.replace("console.log('a word');", ''));
    const startSeconds = Date.now() / 1000;
    const { out, result } = await checkAgainstOneHost(t, swarm, folder, scenario, {
      flags: ['--capture', '--trust'],
    });
    t.ok(result.counters['mine:seen'] >= 300, 'a plug-in runs in the tasks');
    t.match(result.fidelity.tunnels, { links: 4, count: 6 }, 'three links of the ring cross, and the LAN');
    const frames = framesOf(join(out, 'capture', 'lan.pcap'));
    t.equal(new Set(frames.map(({ sender }) => sender)).size, 3, "the LAN's capture has every host's frames");
    t.ok(
      frames.every(({ seconds }) => seconds > startSeconds && seconds < Date.now() / 1000),
      'at their true times',
    );
    t.ok(
      frames.some(({ length }) => length > 1480),
      'and some are as long as the MTU allows',
    );
    await noTraces(t, swarm);
  });

  await t.test('an underlay that is one byte too narrow is reported before the run', async (t) => {
    const setMtu = (mtu) => swarm.onHost(host2, ['ip', 'link', 'set', 'dev', 'eth0', 'mtu', `${mtu}`]);
    await setMtu(UNDERLAY_MTU - 1);
    const { exitCode, stderr, result } = await startRun(folder, IDLE).ended;
    await setMtu(UNDERLAY_MTU);
    t.equal(exitCode, 3);
    t.match(stderr, /MTU is too small: it is 1549 from host host2 .* needs 1550 .*defaults\.link\.mtu=1499/);
    t.equal(result, null);
    await noTraces(t, swarm);
  });

  await t.test('clean spares a living run, and removes what a killed one left', async (t) => {
    const { child, ended, underWay } = startRun(folder, IDLE);
    await underWay();
    const clean = async () => JSON.parse((await stormlab(['clean', '--json'])).stdout).services;
    t.equal(await clean(), 0);
    const reaper = processes().find(
      ({ line }) => line.includes('reaper') && line.includes(`stormlab-${child.pid}-`),
    );
    process.kill(reaper.pid, 'SIGKILL');
    child.kill('SIGKILL');
    await ended;
    const running = async () =>
      (await Promise.all(swarm.hosts.map(({ docker }) => docker.listContainers()))).flat();
    await until('every task has ended by itself', async () => (await running()).length === 0);
    t.equal(await clean(), 2, "the fabric's service and the routers'");
    await noTraces(t, swarm);
  });

  await t.test('the loss of a host ends a run with its results so far, and a sweep carries on', async (t) => {
    const flags = ['--vary', 'events.0.count=200,400', '--repeat', '6'];
    const run = startRun(folder, IDLE);
    const [local] = await Promise.all([
      startSeries(folder, 'sweep', [...flags, '--runtime', 'sim', '--jobs', '1']),
      run.underWay(),
    ]);
    const spread = await startSeries(folder, 'sweep', [...flags, '--on', 'swarm', '--jobs', '3']);
    await host3.engine.stop();

    const { exitCode, result, out } = await run.ended;
    t.equal(exitCode, 3);
    t.match(result, {
      status: 'error',
      message: /^Host host3 \(192\.0\.2\.3\) was lost, with 1 of the 3 routers/,
    });
    t.ok(
      result.metrics.coldStartSeconds > 0 && result.metrics.lsasOriginated >= 10,
      'the figures so far are there',
    );
    t.match(logOf(out)[0], { eventType: 'inject-externals' });

    const [here, there] = await Promise.all([local.child, spread.child]);
    t.equal(there.exitCode, 0, 'the sweep ends well', { stderr: there.stderr });
    t.match(there.stderr, /A simulator on host host3 was lost: .* Its run will be made again/);
    const { runs } = JSON.parse(there.stdout);
    t.same(JSON.parse(there.stdout), JSON.parse(here.stdout), 'with the numbers of one machine');
    const redone = runs.filter(
      (each) => readJson(spread.out, each.folder, 'result.json').environment.tries === 2,
    );
    t.equal(redone.length, 1, 'one run was made again');
    const timelineIn = (series) => readFileSync(join(series.out, redone[0].folder, 'timeline.csv'), 'utf8');
    t.equal(timelineIn(spread), timelineIn(local), 'and gave the same timeline');
    await noTraces(t, swarm, [host1, host2]);
  });
});
