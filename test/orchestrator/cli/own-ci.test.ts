import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import sax from 'sax';
import t from 'tap';
import { openBaseline } from '../../../orchestrator/experiments/baseline/baseline.js';
import { compare } from '../../../orchestrator/experiments/baseline/rules.js';
import { runJob } from '../../../orchestrator/experiments/series/job.js';
import { Range } from '../../../orchestrator/experiments/series/range.js';
import { sweep } from '../../../orchestrator/experiments/sweep.js';
import { threshold } from '../../../orchestrator/experiments/threshold.js';
import { run as runOnce } from '../../../orchestrator/index.js';
import { stormlab } from '../../support/real-time.js';
import { folderWith, refusalOf, savedOtherwise } from '../../support/scenario-files.js';

const ring = (more) => ({
  runtime: 'sim',
  topology: { generate: 'ring', routers: 4 },
  events: [{ at: '1s', type: 'link-down', links: ['r1-r2'] }],
  ...more,
});

/** Each test case, as "suite: name" with the tag within it. */
function casesIn(xml) {
  const [cases, parser] = [[], sax.parser(true)];
  parser.onerror = (error) => t.fail(error.message);
  parser.onopentag = ({ name, attributes }) => {
    if (name === 'testcase') cases.push(`${attributes.classname}: ${attributes.name}`);
    else if (['failure', 'error', 'skipped'].includes(name)) cases.push(`${cases.pop()} (${name})`);
  };
  parser.write(xml).close();
  return cases;
}

function projectWith(t, files) {
  const at = folderWith(t, files);
  return {
    at,
    read: (file) => readFileSync(at(file), 'utf8'),
    run: (...args) => stormlab(['run', ...args, '--quiet'], { cwd: at() }),
  };
}

t.test('noise passes, and a regression against the median of earlier runs does not', async (t) => {
  const earlier = (figure) => (figure === 'convergenceSeconds' ? [10, 90, 11] : []);
  const regressed = (runtime) => (convergenceSeconds) =>
    compare({ runtime, metrics: { convergenceSeconds }, environment: {} }, earlier).some(
      (each) => each.regressed,
    );
  // The limits are 1.5 × 11 + 5 in real time, and 1.1 × 11 + 0.5 in sim.
  t.same([21, 22, null].map(regressed('docker')), [false, true, true]);
  t.same([12.5, 12.7].map(regressed('sim')), [false, true]);
});

t.test('several scenarios are all checked first, and all run though one fails', async (t) => {
  const { at, read, run } = projectWith(t, {
    'a/ring.json': ring({ expect: { packetsSent: { max: 1 } } }),
    'b/ring.json': ring({ expect: { converged: true } }),
    'bad.json': ring({ evnts: [] }),
  });
  t.match(await run('b/ring.json', 'bad.json', '--out', 'out'), {
    exitCode: 2,
    stderr: /bad\.json:\d+.*evnts/,
  });
  t.notOk(existsSync(at('out')));

  const args = ['a/ring.json', 'b/ring.json', '--out', 'out', '--junit', 'junit.xml', '--json'];
  const { exitCode, stdout } = await run(...args);
  t.equal(exitCode, 1);
  t.same(JSON.parse(stdout), JSON.parse(read('out/runs.json')));
  t.has(JSON.parse(stdout), {
    status: 'failed',
    runs: [
      { status: 'failed', folder: 'out/ring' },
      { status: 'passed', folder: 'out/ring~2' },
    ],
  });
  t.same(casesIn(read('junit.xml')), [
    'a/ring.json: runs to its end',
    'a/ring.json: packetsSent is at most 1 (failure)',
    'b/ring.json: runs to its end',
    'b/ring.json: converged is true',
  ]);
  t.match(
    read('out/summary.md'),
    /1 of 2 scenarios passed[^]*\| a\/ring.json \| FAILED \|.*packetsSent should be/,
  );
  t.match(await run(...args), { exitCode: 2, stderr: /already holds runs/ });
});

