import t from 'tap';
import { loadScenarioObject } from '../../../orchestrator/planner/load.js';
import { simulate } from '../../support/simulate.js';

const TIMERS = { helloInterval: '1s', retransmitInterval: '1s' };
const ring = (routers, events, overrides = [], rest = {}) => ({
  topology: { generate: 'ring', routers },
  defaults: { router: { ospf: TIMERS } },
  overrides,
  events: events.map((event, index) => ({ at: `${10 * index + 1}s`, ...event })),
  ...rest,
});
const loopback = (number) => `10.255.0.${number}/32`;

t.test('drain', async (t) => {
  const drain = { type: 'drain', routers: ['r2'] };
  for (const coldStart of ['quick', 'skip']) {
    for (const [name, scenario] of [
      ['an event', ring(5, [drain], [], { coldStart })],
      ['the setting', ring(5, [], [{ routers: ['r2'], drained: true }], { coldStart })],
    ]) {
      const { metrics, routes } = await simulate(scenario);
      t.has(metrics, { converged: true, adjacencyLosses: 0 }, `${name}, ${coldStart}`);
      t.same(routes('r1')[loopback(3)], { cost: 30, via: ['r5'] }, 'traffic goes the long way round');
      t.same(routes('r1')[loopback(2)], { cost: 10, via: ['r2'] }, 'but for the router itself');
      t.same(routes('r1')['10.0.0.4/30'], { cost: 20, via: ['r2'] }, 'and its stubs');
    }
  }
  const only = await simulate(ring(5, [drain, { type: 'link-down', links: ['r4-r5'] }]));
  t.same(only.routes('r1')[loopback(3)], { cost: 10 + 0xffff, via: ['r2'] }, 'it is still the last resort');
  const restarted = await simulate(ring(5, [drain, { type: 'router-down', routers: ['r2'], for: '1s' }]));
  t.same(restarted.routes('r1')[loopback(3)].via, ['r5'], 'it outlasts a restart');
  const undone = await simulate(ring(5, [{ ...drain, for: '20s' }]));
  t.same(undone.routes('r1')[loopback(3)], { cost: 20, via: ['r2'] }, '"for" ends it');
});

t.test('redistributionLimit', async (t) => {
  const host = (number) => `192.0.2.${number}/32`;
  const on = { routers: ['r1'] };
  const inject = (numbers, rest) => ({
    type: 'inject-externals',
    ...on,
    prefixes: numbers.map(host),
    ...rest,
  });
  const withdraw = (numbers) => ({ type: 'withdraw-externals', ...on, prefixes: numbers.map(host) });
  const limit = (redistributionLimit) => ({ type: 'router-change', ...on, ospf: { redistributionLimit } });
  const leak = inject([1, 2, 3, 4, 5]);
  for (const [name, first, events, expected, refused] of [
    ['at the start, the lowest get in', 1, [], [8], 0],
    ['routes that are in keep their places', 4, [leak], [1, 2, 8, 9], 3],
    ['room goes to those that wait', 4, [leak, withdraw([9, 3])], [1, 2, 4, 8], 3],
    ['new attributes cost no place', 4, [leak, inject([9, 5], { metric: 7 })], [1, 2, 8, 9], 3],
    ['nor does a crash', 4, [leak, { type: 'router-down', ...on, for: '1s' }], [1, 2, 8, 9], 6],
    ['nor a lost database', 4, [leak, { type: 'database-loss', ...on }], [1, 2, 8, 9], 3],
    ['a higher limit lets more in', 4, [leak, limit(5)], [1, 2, 3, 8, 9], 3],
    ['none lets all in', 4, [leak, limit(null)], [1, 2, 3, 4, 5, 8, 9], 3],
    ['one that comes late keeps the lowest', null, [leak, limit(3)], [1, 2, 3], 4],
    ['0 lets none in', 0, [leak], [], 5],
  ]) {
    const own = { ...on, externals: [8, 9].map(host), ospf: { redistributionLimit: first } };
    const { metrics, routes, result } = await simulate(ring(3, events, [own], { coldStart: 'skip' }));
    const held = Object.keys(routes('r3')).filter((prefix) => prefix.startsWith('192.'));
    const count = result.counters['redistributionLimit:refused'] ?? 0;
    t.same([metrics.converged, held, count], [true, expected.map(host), refused], name);
  }
  const huge = { type: 'inject-externals', ...on, count: 1_000_000 };
  const { metrics } = await simulate(ring(3, [huge], [{ ...on, ospf: { redistributionLimit: 10 } }]));
  t.has(metrics, { converged: true, lsasOriginated: 10 + 1 }, 'ten externals, and the ASBR bit');
});

