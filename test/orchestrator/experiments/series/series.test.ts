import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { parse } from 'csv-parse/sync';
import t from 'tap';
import { parseVary } from '../../../../orchestrator/experiments/series/flags.js';
import { runJob } from '../../../../orchestrator/experiments/series/job.js';
import { sweep } from '../../../../orchestrator/experiments/sweep.js';
import { threshold } from '../../../../orchestrator/experiments/threshold.js';
import { run } from '../../../../orchestrator/index.js';
import { stormlab } from '../../../support/real-time.js';
import { folderWith } from '../../../support/scenario-files.js';

const SCENARIO = {
  runtime: 'sim',
  topology: { generate: 'line', routers: 3 },
  defaults: { router: { ospf: { helloInterval: '1s' } }, link: { delay: '1ms' } },
  events: [{ at: '10s', type: 'inject-externals', routers: ['r1'], count: 5 }],
  sampleInterval: '1s',
};
const COUNT = 'events.0.count';
const csv = (file) => parse(readFileSync(file), { columns: true });

/** Makes runs in this process, and lets a test step in before each. */
function counting(before = () => undefined) {
  const dispatcher = {
    slots: 1,
    made: 0,
    async run(job) {
      before(dispatcher.made++);
      return runJob(job);
    },
  };
  return dispatcher;
}

t.test('a sweep in workers gives what single runs give, as tidy tables', async (t) => {
  const at = folderWith(t, { 's.json': SCENARIO });
  const vary = ['--vary', `${COUNT}=5,40`, '--vary', 'name==1+1,"a,b"'];
  const { stdout, stderr, exitCode } = await stormlab([
    'sweep',
    at('s.json'),
    ...vary,
    '--repeat',
    '2',
    '--out',
    at('out'),
    '--json',
  ]);
  t.equal(exitCode, 0, stderr);
  t.match(stderr, /\[1 of 8 runs, about \d+ \w+ left\]/);
  const { runs, cases } = JSON.parse(stdout);
  t.same(runs[5].metrics, (await run(SCENARIO, { seed: 2, sets: [`${COUNT}=40`] })).result.metrics);
  t.same(
    cases.map(({ metrics }) => metrics.routeChanges.median),
    [10, 10, 80, 80],
    'two routers learn each route',
  );
  const rows = csv(at('out/runs.csv'));
  t.same(
    rows.slice(0, 5).map((row) => [row[COUNT], row.name, row.seed].join(' ')),
    ["5 '=1+1 1", "5 '=1+1 2", '5 a,b 1', '5 a,b 2', "40 '=1+1 1"],
  );
  t.ok(rows.every(({ folder }) => existsSync(at(`out/${folder}/timeline.csv`))));
  t.match(
    csv(at('out/summary.csv')).findLast(({ metric }) => metric === 'routeChanges'),
    { median: '80', runs: '2' },
  );
});

t.test('an interrupted sweep resumes, and a run that fails loses no other', async (t) => {
  const at = folderWith(t, {});
  const home = process.cwd();
  process.chdir(at());
  const vary = { [COUNT]: [1, 2, 3, 4] };
  try {
    const stop = new AbortController();
    const interrupting = counting((made) => {
      if (made === 1) stop.abort();
    });
    const first = await sweep(SCENARIO, { vary, signal: stop.signal, dispatcher: interrupting });
    t.match(first.result, { status: 'interrupted', runs: { length: 2 } });
    const failing = counting((made) => {
      if (made === 0) throw new Error('out of memory');
    });
    const second = await sweep(SCENARIO, { vary, dispatcher: failing });
    t.equal(second.folder, first.folder);
    t.same(
      second.result.runs.map(({ status }) => status),
      ['passed', 'passed', 'error', 'passed'],
    );
    t.match(second.result, { status: 'error', runs: { 2: { message: 'out of memory' } } });
    const dispatcher = counting();
    t.match(await sweep(SCENARIO, { vary, dispatcher }), {
      folder: first.folder,
      result: { status: 'passed' },
    });
    t.equal(dispatcher.made, 1);
    const other = { ...SCENARIO, seed: 9 };
    await t.rejects(sweep(other, { vary, dispatcher, out: first.folder }), /another scenario.*--force/);
    await sweep(SCENARIO, { vary: { [COUNT]: [4, 5] }, dispatcher, out: first.folder });
    t.equal(dispatcher.made, 2, 'a longer list makes only the new runs');
  } finally {
    process.chdir(home);
  }
});

t.test('a run that never converges counts as slower than any other', async (t) => {
  const { result } = await sweep(
    { ...SCENARIO, timeout: '10001ms' },
    { repeat: 2, dispatcher: counting(), out: folderWith(t, {})() },
  );
  t.match(result, {
    status: 'passed',
    cases: [{ converged: 0, runs: 2, metrics: { convergenceSeconds: { median: null } } }],
  });
});

