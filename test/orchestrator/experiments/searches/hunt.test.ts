import { readFileSync } from 'node:fs';
import t from 'tap';
import { hunt } from '../../../../orchestrator/experiments/searches/hunt/hunt.js';
import { run } from '../../../../orchestrator/index.js';
import { searchSummary } from '../../../../orchestrator/report/searches/index.js';
import { DEVELOPED_ON } from '../../../bench/planted-weaknesses.js';
import { here, ring } from './networks.js';

t.test('the only cut of two links is found, and written as a scenario that fails', async (t) => {
  const [scenario] = DEVELOPED_ON['Two meshes joined by two links'];
  const { result } = await hunt(scenario, { ...here(t), faults: ['cuts'], budget: 10 });
  t.match(result, { found: true, status: 'failed', broken: [{ metric: 'peakRoutersIsolated', actual: 8 }] });
  t.same(JSON.parse(readFileSync(result.scenario, 'utf8')).events, [
    { at: '0s', type: 'link-down', links: ['a1-b1'] },
    { at: '0s', type: 'link-down', links: ['a5-b5'] },
  ]);
  t.equal((await run(result.scenario, { runtime: 'sim' })).result.status, 'failed');
});

t.test('a leak is shrunk to the round size that arithmetic gives', async (t) => {
  // Three routers learn each route, so 34 are too many, and the next round number is 50.
  const scenario = ring(4, { expect: { routeChanges: { max: 100 } } });
  const { result } = await hunt(scenario, { ...here(t), faults: ['inject-externals'], mostRoutes: 400 });
  t.match(result.faults, [/^at 0 s, 50 external routes injected by r\d$/]);
});

t.test(
  'finding nothing says what was covered, and a seed repeats it with any number of workers',
  async (t) => {
    const scenario = ring(4, { expect: { converged: true, adjacencyLosses: 0 }, timeout: '20s' });
    const options = { budget: 14, mostRoutes: 5, mostFlaps: 2, within: '3s', only: ['r1*', 'r2'] };
    const { result, folder } = await hunt(scenario, { ...here(t), ...options });
    t.match(result, { found: false, status: 'passed', runs: 14, scenario: null });
    t.same(
      result.covered.map(({ of }) => of),
      [2, 2, 4, 2, 2],
    );
    t.match(
      searchSummary(result, folder),
      /No failure was found in 14 runs.*does not show that there is none/,
    );
    t.notMatch(searchSummary(result, folder), /safe/i);

    const events = result.trials.flatMap(
      (trial) => JSON.parse(readFileSync(`${folder}/${trial.folder}/scenario.json`, 'utf8')).events ?? [],
    );
    const isWithin = ({ at, routers, links, count = 0, times = 0 }) =>
      parseFloat(at) / (at.endsWith('ms') ? 1000 : 1) <= 3 &&
      count <= 5 &&
      times <= 2 &&
      (routers ?? links).every((name) => ['r1', 'r2', 'r1-r2', 'r1-r4'].includes(name));
    t.ok(events.length >= 13 && events.every(isWithin));

    const triedBy = ({ trials }) => trials.map(({ values }) => values.tried);
    t.same(triedBy((await hunt(scenario, { ...here(t, 3), ...options })).result), triedBy(result));
    t.notSame(triedBy((await hunt(scenario, { ...here(t), ...options, seed: 2 })).result), triedBy(result));
  },
);

t.test('a near miss is measured against the dead interval', async (t) => {
  // Hellos come a second apart, and those of 2.5 s are lost: a silence of 2.5 to 4.5 s, where 11 s are allowed.
  const scenario = ring(3, {
    defaults: { router: { ospf: { helloInterval: '1s', deadInterval: '11s' } } },
    events: [{ at: '1s', type: 'link-down', links: ['r1-r2'], silent: true, for: '2.5s' }],
    expect: { adjacencyLosses: 0 },
  });
  const [{ silence }] = (await hunt(scenario, { ...here(t), budget: 1 })).result.nearMisses;
  t.ok(silence >= 0.15 && silence <= 0.35, `${silence}`);
});

t.test('a scenario that fails as it stands is a finding', async (t) => {
  const { result } = await hunt(ring(3, { expect: { routeChanges: { min: 1 } } }), here(t));
  t.match(result, { found: true, runs: 1, faults: { length: 0 } });
});

t.test('bad input is refused before anything runs', async (t) => {
  const options = { ...here(t), signal: AbortSignal.abort() };
  const scenario = ring(4, { expect: { converged: true } });
  await t.rejects(hunt(ring(4), options), /has no "expect", so a hunt has nothing to break/);
  await t.rejects(hunt(scenario, { ...options, budget: 1e6 }), /--budget is 1000000/);
  await t.rejects(hunt(scenario, { ...options, faults: ['link-dwn'] }), /Did you mean "link-down"/);
  await t.rejects(
    hunt(scenario, { ...options, faults: ['crash'], only: ['r1-r2'] }),
    /nothing for that to act on/,
  );
  await t.rejects(hunt(scenario, { ...options, budget: 10_000, mostRoutes: 1e6 }), /would take about .* h/);
  t.equal(options.dispatcher.made, 0);
});
