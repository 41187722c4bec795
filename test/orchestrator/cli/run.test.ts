import { existsSync, mkdirSync, readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import sax from 'sax';
import t from 'tap';
import { needs, needsPrograms } from '../../support/needs.js';
import { STORMLAB, saved, scratch, stormlab, until } from '../../support/real-time.js';

t.jobs = 2;

const SQUARE = {
  runtime: 'sim',
  topology: {
    routers: ['a', '=1+1', '../x', 'd'],
    links: [
      ['a', '=1+1'],
      ['a', '../x'],
      ['=1+1', 'd'],
      ['../x', 'd'],
    ],
  },
  defaults: { link: { delay: '5ms', jitter: '2ms', loss: '2%' } },
  events: [
    { at: '2s', type: 'inject-externals', routers: { random: 2 }, count: 500 },
    { at: '10s', type: 'link-down', links: { random: 1 }, for: '20s' },
  ],
  expect: { converged: true },
};
const read = (...parts) => readFileSync(join(...parts), 'utf8');
const resultIn = (folder) => JSON.parse(read(folder, 'result.json'));

function setUp(t, scenario = SQUARE) {
  const folder = scratch(t);
  return { folder, file: saved(folder, 'storm.json', scenario), out: join(folder, 'out') };
}

t.test('a run writes its folder, and its scenario.json repeats it byte for byte', async (t) => {
  const { folder, file, out } = setUp(t);
  const flags = ['--seed', '7', '--set', 'events.0.count=300', '--routes', '--capture', '--json'];
  const first = await stormlab(['run', file, '--out', out, ...flags]);
  t.equal(first.exitCode, 0, first.stderr);
  t.same(JSON.parse(first.stdout), resultIn(out));
  t.match(resultIn(out), { version: 1, name: 'storm', seed: 7, status: 'passed', routers: 4, links: 4 });
  t.match(first.stderr, 'Runtime: sim (as asked)');
  const routes = JSON.parse(read(out, 'routes.json'));
  t.same(routes.a['10.255.0.4/32'], { cost: 20, via: ['../x', '=1+1'] });
  t.equal(Object.keys(routes.d).filter((prefix) => prefix.startsWith('100.')).length % 150, 0);
  t.same(readdirSync(join(out, 'capture')).sort(), [
    '=1+1-d.pcap',
    '_._x-d.pcap',
    'a-.._x.pcap',
    'a-=1+1.pcap',
  ]);
  t.match(read(out, 'routers.csv'), /^'=1\+1,stormlab,/m);
  const log = read(out, 'events.ndjson')
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
  t.same([...new Set(log.map(({ type }) => type))].sort(), ['action', 'adjacency', 'event', 'spf']);
  t.ok(log.every((entry, index) => index === 0 || entry.seconds >= log[index - 1].seconds));

  const again = join(folder, 'again');
  const second = await stormlab(['run', join(out, 'scenario.json'), '--out', again]);
  t.match(second.stdout, /The network converged .* after the last action.*Results are in .*again/s);
  t.same(resultIn(again).metrics, resultIn(out).metrics);
  t.same(JSON.parse(read(again, 'scenario.json')), JSON.parse(read(out, 'scenario.json')));
  for (const name of ['timeline.csv', 'events.ndjson', 'replay.json']) {
    t.equal(read(again, name), read(out, name), name);
  }

  await t.test("tshark finds the simulator's capture sound", needsPrograms('tshark'), async (t) => {
    const tshark = ['-n', '-r', join(out, 'capture', 'a-=1+1.pcap'), '-o', 'ip.check_checksum:TRUE'];
    const { stdout } = await execa('tshark', [
      ...tshark,
      '-Tfields',
      '-eospf.msg',
      '-eip.checksum.status',
      '-e_ws.malformed',
    ]);
    t.same(
      [...new Set(stdout.split('\n').map((line) => line.trim()))].sort(),
      [1, 2, 3, 4, 5].map((type) => `${type}\t1`),
    );
  });
});

t.test('a failed expectation exits 1, and JUnit says which', async (t) => {
  const expect = { converged: true, retransmissions: { max: 0 } };
  const { folder, file, out } = setUp(t, {
    ...SQUARE,
    name: '<a & "b">',
    defaults: { link: { loss: '10%' } },
    expect,
  });
  const junit = join(folder, 'reports', 'junit.xml');
  const { exitCode, stdout, stderr } = await stormlab([
    'run',
    file,
    '--out',
    out,
    '--junit',
    junit,
    '--quiet',
  ]);
  t.same([exitCode, resultIn(out).status, stderr], [1, 'failed', 'Runtime: sim (as asked)']);
  t.match(stdout, /FAILED +retransmissions should be at most 0, and is \d+/);
  const tags = [];
  const parser = sax.parser(true);
  parser.onopentag = ({ name, attributes }) => tags.push({ tag: name, ...attributes });
  parser.write(read(junit)).close();
  t.match(tags[1], { tag: 'testsuite', name: '<a & "b">', tests: '3', failures: '1' });
  t.match(tags.at(-2), { tag: 'failure', message: /retransmissions/ });
});

t.test('bad input exits 2 with the place and the cause, before anything is made', async (t) => {
  const { folder, file, out } = setUp(t);
  const bad = join(folder, 'bad.json');
  writeFileSync(bad, '{\n  "topology": { "generate": "ring", "routers": 4 },\n  "timeuot": "3m"\n}\n');
  const refusals = [
    [[bad], /bad.json:3:3 .*timeuot.*timeout/],
    [[file, '--runtime', 'vm'], /no runtime "vm"/],
    [[file, '--seed', '1.5'], /whole number/],
    [[file, '--junit', file], /it is the input/],
    [[file, '--set', 'defaults.router.kind=bird'], /bird/],
  ];
  for (const [args, message] of refusals) {
    t.match(await stormlab(['run', ...args, '--out', out]), { exitCode: 2, stdout: /^$/, stderr: message });
  }
  t.notOk(existsSync(out));
});

t.test('nothing is overwritten unasked, and --force replaces only a run', async (t) => {
  const { folder, file, out } = setUp(t);
  await stormlab(['run', file, '--out', out, '--routes']);
  writeFileSync(join(out, 'notes.txt'), 'mine');
  t.match(await stormlab(['run', file, '--out', out, '--seed', '2']), {
    exitCode: 2,
    stderr: /already holds a run.*--force/,
  });
  t.equal(resultIn(out).seed, 1);
  await stormlab(['run', file, '--out', out, '--seed', '2', '--force']);
  t.same(
    [resultIn(out).seed, read(out, 'notes.txt'), existsSync(join(out, 'routes.json'))],
    [2, 'mine', false],
  );
  const own = saved(folder, 'scenario.json', SQUARE);
  t.match(await stormlab(['run', own, '--out', folder, '--force']), {
    exitCode: 2,
    stderr: /is not from a run/,
  });
  t.same(JSON.parse(read(own)), SQUARE);
});

t.test('Ctrl-C keeps the results so far, and exits 130', async (t) => {
  const { file, out } = setUp(t, { ...SQUARE, duration: '300d' });
  const run = stormlab(['run', file, '--out', out]);
  await until(
    'the storm is logged',
    () => existsSync(join(out, 'events.ndjson')) && read(out, 'events.ndjson').includes('carrier-up'),
  );
  run.kill('SIGINT');
  t.match(await run, { exitCode: 130, stdout: /interrupted after .* partial/ });
  const result = resultIn(out);
  t.match(result, { status: 'interrupted', metrics: { converged: false, convergenceSeconds: null } });
  t.ok(result.metrics.lsasOriginated > 500);
  t.equal(Number(read(out, 'timeline.csv').trim().split('\n').at(-1).split(',')[0]), result.durationSeconds);
});

const leak = (routers, count) => ({
  runtime: 'sim',
  topology: { generate: 'ring', routers },
  events: [{ at: '1s', type: 'inject-externals', routers: ['r1'], count }],
});

t.test(
  'a simulation that cannot fit is refused, and one that fills the heap keeps its results',
  async (t) => {
    const { folder, file, out } = setUp(t, leak(2000, 1_000_000));
    t.match(await stormlab(['run', file, '--out', out]), {
      exitCode: 3,
      stderr: /needs at least \d+\.\d GB/,
    });
    const env = { NODE_OPTIONS: '--max-old-space-size=160' };
    const cramped = await stormlab(['run', saved(folder, 'large.json', leak(6, 1_000_000)), '--out', out], {
      env,
    });
    t.match(cramped, { exitCode: 3, stderr: /filled Node's heap.*max-old-space-size/ });
    t.equal(resultIn(out).status, 'error');
  },
);

const mounts = await execa('unshare', ['-rm', 'mount', '-t', 'tmpfs', 'none', '/mnt'], { reject: false });

t.test(
  'a full disk exits 3, says so, and still gives the figures',
  needs(mounts.failed ? 'a tmpfs cannot be mounted' : null),
  async (t) => {
    const { file, out } = setUp(t, { ...SQUARE, duration: '1h', sampleInterval: '100ms' });
    mkdirSync(out);
    const script =
      'out=$1; shift; mount -t tmpfs -o size=128k none "$out" && "$@"; code=$?; ls "$out" >&2; cp -r "$out" "$out.kept"; exit $code';
    const run = [...STORMLAB, 'run', file, '--out', out, '--json'];
    const { exitCode, stdout, stderr } = await execa(
      'unshare',
      ['-rm', 'sh', '-c', script, 'sh', out, ...run],
      { reject: false },
    );
    t.equal(exitCode, 3);
    t.match(stderr, /timeline.csv: the disk is full/);
    t.notMatch(stderr, /\.part/, 'no half-written file is left');
    const kept = `${out}.kept`;
    t.match(read(kept, 'timeline.csv'), /\n$/, 'nor half a line');
    if (existsSync(join(kept, 'result.json'))) t.same(resultIn(kept), JSON.parse(stdout));
    t.match(JSON.parse(stdout), { status: 'error', metrics: { coldStartSeconds: Number } });
  },
);
