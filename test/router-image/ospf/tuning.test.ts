/** Incremental SPF, throttles, pacing and refresh. */

import fc from 'fast-check';
import t from 'tap';
import { externalLsa, gaps, pair, row, wires } from '../../support/wires.js';
import { SpfRig } from '../../support/spf-rig.js';

const AT_ONCE = { minLsInterval: '0s', minLsArrival: '0s' };

function changeCostEvery(net, everyMs, times) {
  for (let turn = 0; turn < times; turn++)
    net.setCost('a', 100 + (Math.round(net.nowMs) % 60_000)).run(everyMs);
  return net;
}

t.test('incremental SPF equals full SPF after every change, next hops included', async (t) => {
  const change = fc.record({
    link: fc.nat(),
    end: fc.nat(2),
    cost: fc.constantFrom(null, 1, 1, 2, 3),
    more: fc.boolean(),
  });
  const links = fc.array(fc.uniqueArray(fc.nat(9), { minLength: 2, maxLength: 4 }), {
    minLength: 8,
    maxLength: 24,
  });
  let compared = 0;
  const agree = (members, changes) => {
    const rigs = [true, false].map((incremental) => new SpfRig(members, incremental));
    for (const { link, end, cost, more } of changes) {
      for (const rig of rigs) rig.setCost(link % members.length, end, cost);
      if (more) continue;
      const [kept, afresh] = rigs.map((rig) => rig.settle().table());
      if (kept !== afresh) return false;
      compared++;
    }
    return true;
  };
  fc.assert(fc.property(links, fc.array(change, { minLength: 40, maxLength: 60 }), agree), {
    seed: 1,
    numRuns: 150,
  });
  t.ok(compared > 2000);
});

t.test(
  'incremental SPF settles nothing for a link outside the tree, and only the subtree for one inside',
  async (t) => {
    // 0-1-2-3-4 in a row, 0-5, and a dear link from 5 to 3.
    const members = [
      [0, 1],
      [1, 2],
      [2, 3],
      [3, 4],
      [0, 5],
      [5, 3],
    ];
    const settledAfter = (incremental, link, cost) => {
      const rig = new SpfRig(members, incremental);
      rig.setCost(5, 0, 50).setCost(5, 1, 50).settle();
      return rig.setCost(link, 1, cost).settle().lastRun.vertices;
    };
    t.same(
      [settledAfter(true, 5, null), settledAfter(true, 2, null), settledAfter(false, 5, null)],
      [0, 2, 6],
    );
  },
);

t.test('an external or a summary changes its own prefix, with no SPF run', async (t) => {
  const net = wires({ routers: ['a', 'b', 'c'], links: [{ ends: ['a', 'b'], area: 1 }, ['b', 'c']] })
    .converge()
    .inject('a', 1)
    .run(10_000)
    .mark();
  net
    .inject('a', 1)
    .run(10_000)
    .reconfigure('a', (config) => ({
      ...config,
      stubs: [...config.stubs, { address: 1, length: 32, count: 1, area: 1, cost: 0 }],
    }))
    .run(10_000);
  t.same(
    net.routeChanges.filter(({ router }) => router === 'c').map(({ prefix }) => prefix),
    ['20.0.0.1/32', '0.0.0.1/32'],
  );
  t.same(net.eventsOf('c', 'spf'), []);
});

t.test(
  'the SPF throttle waits start, then the increment, doubling to max, and resets after twice max',
  async (t) => {
    const net = pair({
      ...AT_ONCE,
      spfThrottle: { start: '10ms', increment: '100ms', max: '1s' },
    }).converge();
    const runs = () => net.eventsOf('b', 'spf').map(({ atMs }) => atMs);
    changeCostEvery(net, 20, 170).run(1000);
    t.same([Math.round(runs()[0]), gaps(runs())], [1 + 10, [100, 200, 400, 800, 1000, 1000]]);
    changeCostEvery(net.run(1100).mark(), 20, 10).run(1000);
    t.same(gaps(runs()), [100, 200]);
  },
);

t.test(
  'RFC 8405: 50 ms when quiet, 200 ms while learning, then 5 s, and quiet again after 10 s',
  async (t) => {
    const net = pair({ ...AT_ONCE, spfThrottle: 'rfc8405' }).converge();
    for (const waitMs of [100, 500, 9000, 10_100, 1000]) changeCostEvery(net, waitMs, 1);
    t.same(
      net
        .run(6000)
        .eventsOf('b', 'spf')
        .map(({ atMs }) => Math.round(atMs - 1)),
      [50, 100 + 200, 600 + 5000, 9600 + 5000, 19_700 + 50],
    );
  },
);

