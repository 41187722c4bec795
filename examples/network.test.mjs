// A test of your own network's design. Copy it into a project that has ospf-stormlab and tap installed, and
// run it with `npx tap` or with `node`.

import { load, run, sweep, threshold } from 'ospf-stormlab';
import t from 'tap';

const network = load({
  runtime: 'sim',
  coldStart: 'skip',
  topology: { generate: 'ring', routers: 6, chords: [2] },
  defaults: {
    router: { processing: { preset: '2003', scale: 8 }, ospf: { helloInterval: '1s', deadInterval: '4s' } },
  },
  events: [{ at: '1s', type: 'inject-externals', routers: ['r1'], count: 50 }],
  expect: { converged: true, adjacencyLosses: 0 },
});

t.test('a leak of 50 routes is over in 15 seconds', async (t) => {
  const { result } = await run(network);
  t.equal(result.status, 'passed');
  t.ok(result.metrics.convergenceSeconds < 15);
});

t.test('neither profile loses an adjacency to it, whatever the seed', async (t) => {
  const { result } = await sweep(network, {
    vary: { 'defaults.router.profile': ['rfc2328', 'priority'] },
    repeat: 2,
    out: t.testdir(),
  });
  t.same(
    result.cases.map(({ metrics }) => metrics.adjacencyLosses.high),
    [0, 0],
  );
});

t.test('there is room for a leak half as large again', async (t) => {
  const { result } = await threshold(network, {
    search: { path: 'events.0.count', from: 50, to: 500, precision: 0.2 },
    survive: 'expect',
    out: t.testdir(),
  });
  t.ok(result.thresholds[0].median >= 75);
});