t.test('a history takes good runs, and fails a worse one until that is accepted', async (t) => {
  const { at, read, run } = projectWith(t, { 'ring.json': ring() });
  const args = [
    'ring.json',
    '--baseline',
    'ci/history.json',
    '--out',
    'out',
    '--force',
    '--junit',
    'junit.xml',
  ];
  t.match(await run(...args), { exitCode: 0, stdout: /no earlier run/ });
  t.match(casesIn(read('junit.xml'))[1], /baseline \(skipped\)$/);

  const history = JSON.parse(read('ci/history.json'));
  const [[figures]] = Object.values(history.nights);
  figures.packetsSent /= 2;
  const saved = savedOtherwise(JSON.stringify(history, null, 2))['UTF-16LE'];
  writeFileSync(at('ci/history.json'), saved);
  writeFileSync(at('ring.json'), `// The same, laid out anew.\n${JSON.stringify(ring())}`);
  t.match(await run(...args), { exitCode: 1, stdout: /packetsSent is \d+, against a baseline of/ });
  t.match(casesIn(read('junit.xml'))[1], /baseline \(failure\)$/);
  t.equal(JSON.parse(read('out/result.json')).status, 'failed');
  t.same(readFileSync(at('ci/history.json')), saved, 'a bad run is no baseline');

  t.has(await run(...args, '--accept'), { exitCode: 0 });
  t.same(Object.values(JSON.parse(read('ci/history.json')).nights)[0], [
    { ...figures, packetsSent: 2 * figures.packetsSent },
  ]);

  t.match(
    refusalOf(() => openBaseline(at('ring.json'), {}, {})),
    /no history that stormlab wrote/,
  );
  t.match(
    refusalOf(() => openBaseline(at('outt'), {}, {})),
    /no such folder/,
  );
  t.match(
    refusalOf(() => openBaseline(at('out'), {}, { accept: true })),
    /is a folder of runs/,
  );

  // Five minutes of Hellos are far more packets than one.
  const { result } = await runOnce(at('ring.json'), { sets: ['duration=5m'] });
  const regressed = openBaseline(at(), {}, {})
    .compare(result)
    .filter((each) => each.regressed);
  t.has(regressed, [{ figure: 'packetsSent' }], 'a folder judges a changed scenario');
});

t.test('a sweep and a threshold search are test cases, and a floor is judged exactly', async (t) => {
  // Each external changes one route, at the other router, so the threshold is 37.
  const events = [{ at: '1s', type: 'inject-externals', routers: ['r1'], count: 1 }];
  const { at, read } = projectWith(t, {
    's.json': ring({
      topology: { generate: 'line', routers: 2 },
      events,
      expect: { routeChanges: { max: 37 } },
    }),
  });
  const options = { junit: at('j.xml'), dispatcher: { slots: 1, run: (job) => runJob(job) } };
  await sweep(at('s.json'), { ...options, out: at('sweep'), vary: { 'events.0.count': [5, 50] } });
  t.same(casesIn(read('j.xml')), [
    's sweep: runs to its end',
    's sweep: count=5: every expectation holds',
    's sweep: count=50: every expectation holds (failure)',
  ]);

  const search = { path: 'events.0.count', from: 1, to: 100, precision: 0.5 };
  const { result } = await threshold(at('s.json'), {
    ...options,
    out: at('t'),
    search,
    survive: 'expect',
    floor: 37,
  });
  t.has(result, { status: 'passed', floor: 37, thresholds: [{ median: 37, reachesFloor: true }] });
  t.same(casesIn(read('j.xml'))[1], 's threshold: the threshold is at least 37');

  const flags = [
    '--search',
    'events.0.count=1..100',
    '--survive',
    'expect',
    '--precision',
    '50%',
    '--floor',
    '38',
  ];
  t.match(
    await stormlab(['threshold', 's.json', ...flags, '--junit', 'j.xml', '--out', 't', '--jobs', '1'], {
      cwd: at(),
    }),
    {
      exitCode: 1,
      stdout: /should be at least 38, and is \d+/,
    },
  );
  t.same(casesIn(read('j.xml'))[1], 's threshold: the threshold is at least 38 (failure)');
});

t.test('a floor takes any unit of its range, in either direction', async (t) => {
  const range = new Range({ path: 'p', from: '4s', to: '500ms', step: '100ms' });
  t.same(range.floorAt('1.25s'), { index: 28, value: 1250 });
  t.throws(() => range.floorAt('5s'), /outside the range, which is 4000ms to 500ms/);
  t.throws(() => range.floorAt('2'), /write it as the range is written/);
});
