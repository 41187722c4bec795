import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { run, sweep } from '../../../../orchestrator/index.js';
import { planOf } from '../../../support/plans.js';
import { pluginWith } from '../../../support/plugins.js';
import { folderWith, refusalOf } from '../../../support/scenario-files.js';
import { simulate } from '../../../support/simulate.js';

const ring = (routers, rest = {}, ospf = {}) => ({
  runtime: 'sim',
  coldStart: 'skip',
  topology: { generate: 'ring', routers, chords: [3] },
  defaults: { router: { ospf }, link: { delay: '2ms' } },
  ...rest,
});
const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];
const inspecting = (topic, into) => ({
  beforeStop: async (lab) =>
    into.push(...lab.nodes.map(({ hosted }) => hosted.router.inspect(lab.nowMs(), topic))),
});

t.test('no LSA is flooded before time zero, and the start has no figure', async (t) => {
  const { result, observer } = await simulate(ring(12, { overrides: [{ routers: ['r1'], externals: 50 }] }));
  t.match(result, {
    metrics: { converged: true, coldStartSeconds: null },
    environment: { coldStart: 'skip' },
  });
  t.same(new Set(observer.loads.map(({ status }) => status.counters.lsasReceived)), new Set([0]));
  // 12 router-LSAs and the externals; 12 loopbacks and 24 subnets, and the externals but at their own router.
  t.match(result.byRouter.slice(0, 2), [
    { lsas: 62, routes: 36 },
    { lsas: 62, routes: 86 },
  ]);
  t.same(
    observer.loads.slice(0, 2).map(({ status }) => status.routes),
    [36, 86],
  );
  t.match(
    refusalOf(() => planOf(ring(8, { expect: { coldStartSeconds: { max: 9 } } }))),
    '"coldStart" is "skip"',
  );
});

t.test('a sweep does not take that for a start that never ended', async (t) => {
  const { result } = await sweep(ring(8), {
    vary: { coldStart: ['skip', 'full'] },
    repeat: 2,
    out: folderWith(t, {})('out'),
  });
  // The range of two samples holds the median half of the time, even if both are "never".
  t.same(
    result.cases.map(({ metrics }) => metrics.coldStartSeconds.confidence),
    [0, 0.5],
  );
});

for (const refresh of ['per-lsa', 'sweep']) {
  t.test(`${refresh}: each LSA is refreshed once in an interval, evenly, and none ages out`, async (t) => {
    const lsdbs = [];
    const { rows, metrics } = await simulate(
      ring(60, { duration: '30m', sampleInterval: '10m' }, { refresh, helloInterval: '60s' }),
      inspecting('database', lsdbs),
    );
    t.match(metrics, { converged: true, lsasOriginated: 60, spfRuns: 0, routeChanges: 0 });
    // Of 60, a third is 20 with a standard deviation of 3.7.
    const thirds = rows.slice(1).map((row, index) => row.lsasOriginated - rows[index].lsasOriginated);
    t.ok(
      thirds.every((count) => count >= 9 && count <= 31),
      thirds.join(),
    );
    t.ok(lsdbs.flat().every(({ age }) => age < 1900));
  });
}

t.test("a dead router's LSA reaches MaxAge in 30 to 60 minutes, though nobody has touched it", async (t) => {
  const holdersAfter = async (duration) => {
    const lsdbs = [];
    const events = [{ at: '0s', type: 'router-down', routers: ['r1'] }];
    const beforeStop = async (lab) =>
      lsdbs.push(...lab.nodes.slice(1).map(({ hosted }) => hosted.router.inspect(lab.nowMs(), 'database')));
    await simulate(ring(8, { events, duration }, { helloInterval: '60s' }), { beforeStop });
    return lsdbs.filter((rows) => rows.some(({ id }) => id === '10.255.0.1')).length;
  };
  t.same([await holdersAfter('28m'), await holdersAfter('61m')], [7, 0]);
});

