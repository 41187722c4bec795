/** On slow links, the routers' own time is lost in the rounding, and each figure follows from the delays. */

import t from 'tap';
import { simulate } from '../../support/simulate.js';

const slow = (generate, routers, events, more = {}) =>
  simulate({ topology: { generate, routers }, defaults: { link: { delay: '200ms' } }, events, ...more });

function near(t, actual, wanted, tolerance = 0.02) {
  const close = Object.entries(wanted).map(([key, value]) => [
    key,
    Math.abs(actual[key] - value) <= tolerance && actual[key] !== null ? value : actual[key],
  ]);
  t.same(Object.fromEntries(close), wanted);
}

t.test('ten externals cross a line of four routers', async (t) => {
  const { metrics, result, rows } = await slow('line', 4, [
    { at: '10s', type: 'inject-externals', routers: ['r1'], count: 10 },
  ]);
  // The eleventh LSA is r1's own, which now says that it is a boundary router.
  near(t, metrics, {
    convergenceSeconds: 0.6,
    lsasOriginated: 11,
    lsasReceived: 33,
    peakDispersion: 11,
    routeChanges: 30,
    floodingDelayMedianSeconds: 0.4,
    floodingDelayMaxSeconds: 0.6,
    retransmissions: 0,
    peakPairsCutOff: 0,
  });
  near(
    t,
    result.byRouter.map((router) => router.convergenceSeconds),
    { 0: 0, 1: 0.2, 2: 0.4, 3: 0.6 },
  );
  t.same(
    rows.filter(({ dispersion }) => dispersion > 0).map(({ seconds }) => seconds),
    [10.25, 10.5],
  );
  t.match(rows[0], {
    seconds: 0,
    packetsSent: 0,
    adjacenciesUp: 3,
    adjacenciesExpected: 3,
    pairsReachable: 12,
  });
});

t.test('a cut in a ring of five makes two short loops', async (t) => {
  // r1 turns toward r5 for r2 at once, while r5 still goes through r1 until the news reaches it. Likewise r2 and r3.
  const { metrics } = await slow('ring', 5, [{ at: '10s', type: 'link-down', links: ['r1-r2'] }]);
  near(t, metrics, {
    peakPairsLooping: 4,
    loopingPairSeconds: 0.8,
    longestLoopSeconds: 0.2,
    cutOffPairSeconds: 0,
    adjacencyLosses: 0,
  });
});

t.test('a silent cut loses the pairs that cross it until it is noticed', async (t) => {
  const { rows, metrics } = await slow('ring', 5, [
    { at: '10s', type: 'link-down', links: ['r1-r2'], silent: true },
  ]);
  t.match(
    rows.find(({ seconds }) => seconds === 20),
    { pairsCutOff: 6, pairsReachable: 14, adjacenciesUp: 5, adjacenciesExpected: 4 },
  );
  t.ok(metrics.longestCutOffSeconds > 29 && metrics.longestCutOffSeconds < 42);
  t.match(rows.at(-1), { pairsCutOff: 0, pairsReachable: 20 });
});

t.test("pairs and LSAs that the scenario parts are not the protocol's fault", async (t) => {
  const { metrics, rows } = await slow('line', 4, [
    { at: '10s', type: 'link-down', links: ['r2-r3'] },
    { at: '20s', type: 'inject-externals', routers: ['r1'], count: 5 },
    { at: '30s', type: 'router-down', routers: ['r4'] },
  ]);
  t.match(metrics, { converged: true, peakPairsCutOff: 0, peakPairsLooping: 0, adjacencyLosses: 0 });
  t.match(
    rows.find(({ seconds }) => seconds === 25),
    { dispersion: 0, pairsReachable: 4 },
  );
  t.match(rows.at(-1), { dispersion: 0, pairsReachable: 2 });
});

