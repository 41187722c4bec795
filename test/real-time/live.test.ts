import { mkdirSync, readdirSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { withEngine } from '../../orchestrator/runtimes/docker/engine.js';
import { EventTimes } from '../../orchestrator/live/event-times.js';
import { eventOf } from '../../orchestrator/live/event-words.js';
import { selectRouters } from '../../orchestrator/live/selection.js';
import { needsPrograms } from '../support/needs.js';
import {
  needsRuntime,
  nothingLeft,
  processes,
  quick,
  REAL_TIME,
  saved,
  scratch,
  stormlab,
  until,
} from '../support/real-time.js';

const RING = quick({ generate: 'ring', routers: 3 });

function session(t) {
  const folder = scratch(t);
  const env = { STORMLAB_LABS: join(folder, 'labs') };
  const cli = (...args) => stormlab(args, { env });
  const json = async (...args) => JSON.parse((await cli(...args, '--json')).stdout);
  t.teardown(() => cli('down', '--all'));
  return { folder, env, cli, json };
}

t.test('an event may be given in words', async (t) => {
  t.same(eventOf('link-down', ['links=r1-r2,r3-*', 'for=10s', 'silent=true']), {
    type: 'link-down',
    links: ['r1-r2', 'r3-*'],
    for: '10s',
    silent: true,
  });
  t.same(eventOf('router-down', ['routers.random=2']), { type: 'router-down', routers: { random: 2 } });
  t.same(eventOf('{"type": "refresh"}', ['routers=all']), { type: 'refresh', routers: 'all' });
  t.throws(() => eventOf('link-down', ['r1-r2']), /key=value/);
});

t.test('a name wins over a glob, a list and "all"', async (t) => {
  t.same(selectRouters('a,b', ['a', 'b', 'a,b']), [2]);
  t.same(selectRouters('r1*,x', ['r1', 'r2', 'r10', 'x']), [0, 2, 3]);
  t.same(selectRouters('all', ['a', 'b']), [0, 1]);
  t.throws(() => selectRouters('r1,r9', ['r1']), /No router is named "r9"/);
});

t.test('events that follow one another keep their own times, and those that overlap say so', async (t) => {
  const times = new EventTimes();
  const act = (event, atMs, busy = false) => times.acted(new Set([event]), atMs, busy);
  act(0, 1000);
  act(1, 1500, true);
  times.converged(4000);
  act(3, 9000);
  times.converged(9250);
  t.same(
    [0, 1, 3, 4].map((event) => times.of(event)),
    [
      { seconds: 3, overlapped: true },
      { seconds: 2.5, overlapped: true },
      { seconds: 0.25, overlapped: false },
      { seconds: 0, overlapped: false },
    ],
  );
});

t.jobs = 3;

await withEngine(async () => {
  const tests = [];
  for (const runtime of REAL_TIME) {
    const options = { ...needsPrograms('ping'), ...(await needsRuntime(runtime)) };
    tests.push(
      t.test(`${runtime}: a lab is explored by hand, and outlives its folder`, { ...options }, async (t) => {
        const { folder, env, cli, json } = session(t);
        const home = join(folder, 'home');
        mkdirSync(home);
        saved(home, 'ring.json', RING);
        const up = await stormlab(
          ['up', 'ring.json', '--runtime', runtime, '--capture', '../pcap', '--json'],
          { env, cwd: home },
        );
        const { pid, ...lab } = JSON.parse(up.stdout);
        t.match(lab, { name: 'ring', runtime, routers: 3, links: 3, converged: true });
        rmSync(home, { recursive: true });

        const [neighbors, pinged, failed, nobody, bad] = await Promise.all([
          cli('show', 'r1', 'neighbors'),
          cli('exec', 'r[12]', '--', 'ping', '-c1', '10.255.0.3'),
          cli('exec', 'r1', '--', 'sh', '-c', 'exit 7'),
          cli('exec', 'x*', '--', 'true'),
          cli('inject', 'link-down', 'links=r1-r9'),
        ]);
        t.equal(neighbors.stdout.match(/Full/g).length, 2);
        t.match(pinged, { exitCode: 0, stdout: /== r1 ==.*1 received.*== r2 ==.*1 received/s });
        t.equal(failed.exitCode, 7, 'exec passes on the exit code');
        t.match(nobody, { exitCode: 2, stderr: /No router is named "x\*"/ });
        t.match(bad, { exitCode: 2, stderr: /no link is named "r1-r9"/ });

        t.match(await json('inject', 'link-down', 'links=r1-r2', '--wait'), {
          converged: true,
          convergenceSeconds: Number,
        });
        const [route, details] = await Promise.all([
          cli('exec', 'r1', '--', 'ip', 'route', 'get', '10.255.0.2'),
          json('ls', 'ring'),
        ]);
        t.match(route.stdout, /dev eth1/, 'traffic goes the other way round');
        t.match(details.linkList[0], { name: 'r1-r2', ends: [{ state: 'down' }, { state: 'down' }] });

        await cli('inject', 'router-change', 'routers=r3', 'processing.lsa=5ms');
        await cli('inject', 'inject-externals', 'routers=r1', 'count=50000');
        const counters = await json('show', 'r3', 'counters');
        t.ok(
          counters.find(({ counter }) => counter === 'queueDepth').value > 0,
          'show answers in the middle of a storm',
        );

        t.match(await cli('down'), { exitCode: 0, stdout: /Removed "ring"/ });
        await nothingLeft(t, pid);
        const captures = readdirSync(join(folder, 'pcap'));
        t.ok(
          captures.length === 3 && captures.every((name) => statSync(join(folder, 'pcap', name)).size > 500),
          'every link was captured',
        );
        t.match(await cli('show', 'r1', 'routes'), { exitCode: 2, stderr: /No lab is up/ });
      }),
    );
  }

  tests.push(
    t.test("an injected event's time is its own", await needsRuntime('netns'), async (t) => {
      const { folder, cli, json } = session(t);
      await cli('up', saved(folder, 'ring.json', RING), '--runtime', 'netns');
      t.equal((await cli('inject', 'link-down', 'links=r1-r9')).exitCode, 2);
      await cli('inject', 'link-down', 'links=r1-r2', '--wait');
      const mended = await json('inject', 'link-up', 'links=r1-r2', '--wait');
      t.ok(mended.convergenceSeconds > 0, 'an adjacency takes time to form');
      const nothing = ['inject', 'inject-externals', 'routers=r1', 'count=0', '--wait'];
      t.match(await cli(...nothing), { exitCode: 0, stdout: /Converged in 0 s\.$/ });
      await cli('inject', 'link-down', 'links=r1-r2', 'for=3s');
      t.equal((await json(...nothing)).convergenceSeconds, 0, "nor is it that of another's undoing");
    }),
  );

  tests.push(
    t.test(
      'several labs are told apart by name, and one whose server is killed leaves nothing',
      await needsRuntime('netns'),
      async (t) => {
        const { folder, cli, json } = session(t);
        const up = (name) => ['up', saved(folder, `${name}.json`, RING), '--runtime', 'netns', '--no-wait'];
        const [one, two] = await Promise.all([json(...up('one')), json(...up('two'))]);
        const [again, unnamed] = await Promise.all([cli(...up('one')), cli('show', 'r1', 'interfaces')]);
        t.match(again, { exitCode: 2, stderr: /A lab named "one" is up already/ });
        t.match(unnamed, { exitCode: 2, stderr: /Several labs are up: "one", "two"/ });
        process.kill(one.pid, 'SIGKILL');
        await nothingLeft(t, one.pid);
        t.match(await json('ls'), { length: 1, 0: { name: 'two' } });
        process.kill(
          processes().find(({ line }) => line.includes(`stormlab-${two.pid}-`) && line.includes('fabric.cjs'))
            .pid,
          'SIGKILL',
        );
        await nothingLeft(t, two.pid);
        t.match(
          await until('ls says why', async () => (await cli('ls')).stderr),
          /The lab "two" has ended: The fabric ended with signal SIGKILL/,
        );
      },
    ),
  );
  await Promise.all(tests);
});
