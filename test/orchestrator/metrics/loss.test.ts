/** Outage and traffic on small networks, where the right figure follows from arithmetic. */

import t from 'tap';
import { loadScenarioObject } from '../../../orchestrator/planner/load.js';
import { formatBytes, formatShare } from '../../../orchestrator/report/quantities.js';
import { simulate } from '../../support/simulate.js';

const ospf = { helloInterval: '1s', deadInterval: '4s' };
const run = (topology, events, rest = {}) =>
  simulate({ coldStart: 'skip', topology, defaults: { router: { ospf } }, events, duration: '20s', ...rest });
const near = (t, found, wanted, within, what) =>
  t.ok(Math.abs(found - wanted) <= within, what, { found, wanted });
const outages = ({ result }) => result.byRouter.map((each) => each.prefixOutageSeconds);

/** The links have no subnets, so the prefixes are the three loopbacks and the exit's. */
const line = (externals = ['198.51.100.0/24']) => ({
  routers: ['a', 'b', { name: 'exit', externals }],
  links: [
    ['a', 'b'],
    ['b', 'exit'],
  ].map((ends) => ({ ends, unnumbered: true })),
});
/** From a to d there are two paths, through b and through c. */
const DIAMOND = {
  routers: ['a', 'b', 'c', 'd'],
  links: [
    ['a', 'b'],
    ['a', 'c'],
    ['b', 'd'],
    ['c', 'd'],
  ],
};
/** A million bytes a second. */
const web = (from, to) => ({ traffic: [{ name: 'web', from, to, rate: '8Mbit' }] });
const WEB = web(['a'], '198.51.100.1');

t.test('a crashed exit loses its prefixes for everyone, and every prefix itself', async (t) => {
  const crashed = await run(line(100), [{ at: '5s', type: 'router-down', routers: ['exit'] }]);
  t.same(outages(crashed), [101 * 15, 101 * 15, 103 * 15]);
  t.has(crashed.metrics, { prefixOutageSeconds: 305 * 15, peakRoutersIsolated: 0, cutOffPairSeconds: 0 });
  t.has(crashed.metrics, {
    trafficLostBytes: null,
    longestTrafficLossSeconds: null,
    trafficAvailability: null,
  });
  t.notOk('byFlow' in crashed.result);
});

t.test('a second exit takes over after the dead interval', async (t) => {
  const topology = line();
  topology.routers[0] = { name: 'a', externals: [{ prefix: '198.51.100.0/24', metric: 500 }] };
  const { metrics } = await run(
    topology,
    [{ at: '5s', type: 'router-down', routers: ['exit'] }],
    web(['b'], '198.51.100.1'),
  );
  near(t, metrics.longestTrafficLossSeconds, 3.75, 0.75, 'from three Hellos to four, and an SPF run');
});

t.test('a site that is cut off', async (t) => {
  const { metrics, result } = await run(line(), [{ at: '5s', type: 'partition', routers: ['a'] }], WEB);
  t.same(outages({ result }), [3 * 15, 15, 15]);
  t.has(metrics, {
    peakRoutersIsolated: 1,
    trafficLostBytes: 15e6,
    longestTrafficLossSeconds: 15,
    trafficAvailability: 0.25,
  });
  t.same(result.byFlow[0].losses, [{ fromSeconds: 5, toSeconds: 20, lostBytes: 15e6 }]);
});

t.test('a hijack counts while it lasts, by the same prefix or a longer one', async (t) => {
  const hijack = (prefix) => ({
    at: '5s',
    type: 'inject-externals',
    routers: ['a'],
    prefixes: [prefix],
    metric: 1,
    for: '10s',
  });
  const flows = {
    traffic: ['198.51.100.1', '198.51.100.129'].map((to) => ({ from: ['b'], to, rate: '8Mbit' })),
  };
  for (const [prefix, routers, lost] of [
    ['198.51.100.0/25', 3, [10, 0]],
    ['198.51.100.0/24', 2, [10, 10]],
  ]) {
    const { metrics, result } = await run(line(), [hijack(prefix)], flows);
    near(t, metrics.prefixOutageSeconds, routers * 10, 0.5, prefix);
    t.same(
      result.byFlow.map((flow) => Math.round(flow.trafficLostBytes / 1e6)),
      lost,
    );
  }
});

t.test('what is no outage', async (t) => {
  const cases = {
    'a withdrawal, and the return': [line(), { type: 'withdraw-externals', routers: ['exit'], for: '8s' }],
    'new /32s under a default route': [
      line(['0.0.0.0/0']),
      { type: 'inject-externals', routers: ['a'], count: 50 },
    ],
    "a longer prefix of the owner's": [
      line(),
      { type: 'inject-externals', routers: ['exit'], prefixes: ['198.51.100.0/25'] },
    ],
    'the subnet of a link that is down and that no path used': [
      { routers: ['a', 'b'], links: [['a', 'b'], { name: 'spare', ends: ['a', 'b'], cost: 100 }] },
      { type: 'link-down', links: ['spare'], for: '8s' },
    ],
  };
  for (const [name, [topology, event]] of Object.entries(cases))
    t.equal((await run(topology, [{ at: '2s', ...event }])).metrics.prefixOutageSeconds, 0, name);
});

t.test('a graceful restart loses nothing, and a plain one does', async (t) => {
  const restart = (graceful) =>
    run(line(), [{ at: '1s', type: 'rolling-restart', routers: ['b'], downtime: '2s', graceful }], {
      ...WEB,
      defaults: { router: { ospf: { ...ospf, gracefulRestart: true } } },
    });
  t.has((await restart(true)).metrics, {
    prefixOutageSeconds: 0,
    trafficLostBytes: 0,
    peakRoutersIsolated: 0,
  });
  const { metrics } = await restart(false);
  t.ok(metrics.longestTrafficLossSeconds > 2);
  t.equal(metrics.peakRoutersIsolated, 1);
});

