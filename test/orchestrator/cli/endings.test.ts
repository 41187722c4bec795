import { existsSync, mkdirSync, readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import t from 'tap';
import { runJob } from '../../../orchestrator/experiments/series/job.js';
import { MachineError, run, sweep, threshold } from '../../../orchestrator/index.js';
import { needs } from '../../support/needs.js';
import { STORMLAB, saved, scratch, stormlab, until } from '../../support/real-time.js';

t.jobs = 2;

const LINE = {
  runtime: 'sim',
  topology: { generate: 'line', routers: 3 },
  defaults: { router: { ospf: { helloInterval: '1s' } } },
  events: [{ at: '1s', type: 'inject-externals', routers: ['r1'], count: 5 }],
  sampleInterval: '1s',
  expect: { converged: true },
};
const dispatcher = { slots: 1, run: (job) => runJob(job) };
const read = (...parts) => readFileSync(join(...parts), 'utf8');
const json = (...parts) => JSON.parse(read(...parts));

function setUp(t) {
  const folder = scratch(t);
  return { folder, file: saved(folder, 'line.json', LINE), out: join(folder, 'out') };
}

/** In the script, "$@" is stormlab. */
const shell = (script, cwd, prefix = []) => {
  const [program, ...rest] = [...prefix, 'bash', '-c', script, 'bash', ...STORMLAB];
  return execa(program, rest, { cwd, reject: false, stdin: 'ignore' });
};
const withMounts = (script, cwd) => shell(script, cwd, ['unshare', '-rm']);
const mounts = await execa('unshare', ['-rm', 'mount', '-t', 'tmpfs', 'none', '/mnt'], { reject: false });
const needsMounts = () => needs(mounts.failed ? 'a tmpfs cannot be mounted' : null);
const needsFull = () => needs(existsSync('/dev/full') ? null : 'there is no /dev/full');

t.test('lost output exits 3 with its cause, and the files say the same', needsFull(), async (t) => {
  const { folder, out } = setUp(t);
  const message = 'Cannot write standard output: the disk is full.';
  for (const command of [
    'run line.json --json --out out --junit junit.xml',
    'sweep line.json --out sweep',
    'validate line.json --resolved',
    'ls --json',
    '--help',
  ]) {
    const { exitCode, stderr } = await shell(`STORMLAB_LABS=labs "$@" ${command} > /dev/full`, folder);
    t.same([exitCode, stderr.split(message).length - 1], [3, 1], command);
  }
  t.match(json(out, 'result.json'), { status: 'error', message, metrics: { converged: true } });
  t.match(json(folder, 'sweep/sweep.json'), { status: 'error', message });
  t.match(read(folder, 'junit.xml'), 'errors="1"');
  for (const page of ['out', 'sweep']) t.match(read(folder, page, 'report.html'), message);
});

t.test(
  'a JUnit file that cannot be written is an error in the folder and the summary',
  needsFull(),
  async (t) => {
    const { file, out } = setUp(t);
    const { exitCode, stdout } = await stormlab([
      'run',
      file,
      '--out',
      out,
      '--junit',
      '/dev/full',
      '--json',
    ]);
    t.equal(exitCode, 3);
    t.match(JSON.parse(stdout), { status: 'error', message: /\/dev\/full: the disk is full/ });
    t.same(JSON.parse(stdout), json(out, 'result.json'));
  },
);

t.test('a reader that has gone is no error', async (t) => {
  const { folder, out } = setUp(t);
  const script = 'exec > >(true); wait $!; "$@" run line.json --json --quiet --out out';
  const { exitCode, stderr } = await shell(script, folder);
  t.same([exitCode, json(out, 'result.json').status], [0, 'passed']);
  t.notMatch(stderr, 'Cannot write');
});

t.test('output that only partly fits exits 3', needsMounts(), async (t) => {
  const { folder, out } = setUp(t);
  mkdirSync(out);
  const validate = '"$@" validate line.json --resolved --set topology.routers=900';
  t.match(await withMounts(`mount -t tmpfs -o size=4k none out && ${validate} > out/all.json`, folder), {
    exitCode: 3,
    stderr: /standard output: the disk is full/,
  });
});

t.test('a disk that fills at the very end leaves nothing that says "passed"', needsMounts(), async (t) => {
  const { folder, out } = setUp(t);
  mkdirSync(out);
  for (const [command, name] of [
    ['run line.json --junit out/junit.xml', 'result.json'],
    ['sweep line.json', 'sweep.json'],
  ]) {
    // The disk has a page less than the same command has just needed.
    const { exitCode, stdout } = await withMounts(
      `mount -t tmpfs none out && "$@" ${command} --out out >&2 && used=$(df -k --output=used out | tail -1) &&
       mount -t tmpfs -o size=$((used - 4))k none out && "$@" ${command} --out out --json
       code=$?; rm -rf kept; cp -r out kept; exit $code`,
      folder,
    );
    const kept = join(folder, 'kept');
    t.equal(exitCode, 3, command);
    t.match(JSON.parse(stdout), { status: 'error', message: /the disk is full/ });
    t.same(json(kept, name), JSON.parse(stdout));
    for (const file of readdirSync(kept).filter((each) => /\.(html|xml|part)$/.test(each)))
      t.match(read(kept, file), 'the disk is full', file);
  }
});

t.test('a read-only place is called that by every command', needsMounts(), async (t) => {
  const { folder, out } = setUp(t);
  mkdirSync(out);
  await run(LINE, { out: join(folder, 'done') });
  const commands = [
    'run line.json --out out/a/b',
    'run line.json --out out',
    'run line.json --junit out/a/junit.xml',
    'sweep line.json --out out/a',
    'report done --svg out/a',
    'init out/a/new.json',
    'up line.json --runtime netns --capture out/a',
    'image --save out/a/image.tar',
  ];
  const each = commands.map(
    (command) => `STORMLAB_LABS=labs "$@" ${command} 2>&1 | tail -1; echo $PIPESTATUS`,
  );
  const { stdout } = await withMounts(`mount -t tmpfs -o ro none out; ${each.join('; ')}`, folder);
  const lines = stdout.split('\n');
  for (const [index, command] of commands.entries())
    t.match(lines.slice(2 * index), [/^Cannot write out\S*: the file system is read-only\./, '2'], command);
});

t.test('a folder in use is refused even by force, until its process is killed', async (t) => {
  const { file, out } = setUp(t);
  const first = stormlab([
    'run',
    file,
    '--out',
    out,
    '--force',
    '--set',
    'duration=300d',
    '--set',
    'sampleInterval=1h',
  ]);
  t.teardown(() => first.kill('SIGKILL'));
  await until('the first has begun', () => existsSync(join(out, 'scenario.json')));
  // However long the others take, it cannot end.
  first.kill('SIGSTOP');
  t.match(await stormlab(['run', file, '--out', out, '--force', '--seed', '2']), {
    exitCode: 2,
    stderr: /out is in use by another run/,
  });
  await t.rejects(sweep(LINE, { out, force: true }), /in use/);
  t.equal(json(out, 'scenario.json').seed, 1);
  first.kill('SIGKILL');
  await first;
  t.match(await run(LINE, { out, force: true, seed: 2 }), { result: { status: 'passed', seed: 2 } });
});

t.test('of two calls at once in one process, one is refused', async (t) => {
  const { folder } = setUp(t);
  const search = { path: 'events.0.count', from: 1, to: 3 };
  for (const [name, call] of Object.entries({ run, sweep, threshold })) {
    const options = { out: join(folder, name), force: true, dispatcher, search };
    const both = await Promise.allSettled([call(LINE, options), call(LINE, options)]);
    const refusals = both.flatMap(({ reason }) => reason ?? []);
    t.match(refusals, { length: 1, 0: { name: 'InputError', message: /in use/ } }, name);
    t.match(await call(LINE, options), { result: { status: 'passed' } }, 'and the folder is free afterwards');
  }
});

t.test('a series that failed at its end is taken up, whoever has its process number by then', async (t) => {
  const { out } = setUp(t);
  const summarise = () => Promise.reject(new MachineError('No room.'));
  t.match(await sweep(LINE, { out, dispatcher, summarise }), { result: { status: 'error' } });
  t.equal(json(out, 'series.json').finished, false);
  saved(out, 'series.json', { ...json(out, 'series.json'), pid: process.ppid });
  t.match(await sweep(LINE, { out, dispatcher }), { result: { status: 'passed' } });
});

t.test("a file's name cannot act on the terminal", async (t) => {
  const { folder, file } = setUp(t);
  const name = join(folder, 'a\u001b[2J\u009b\u202eb');
  for (const args of [['run', file, '--out', name], ['report', name], ['init', name], [name]]) {
    const { stdout, stderr } = await stormlab(args);
    t.match(stdout + stderr, 'a\ufffd[2J\ufffd\ufffdb', args[0]);
    t.notOk((stdout + stderr).includes('\u001b'));
  }
});