t.test('databaseLimit', async (t) => {
  // r3 holds three router-LSAs of others, so 17 externals just fit.
  const databaseLimit = { lsas: 20, after: '10s', ignoreTime: '30s', ignoreCount: 1 };
  const leak = (count, rest) => ({ type: 'inject-externals', routers: ['r1'], count, ...rest });
  const run = async (events, limit = {}, rest = {}) => {
    const own = { routers: ['r3'], ospf: { databaseLimit: { ...databaseLimit, ...limit } } };
    const outcome = await simulate(ring(4, events, [own], rest));
    const entries = outcome.log.filter(({ type }) => type === 'database-limit');
    return { ...outcome, entries, states: entries.map(({ state }) => state).join(' ') };
  };
  t.has(await run([leak(17)]), { states: '', metrics: { converged: true } }, 'at the limit, nothing happens');

  const brief = await run([leak(18, { for: '3s' })]);
  t.has(brief, { states: 'exceeded normal', metrics: { converged: true, adjacencyLosses: 0 } });

  const mended = await run([leak(100, { for: '20s' })]);
  t.has(mended, { states: 'exceeded ignoring normal', metrics: { converged: true, adjacencyLosses: 2 } });
  t.same(
    mended.entries.map(({ seconds }) => Math.round(seconds)),
    [1, 11, 41],
  );
  t.same(mended.routes('r1')[loopback(3)], { cost: 20, via: ['r2', 'r4'] }, 'it is back');

  const meanwhile = await run([leak(100)], {}, { duration: '30s' });
  t.equal(meanwhile.metrics.converged, false);
  t.match(
    JSON.stringify(meanwhile.result.notConverged),
    /more LSAs than its \\"databaseLimit\\", and ignores OSPF/,
  );

  for (const coldStart of ['quick', 'skip']) {
    const lasting = await run([leak(18)], {}, { coldStart });
    t.equal(lasting.states, 'exceeded ignoring normal exceeded shut-out');
    t.has(lasting.metrics, { converged: true, adjacencyLosses: 4 }, 'the rest are judged without it');
    t.same(
      [Object.keys(lasting.routes('r3')), lasting.routes('r1')[loopback(3)]],
      [[loopback(3)], undefined],
    );
    t.equal(lasting.rows.at(-1).pairsCutOff, 6, 'and its pairs count as cut off');
  }

  const later = { at: '200s', routers: ['r3'] };
  for (const remedy of [
    { type: 'router-change', ospf: { databaseLimit: { lsas: 500 } } },
    { type: 'router-down', for: '1s' },
    { type: 'database-loss' },
  ]) {
    const { metrics, routes } = await run([leak(18, { for: '150s' }), { ...later, ...remedy }]);
    t.same([metrics.converged, routes('r1')[loopback(3)]?.cost], [true, 20], `${remedy.type} brings it back`);
  }

  const twice = [leak(18, { for: '20s' }), leak(18, { at: '100s', for: '20s' })];
  t.match((await run(twice)).states, /shut-out$/, 'the count is kept');
  t.match((await run(twice, { resetTime: '30s' })).states, /ignoring normal$/, 'until the reset time');

  for (const coldStart of ['full', 'skip']) {
    const { metrics, routes } = await run([], { lsas: 2 }, { coldStart });
    t.same(
      [metrics.converged, routes('r1')[loopback(3)]],
      [true, undefined],
      `too low for a ${coldStart} start`,
    );
  }
});

t.test('a peer is refused a limit that it lacks', async (t) => {
  const load = (kind, ospf) => () =>
    loadScenarioObject({ topology: { routers: [{ name: 'a', kind, ospf }] } });
  t.throws(load('frr', { redistributionLimit: 5 }), /FRR has no setting for "redistributionLimit"/);
  t.throws(load('frr', { databaseLimit: true }), /FRR has no setting for "databaseLimit"/);
  t.throws(load('bird', { databaseLimit: true }), /BIRD has no setting for "databaseLimit"/);
  t.doesNotThrow(load('bird', { redistributionLimit: 5 }));
});