t.test('each event has its own convergence, or none if the next comes too soon', async (t) => {
  const inject = (at, router) => ({ at, type: 'inject-externals', routers: [router], count: 1 });
  const { result } = await slow('line', 4, [
    { ...inject('10s', 'r2'), for: '10s' },
    inject('30s', 'r1'),
    inject('30.1s', 'r4'),
  ]);
  near(t, result.events[0], { atSeconds: 10, convergenceSeconds: 0.4, undoConvergenceSeconds: 0.4 });
  t.equal(result.events[1].convergenceSeconds, null);
  near(t, result.events[2], { convergenceSeconds: 0.6 });
});

t.test('no loss is counted that an event accounts for', async (t) => {
  const routers = ['a', 'b', 'c', 'd'];
  const { metrics, log } = await simulate({
    topology: {
      routers,
      links: [
        ['a', 'b'],
        ['c', 'd'],
      ],
      lans: [{ name: 'lan', routers }],
    },
    events: [
      { at: '10s', type: 'router-down', routers: ['d'], for: '1s' },
      { at: '100s', type: 'link-down', links: ['a-b'], from: 'a', for: '60s' },
      { at: '200s', type: 'database-loss', routers: ['b'] },
      { at: '300s', type: 'router-id-change', routers: ['c'] },
      { at: '400s', type: 'partition', routers: ['a'], silent: true, for: '60s' },
      { at: '500s', type: 'link-change', links: ['lan'], from: 'b', priority: 0 },
      { at: '600s', type: 'link-change', links: ['a-b'], mtu: 1400 },
    ],
  });
  t.match(metrics, { converged: true, adjacencyLosses: 0 });
  t.ok(log.filter(({ from }) => from === 'Full').length > 10);
});

t.test(
  'a loss to overload is counted once for its two ends, even after a brief fault of the link',
  async (t) => {
    const { metrics, result, log, replay } = await simulate({
      topology: { generate: 'line', routers: 2 },
      defaults: { router: { ospf: { helloInterval: '1s', retransmitInterval: '60s' } } },
      events: [
        { at: '5s', type: 'link-down', links: 'all', silent: true, for: '1s' },
        { at: '19s', type: 'router-change', routers: ['r2'], processing: { packet: '200ms' }, for: '10s' },
        { at: '20s', type: 'inject-externals', routers: ['r1'], count: 4000 },
      ],
    });
    t.match(metrics, { converged: true, adjacencyLosses: 1 });
    t.same(
      result.byRouter.map((router) => router.adjacencyLosses),
      [1, 1],
    );
    t.same([log.filter(({ from }) => from === 'Full').length, log.filter(({ loss }) => loss).length], [2, 1]);
    t.ok(result.byRouter[1].peakQueueDepth >= 95, '4,000 LSAs are 100 packets');
    t.ok(replay.frames.some(({ load, linksNotFull }) => load[1] > 0.7 && linksNotFull.length === 1));
  },
);

t.test("a router's counts outlive its crash, and SPF time is its runs times their cost", async (t) => {
  const { result, rows, metrics } = await slow(
    'ring',
    4,
    [{ at: '30s', type: 'router-down', routers: ['r1'], for: '5s' }],
    {
      defaults: { router: { processing: { spf: '100ms' } } },
    },
  );
  t.ok(rows.every((row, index) => index === 0 || row.packetsSent >= rows[index - 1].packetsSent));
  t.ok(metrics.spfRuns > 0);
  for (const router of result.byRouter)
    near(t, router, { spfSeconds: router.spfRuns / 10, longestSpfSeconds: 0.1 });
});

t.test('a replay stays short however long the run, and keeps a brief outage', async (t) => {
  const events = [{ at: '1000s', type: 'link-down', links: ['r1-r2'], for: '2s' }];
  const { replay, rows } = await slow('ring', 3, events, { duration: '1h', sampleInterval: '1s' });
  t.equal(rows.length, 3601);
  t.ok(replay.frames.length > 120 && replay.frames.length <= 241);
  t.same([replay.frames[0].seconds, replay.frames.at(-1).seconds], [0, 3600]);
  t.same(
    replay.frames.filter(({ linksDown }) => linksDown.length > 0).map(({ seconds }) => seconds),
    [1008],
  );
});