t.test('a search finds the threshold that arithmetic gives', async (t) => {
  const at = folderWith(t, {});
  // Every router but the first learns each route: 2 × 50 changes in a line of three, and 3 × 33 in one of four.
  const { result } = await threshold(
    { ...SCENARIO, expect: { routeChanges: { max: 100 } } },
    {
      search: { path: COUNT, from: 10, to: 200 },
      vary: { 'topology.routers': [3, 4, 12] },
      survive: 'expect',
      dispatcher: counting(),
      out: at(),
    },
  );
  t.same(
    result.thresholds.map(({ median, samples }) => [median, samples]),
    [
      [50, [50]],
      [33, [33]],
      [null, [null]],
    ],
  );
  t.same(result.thresholds[2].notes, ['Seed 1: the range holds no threshold: even 10 fails.']);
  t.ok(result.runs.every(({ survived, endedBy }) => endedBy === (survived ? 'converged' : 'stopped-early')));
  t.match(csv(at('thresholds.csv'))[1], {
    'topology.routers': '4',
    threshold: '33',
    failed: '34',
    outcome: 'found',
  });
});

t.test('bad input is refused before anything runs', async (t) => {
  const at = folderWith(t, { 'report.html': 'mine' });
  const options = { dispatcher: counting(), out: at('out') };
  const search = { path: COUNT, from: 1, to: 9 };
  await t.rejects(sweep(SCENARIO, { ...options, vary: { [COUNT]: [1, -1] } }), /--vary events.0.count/);
  await t.rejects(sweep(SCENARIO, { ...options, vary: { [COUNT]: [1, 1] } }), /given twice/);
  await t.rejects(sweep(SCENARIO, { ...options, vary: { [COUNT]: [1, 2] }, repeat: 6000 }), /limit of 10000/);
  await t.rejects(sweep(SCENARIO, { ...options, repeat: 0 }), /--repeat is 0/);
  await t.rejects(sweep(SCENARIO, { ...options, out: at() }), /report.html would be overwritten/);
  await t.rejects(
    threshold(SCENARIO, { ...options, search: { ...search, path: 'events.0.cuont' } }),
    /--search.*count/,
  );
  await t.rejects(
    threshold(SCENARIO, { ...options, search, survive: 'expect' }),
    /needs a scenario that has an "expect"/,
  );
  await t.rejects(
    threshold(SCENARIO, { ...options, search, vary: { [COUNT]: [1] } }),
    /both --search and --vary/,
  );
  t.equal(options.dispatcher.made, 0);
  t.notOk(existsSync(at('out')));
  t.same(parseVary(['a=1, 2s,true', 'b=[1,2],{"c":"},"}']), { a: [1, '2s', true], b: [[1, 2], { c: '},' }] });
  t.throws(() => parseVary(['a=1,,2']), /one of the values is empty/);
  writeFileSync(at('s.json'), JSON.stringify(SCENARIO));
  t.match(await stormlab(['threshold', at('s.json'), '--search', `${COUNT}=5`]), {
    exitCode: 2,
    stderr: /LOW\.\.HIGH/,
  });
});

t.test('to have settled, a network must be quiet for a dead interval before the timeout', async (t) => {
  const at = folderWith(t, {});
  const latest = async (survive, ...more) => {
    const { result } = await threshold(SCENARIO, {
      search: { path: 'events.0.at', from: '1s', to: '19s', step: '1s' },
      sets: [
        'defaults.router.ospf.helloInterval=1s',
        'defaults.router.ospf.deadInterval=6s',
        'timeout=19.5s',
        ...more,
      ],
      survive,
      dispatcher: counting(),
      out: at(survive),
    });
    return result.thresholds[0].searches[0].survived;
  };
  // Just over 6 s after an event at 12 s, the next sample is at 19 s: the last before the timeout.
  t.equal(await latest('settled'), 13, '13 s and 6 s of quiet fit into 19.5 s, and 14 s do not');
  t.ok((await latest('converged')) >= 18);
  await t.rejects(latest('settled', 'duration=19.5s'), /without a "duration"/);
});

t.test('a key that is varied stays secret', async (t) => {
  const at = folderWith(t, {});
  const vary = { 'defaults.router.ospf.authentication': [{ type: 'md5', key: 'opensesame' }] };
  const { result } = await sweep(SCENARIO, { vary, dispatcher: counting(), out: at() });
  t.equal(result.cases[0].converged, 1);
  for (const file of ['sweep.json', 'runs.csv', 'report.html'])
    t.notMatch(readFileSync(at(file), 'utf8'), 'opensesame');
});