t.test('the LSA throttle takes the place of MinLSInterval', async (t) => {
  const timesWith = (lsaThrottle) =>
    changeCostEvery(pair({ lsaThrottle, minLsArrival: '0s' }).converge(), 20, 300).lsaTimes('a', 1);
  const times = timesWith({ start: '10ms', increment: '500ms', max: '2s' });
  t.same([Math.round(times[0]), gaps(times)], [10, [500, 1000, 2000, 2000]]);
  t.same(gaps(timesWith(false)), [5000]);
});

t.test('pacing makes LSAs share packets, when flooded and when resent', async (t) => {
  const updatesWith = (ospf) => {
    const net = pair(ospf).converge().inject('a', 1).run(10_000).mark().drop('b', 'ack');
    for (let left = 3; left > 0; left--) net.inject('a', 1).run(10);
    return net
      .run(6000)
      .sent('a', 'update')
      .map(({ atMs, lsas }) => [Math.round(atMs), lsas.length]);
  };
  t.same(updatesWith({ floodPacing: true }), [
    [33, 3],
    [5033, 3],
  ]);
  t.same(updatesWith({ retransmitPacing: true }), [
    [0, 1],
    [10, 1],
    [20, 1],
    [5066, 3],
  ]);
  t.same(updatesWith({ originationDelay: '1s', maxLsasPerUpdate: 2 }).slice(0, 2), [
    [1000, 2],
    [1000, 1],
  ]);
});

t.test('refreshes come each on its own timer, all in a sweep, or in groups', async (t) => {
  const refreshesWith = (refresh) => {
    const net = pair({ refresh, helloInterval: '5m' })
      .run(1_000_000)
      .inject('a', 1)
      .run(10_000)
      .inject('a', 1)
      .run(1000)
      .mark()
      .run(4 * 3_600_000);
    const timesOf = (last) =>
      net
        .sent('a', 'update')
        .filter(({ lsas }) => lsas.some(({ type, id }) => type === 5 && id % 2 === last))
        .map(({ atMs }) => atMs);
    return { periods: gaps(timesOf(0)), apartMs: Math.round(timesOf(1).at(-1) - timesOf(0).at(-1)) };
  };
  t.same(refreshesWith('per-lsa'), { periods: Array(7).fill(1_800_000), apartMs: 10_000 });
  t.same(refreshesWith('sweep'), { periods: Array(7).fill(1_800_000), apartMs: 0 });
  const { periods, apartMs } = refreshesWith('group');
  t.ok(
    periods.every((period) => period >= 1_800_000 && period <= 1_800_000 + 264_000),
    'at the first tick after 30 minutes',
  );
  t.same([new Set(periods).size, apartMs], [periods.length, 0]);
});

t.test(
  'RFC 4136: LSAs carry DoNotAge and are not refreshed, unless some router lacks the DC bit',
  async (t) => {
    const on = { floodReduction: true, helloInterval: '1m' };
    const after3Hours = (net) =>
      net
        .run(600_000)
        .mark()
        .run(3 * 3_600_000);
    const quiet = row(on).run(600_000);
    t.equal(quiet.sent('a', 'update').at(-1).lsas[0].age & 0x8000, 0x8000);
    t.same([after3Hours(quiet).sent('a', 'update'), quiet.routeTo('a', 'c').cost], [[], 20]);
    t.equal(after3Hours(row({ ...on, floodReduction: { forcedInterval: '1h' } })).lsaTimes('a', 1).length, 3);
    t.equal(
      quiet
        .stop('c')
        .run(3 * 3_600_000)
        .lsas('a', 1).length,
      2,
      "a dead router's LSA still goes",
    );
    const links = [{ ends: ['a', 'b'], area: 1 }, ['b', 'c']];
    const mixed = wires({ routers: ['a', 'b', { name: 'c', ospf: { floodReduction: false } }], links }, on);
    t.equal(after3Hours(mixed).lsaTimes('a', 1).length, 6, 'told by an indication-LSA from the other area');
    t.ok(
      mixed
        .forgeUpdate('a', externalLsa(1, { age: 0x8005 }))
        .run(100_000)
        .lsas('c', 5)
        .every(({ age }) => age === 6),
    );
  },
);
