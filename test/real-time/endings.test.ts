import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import t from 'tap';
import { withEngine } from '../../orchestrator/runtimes/docker/engine.js';
import { startPrivateEngine } from '../../orchestrator/runtimes/docker/private-engine.js';
import { needsPrograms } from '../support/needs.js';
import {
  containersOf,
  needsRoot,
  needsRuntime,
  nothingLeft,
  processes,
  quick,
  REAL_TIME,
  saved,
  scratch,
  STORMLAB,
  stormlab,
  tracesOf,
  until,
} from '../support/real-time.js';

const TRIANGLE = { generate: 'ring', routers: 3 };
const limits = () => (process.getuid() === 0 ? { cpu: 0.5 } : {});
const ENDLESS = () => quick(TRIANGLE, { duration: '1h' }, limits());

function start(t, runtime, scenario, options = {}) {
  const folder = scratch(t);
  const out = join(folder, 'out');
  // execa would follow a SIGTERM with SIGKILL after 5 s, and on a busy host the clean-up takes longer.
  const run = stormlab(['run', saved(folder, 's.json', scenario), '--runtime', runtime, '--out', out], {
    forceKillAfterDelay: false,
    ...options,
  });
  t.teardown(() => run.kill('SIGKILL'));
  const read = (name) => (existsSync(join(out, name)) ? readFileSync(join(out, name), 'utf8') : '');
  const running = () =>
    until('the run has begun', () => run.exitCode !== null || read('timeline.csv').split('\n').length > 2);
  return { run, running, result: () => JSON.parse(read('result.json')) };
}

async function killMember(runtime, pid, role) {
  if (runtime === 'docker') {
    const name = role === 'fabric' ? '-fabric' : '-r2';
    return (await containersOf(pid)).find(({ Names }) => Names[0].endsWith(name)).handle.kill();
  }
  const own = processes().filter(
    ({ line }) => line.includes(`stormlab-${pid}-`) && line.includes(`/${role}.cjs`),
  );
  process.kill(own.at(-1).pid, 'SIGKILL');
}

/** Under `make test`, DOCKER_HOST may name an engine that all the tests share. */
const ownEngine = /stormlab-\d+-/.test(process.env.DOCKER_HOST ?? '') ? undefined : process.env.DOCKER_HOST;

t.jobs = 3;