t.test('traffic to a withdrawn prefix is lost, until another router announces it', async (t) => {
  const { metrics } = await run(
    line(),
    [
      { at: '2s', type: 'withdraw-externals', routers: ['exit'] },
      { at: '12s', type: 'inject-externals', routers: ['b'], prefixes: ['198.51.100.0/24'] },
    ],
    WEB,
  );
  near(t, metrics.trafficLostBytes, 10e6, 0.3e6, 'ten seconds of it');
});

t.test('equal-cost paths share a flow', async (t) => {
  const cut = (link, silent) =>
    run(DIAMOND, [{ at: '5s', type: 'link-down', links: [link], silent }], web(['a'], ['d']));
  const { metrics } = await cut('a-b', true);
  near(t, metrics.longestTrafficLossSeconds, 3.75, 0.75, 'the dead interval');
  near(
    t,
    metrics.trafficLostBytes,
    0.5e6 * metrics.longestTrafficLossSeconds,
    1,
    'half is lost in that time',
  );
  t.equal(
    (await cut('a-b', false)).metrics.trafficLostBytes,
    0,
    'a next hop without carrier is dropped at once',
  );
});

t.test("a link's loss takes its share, and is no loss of a path", async (t) => {
  const overrides = [
    { links: ['a-b'], loss: '2%' },
    { links: ['b-d'], loss: '1%' },
  ];
  const { metrics } = await run(DIAMOND, [], { ...web(['a'], 'd'), overrides, defaults: {} });
  near(t, metrics.trafficAvailability, (0.98 * 0.99 + 1) / 2, 1e-12, 'of half the flow');
  t.equal(metrics.longestTrafficLossSeconds, 0);
});

t.test('a rate is shared among the pairs, and a router sends nothing to itself', async (t) => {
  const { result, rows } = await run(
    line(),
    [{ at: '5s', type: 'partition', routers: ['a'] }],
    web('all', 'all'),
  );
  t.has(result.byFlow, [{ offeredBytes: 20e6, trafficLostBytes: (4 / 6) * 15e6 }]);
  t.has(rows.at(-1), { peakLostBitsPerSecond: Math.round((4 / 6) * 8e6), peakPrefixOutages: 5 });
});

t.test('of very many losses the closest are joined, and no byte goes missing', async (t) => {
  const flap = { at: '1s', type: 'flap', links: ['a-b'], silent: true, period: '100ms', times: 250 };
  const { result } = await run(line(), [flap], { ...WEB, duration: '30s', defaults: {} });
  const [{ losses, trafficLostBytes, longestTrafficLossSeconds }] = result.byFlow;
  t.same([losses.length, trafficLostBytes, longestTrafficLossSeconds], [200, 250 * 50_000, 0.05]);
  t.equal(
    losses.reduce((sum, { lostBytes }) => sum + lostBytes, 0),
    trafficLostBytes,
  );
});

t.test('the resolved scenario has the flows that were drawn', async (t) => {
  const topology = { generate: 'ring', routers: 12 };
  const { plan, resolved } = loadScenarioObject({
    topology,
    traffic: [{ from: { random: 3 }, to: { random: 2 } }],
  });
  t.same(loadScenarioObject({ ...resolved, seed: 99 }).plan.traffic, plan.traffic);
});

t.test('a router that is named by an address is meant by it', async (t) => {
  const topology = { routers: ['a', '0.0.0.7'], links: [['a', '0.0.0.7']] };
  t.same(loadScenarioObject({ topology, traffic: [{ to: '0.0.0.7' }] }).plan.traffic[0].to, { routers: [1] });
});

t.test('mistakes', async (t) => {
  const load = (rest) => () => loadScenarioObject({ topology: line(), ...rest });
  const flows = (...traffic) => load({ traffic });
  t.throws(
    flows({ to: '203.0.113.1' }),
    /traffic\[0\]\.to: no router has a prefix that holds 203\.0\.113\.1/,
  );
  t.throws(flows({ to: '198.51.100.0/24' }), /is a prefix\. Write "198\.51\.100\.1"/);
  t.throws(flows({ to: '198.51.100.256' }), /neither an address nor the name of a router/);
  t.throws(flows({ to: ['198.51.100.1', 'a'] }), /a flow goes to one address/);
  t.throws(flows({ to: 'exot' }), /no router is named "exot".*exit/);
  t.throws(flows({ from: 'a', to: 'a' }), /from a router to itself/);
  t.throws(flows({ name: 'x', to: 'a' }, { name: 'x', to: 'b' }), /traffic\[1\]: two flows are named "x"/);
  t.throws(load({ expect: { trafficLostBytes: 0 } }), /the scenario has no "traffic"/);
  t.throws(load({ ...WEB, expect: { trafficAvailability: { min: 99.9 } } }), /a share from 0 to 1/);
  t.throws(
    load({ topology: { generate: 'ring', routers: 2300 }, traffic: [{ to: 'all' }] }),
    /the limit is 5,000,000/,
  );
  const later = { type: 'inject-externals', routers: ['a'], prefixes: ['203.0.113.0/24'] };
  t.match(load({ events: [later], traffic: [{ to: '203.0.113.1' }] })().warnings, [/lost until one does/]);
});

t.test('bytes and shares in words', async (t) => {
  t.same([0, 999, 999_600, 12_345_678].map(formatBytes), ['0 B', '999 B', '1 MB', '12.3 MB']);
  t.same([0, 0.25, 0.987654, 0.99999912345, 1].map(formatShare), [
    '0%',
    '25%',
    '98.77%',
    '99.9999123%',
    '100%',
  ]);
});