t.test('a silent cut is noticed at any moment of a Hello interval', async (t) => {
  const cut = { events: [{ at: '0s', type: 'link-down', links: ['r1-r2'], from: 'r1', silent: true }] };
  const times = [];
  for (let seed = 1; seed <= 40; seed++) {
    const { log } = await simulate({ ...ring(8, cut), seed });
    times.push(log.find(({ cause }) => cause === 'InactivityTimer').seconds);
  }
  // The last Hello came up to 10 s before, and the dead interval is 40 s.
  t.ok(times.every((seconds) => seconds > 30 && seconds < 40.1));
  t.ok(Math.min(...times) < 32 && Math.max(...times) > 38 && Math.abs(median(times) - 35) < 2.5);
});

t.test("a storm's median figures are within a tenth of those after a full start", async (t) => {
  const storm = (coldStart, seed) => ({
    ...ring(10, { events: [{ at: '1s', type: 'inject-externals', routers: ['r1', 'r4'], count: 600 }] }),
    defaults: { router: { processing: '2003', ospf: { helloInterval: '1s' } }, link: { delay: '2ms' } },
    coldStart,
    seed,
  });
  const medians = {};
  for (const coldStart of ['full', 'skip']) {
    const all = [];
    for (let seed = 1; seed <= 5; seed++) all.push((await simulate(storm(coldStart, seed))).metrics);
    medians[coldStart] = (name) => median(all.map((metrics) => metrics[name]));
  }
  for (const name of ['convergenceSeconds', 'lsasReceived', 'packetsSent', 'peakDispersion', 'cpuSeconds'])
    t.ok(
      Math.abs(medians.skip(name) / medians.full(name) - 1) < 0.1,
      `${name}: ${medians.skip(name)} and ${medians.full(name)}`,
    );
});

t.test('a plug-in is shown every LSA', async (t) => {
  const at = folderWith(t, {
    'mine.ts': pluginWith(
      "lsaAdded(lsa) { seen.add(lsa.id); }, lsaReceived() { if (seen.size === 8) router.count('seen'); },",
    ).replace('export', 'const seen = new Set(); export'),
    's.json': ring(
      8,
      { plugins: ['mine.ts'], events: [{ at: '1s', type: 'refresh', routers: ['r1'], window: '1s' }] },
      { mine: true },
    ),
  });
  t.ok((await run(at('s.json'), { trust: true })).result.counters['mine:seen'] >= 7);
});

t.test("a monitor that is a router's neighbour is flooded every LSA", async (t) => {
  const { monitor, metrics } = await simulate(
    ring(8, { monitors: [{ name: 'm', router: 'r1' }], duration: '20s' }),
  );
  t.ok(metrics.converged);
  t.match(JSON.stringify(monitor.analysis()), '"r8"');
});

t.test('ends that disagree are reported as after a full start', async (t) => {
  const topology = { routers: ['a', 'b', 'c'], links: [['a', 'b'], { ends: ['b', 'c'], mtu: { b: 1400 } }] };
  const causes = async (coldStart) => {
    const { result } = await simulate({ coldStart, topology });
    return [result.endedBy, ...result.notConverged.map(({ router, cause }) => `${router} ${cause}`)];
  };
  t.same(await causes('skip'), await causes('full'));
});

t.test('runs of a sweep that share their start write the files that a run alone does', async (t) => {
  const at = folderWith(t, {});
  const scenario = ring(12, { events: [{ at: '1s', type: 'link-down', links: ['r1-r2'] }] });
  const vary = { 'events.0.links': [['r3-r4'], ['r5-r8'], ['r1-r2']] };
  const { result } = await sweep(scenario, { vary, jobs: 1, out: at('sweep') });
  await run(scenario, { out: at('alone') });
  const filesIn = (folder) =>
    ['scenario.json', 'timeline.csv', 'events.ndjson', 'routers.csv', 'replay.json'].map((name) =>
      readFileSync(join(folder, name), 'utf8'),
    );
  t.strictSame(filesIn(join(at('sweep'), result.runs[2].folder)), filesIn(at('alone')));
});