await withEngine(async () => {
  const tests = [];
  for (const runtime of REAL_TIME) {
    const options = await needsRuntime(runtime);
    const test = (name, body) => tests.push(t.test(`${runtime}: ${name}`, { ...options }, body));

    test('Ctrl-C keeps the results so far, while another run goes on undisturbed', async (t) => {
      const [first, second] = [start(t, runtime, ENDLESS()), start(t, runtime, ENDLESS())];
      await Promise.all([first.running(), second.running()]);
      t.not((await tracesOf(first.run.pid)).length, 0, 'a run can be traced');
      first.run.kill('SIGINT');
      t.equal((await first.run).exitCode, 130);
      t.match(first.result(), { status: 'interrupted', metrics: { coldStartSeconds: Number } });
      await nothingLeft(t, first.run.pid);
      t.match((await stormlab(['clean'])).exitCode, 0, 'clean leaves a living run alone');
      second.run.kill('SIGTERM');
      t.equal((await second.run).exitCode, 130);
      t.match(second.result(), { status: 'interrupted', metrics: { adjacencyLosses: 0 } });
      await nothingLeft(t, second.run.pid);
    });

    for (const [signal, stage] of [
      ['SIGKILL', 'starting'],
      ['SIGINT', 'starting'],
      ['SIGKILL', 'running'],
    ]) {
      test(`${signal} while ${stage} leaves nothing`, async (t) => {
        const size = stage === 'starting' ? 12 : 3;
        const { run, running } = start(t, runtime, {
          ...ENDLESS(),
          topology: { generate: 'ring', routers: size },
        });
        if (stage === 'running') await running();
        else
          await new Promise((resolve) =>
            run.stderr.on('data', (text) => /Starting routers/.test(text) && resolve()).on('end', resolve),
          );
        run.kill(signal);
        t.match(await run, signal === 'SIGINT' ? { exitCode: 130 } : { signal });
        await nothingLeft(t, run.pid);
      });
    }

    for (const [role, cause] of [
      [
        'daemon',
        /Router r\d ended with (signal SIGKILL|exit status 137)\. Its last log lines:\n.*started on 2 interfaces/,
      ],
      ['fabric', /The fabric ended with (signal SIGKILL|exit status 137)/],
    ]) {
      test(`a killed ${role} is named, and the results so far are kept`, async (t) => {
        const { run, running, result } = start(t, runtime, ENDLESS());
        await running();
        await killMember(runtime, run.pid, role);
        t.match(await run, { exitCode: 3, stderr: cause });
        t.match(result(), { status: 'error', message: cause });
        await nothingLeft(t, run.pid);
      });
    }

    const limited = { ...options, ...(runtime === 'netns' && needsRoot()) };
    tests.push(
      t.test(`${runtime}: a router that is killed for memory is named`, { ...limited }, async (t) => {
        const events = [{ at: '0s', type: 'inject-externals', routers: ['r2'], count: 500_000 }];
        const overrides = [{ routers: ['r2'], memory: '30MiB' }];
        const { run } = start(t, runtime, quick({ generate: 'line', routers: 2 }, { events, overrides }));
        t.match(await run, { exitCode: 3, stderr: /Router r2 was killed for want of memory/ });
        await nothingLeft(t, run.pid);
      }),
    );

    tests.push(
      t.test(`${runtime}: a router that dies while starting is named`, { ...limited }, async (t) => {
        const { run } = start(
          t,
          runtime,
          quick(TRIANGLE, { overrides: [{ routers: ['r2'], memory: '6MiB' }] }),
        );
        t.match(await run, {
          exitCode: 3,
          stderr: /Router r2 (was killed for want of memory|could not be started|ended with)/,
        });
        await nothingLeft(t, run.pid);
      }),
    );

    test('a scenario too large for this machine is refused before a router starts', async (t) => {
      const events = [{ at: '0s', type: 'inject-externals', routers: ['r1'], count: 2_000_000 }];
      const { run } = start(t, runtime, quick({ generate: 'ring', routers: 3000 }, { events }));
      const { exitCode, stderr } = await run;
      t.equal(exitCode, 3);
      t.match(stderr, /3000 routers with up to 2,006,000 routes each need about [\d.]+ GB/);
      t.notMatch(stderr, /Starting routers/);
    });
  }

  tests.push(
    t.test(
      'a killed engine is named, and a private one leaves nothing',
      { ...needsRoot(), ...needsPrograms('dockerd') },
      async (t) => {
        const engine = startPrivateEngine();
        t.teardown(engine.stop);
        const socket = engine.endpoint.url.slice('unix://'.length);
        await until('it listens', () => existsSync(socket));
        const { run, running, result } = start(t, 'docker', ENDLESS(), {
          env: { DOCKER_HOST: engine.endpoint.url },
        });
        await running();
        process.kill(
          processes().find(({ line }) => line.startsWith('dockerd ') && line.includes(socket)).pid,
          'SIGKILL',
        );
        t.match(await run, { exitCode: 3, stderr: /the Docker engine has stopped/ });
        t.equal(result().status, 'error');
        await engine.stop();
        const name = socket.split('/').at(-2);
        await until(
          'it has gone',
          async () => !(await tracesOf(process.pid)).some((trace) => trace.includes(name)),
        );
        await nothingLeft(t, run.pid);
      },
    ),
  );
  tests.push(
    t.test(
      'kill -9 also takes away an engine that the run started for itself',
      await needsRuntime('docker'),
      async (t) => {
        const { run, running } = start(t, 'docker', ENDLESS(), { env: { DOCKER_HOST: ownEngine } });
        await running();
        run.kill('SIGKILL');
        t.match(await run, { signal: 'SIGKILL' });
        await nothingLeft(t, run.pid);
      },
    ),
    t.test(
      'a disk that fills with captures ends the run with that cause',
      { ...needsRoot(), ...(await needsRuntime('netns')) },
      async (t) => {
        const folder = scratch(t);
        const events = [{ at: '0s', type: 'inject-externals', routers: ['r1'], count: 10_000 }];
        const file = saved(folder, 's.json', quick(TRIANGLE, { events, duration: '1h' }));
        const script = 'mkdir disk && mount -t tmpfs -o size=400k tmpfs disk && exec "$@"';
        const command = [...STORMLAB, 'run', file, '--runtime', 'netns', '--capture', '--out', 'disk/out'];
        const run = execa('unshare', ['--mount', 'sh', '-c', script, 'sh', ...command], {
          cwd: folder,
          reject: false,
        });
        const { exitCode, stderr } = await run;
        t.equal(exitCode, 3);
        t.match(stderr, /no space left|disk is full/i);
        t.notMatch(stderr, /^\s+at /m, 'with no stack trace');
        await nothingLeft(t, run.pid);
      },
    ),
  );
  await Promise.all(tests);
});
