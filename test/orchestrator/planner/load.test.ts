import t from 'tap';
import { formatAddress, formatPrefix } from '../../../router-image/ospf/address.js';
import { DEFAULT_SETTINGS } from '../../../router-image/ospf/settings.js';
import { loadScenario, loadScenarioObject } from '../../../orchestrator/planner/load.js';
import { planOf } from '../../support/plans.js';
import { refusalOf, SCENARIO_SAMPLE } from '../../support/scenario-files.js';

const pair = { routers: ['a', 'b'], links: [['a', 'b']] };
const ring = { generate: 'ring', routers: 4 };
const interfaceOf = (plan, router, index = 0) => plan.routers[router].config.interfaces[index];

t.test('a bare topology takes the defaults of RFC 2328', async (t) => {
  const { plan, warnings } = loadScenarioObject({ topology: pair });
  const { config } = plan.routers[1];
  t.same(warnings, []);
  t.match(plan, { seed: 1, runtime: null, actions: [], timeoutMs: 600_000, durationMs: null });
  t.hasStrict(config.settings, DEFAULT_SETTINGS);
  t.equal(formatAddress(config.routerId), '10.255.0.2');
  t.same(config.stubs, [{ address: config.routerId, length: 32, count: 1, cost: 0, area: 0 }]);
  t.has(config.interfaces[0], { cost: 10, area: 0, mtu: 1500, type: 'point-to-point', prefixLength: 30 });
  t.same(
    [0, 1].map((router) => formatAddress(interfaceOf(plan, router).address)),
    ['10.0.0.1', '10.0.0.2'],
  );
  t.equal(plan.links[0].name, 'a-b');
});

t.test('quantities are read in their units', async (t) => {
  const plan = planOf({
    topology: pair,
    defaults: {
      router: {
        memory: '64MiB',
        processing: { preset: '2003', scale: 0.5 },
        ospf: { helloInterval: '1.1s' },
      },
      link: { delay: '250us', jitter: '0.1 ms', loss: '0.1%', rate: '1.5Mbit' },
    },
    timeout: '2h',
  });
  t.has(plan.links[0].ends[0].impairment, {
    delayMs: 0.25,
    jitterMs: 0.1,
    loss: 0.001,
    bitsPerSecond: 1_500_000,
  });
  t.has(plan.routers[0].config.settings, { helloIntervalMs: 1100, deadIntervalMs: 4400 });
  t.has(plan.routers[0].limits.processing, {
    packetMs: 0.5,
    lsaMs: 0.25,
    routerLsaLinkMs: 0.085,
    ackShare: 0.25,
    spfMs: 100,
  });
  t.same([plan.routers[0].memoryBytes, plan.timeoutMs], [67_108_864, 7_200_000]);
});

t.test('overrides win over the topology, and that over the defaults; keys win over a profile', async (t) => {
  const plan = planOf({
    topology: {
      routers: [
        'a',
        { name: 'b', cpu: 0.2 },
        { name: 'c', cpu: 0.2, ospf: { retransmitBackoff: { factor: 3 } } },
      ],
      links: [
        { ends: ['a', { router: 'b', delay: '3ms' }], cost: { a: 7 }, ospf: { retransmitInterval: '2s' } },
        ['b', 'c'],
      ],
    },
    defaults: {
      router: { cpu: 0.1, profile: 'priority', ospf: { packetPriority: 'hello' } },
      link: { cost: 5 },
    },
    overrides: [
      { routers: ['c'], cpu: 0.3, ospf: { retransmitBackoff: { max: '60s' } } },
      { links: ['c-b'], from: 'c', cost: 9 },
    ],
  });
  t.same(
    plan.routers.map(({ limits }) => limits.cpu),
    [0.1, 0.2, 0.3],
  );
  t.same(
    plan.routers.map(({ config }) => config.interfaces.map(({ cost }) => cost)),
    [[7], [5, 5], [9]],
  );
  t.same(
    plan.links[0].ends.map(({ impairment }) => impairment.delayMs),
    [0, 3],
  );
  t.has(interfaceOf(plan, 0).settings, {
    retransmitIntervalMs: 2000,
    mechanisms: { packetPriority: 'hello', retransmitBackoff: { factor: 2 } },
  });
  t.has(interfaceOf(plan, 2).settings, {
    retransmitIntervalMs: 5000,
    mechanisms: { retransmitBackoff: { factor: 3, maxMs: 60_000 } },
  });
});

t.test('allotted names and addresses make way for those that are given', async (t) => {
  const plan = planOf({
    topology: {
      routers: ['a', { name: 'b', routerId: '10.255.0.1' }],
      links: [['a', 'b'], { name: 'a-b', ends: ['b', 'a'], subnet: '10.0.0.0/29' }, ['a', 'b']],
      lans: [{ routers: ['a', 'b'] }],
    },
  });
  t.same(
    plan.links.map(({ name }) => name),
    ['a-b#2', 'a-b', 'a-b#3', 'lan1'],
  );
  t.same(
    plan.routers.map(({ config }) => formatAddress(config.routerId)),
    ['10.255.0.3', '10.255.0.1'],
  );
  t.same(
    plan.routers[0].config.interfaces.map(({ address, prefixLength }) =>
      formatPrefix({ address, length: prefixLength }),
    ),
    ['10.0.0.9/30', '10.0.0.2/29', '10.0.0.13/30', '10.64.0.1/24'],
  );
});

t.test('allotted subnets keep clear of router IDs and listed prefixes', async (t) => {
  const overrides = [
    { routers: ['a'], routerId: '10.0.0.1', prefixes: ['10.0.0.4/30'], externals: ['10.0.0.0/8'] },
  ];
  t.equal(formatAddress(interfaceOf(planOf({ topology: pair, overrides }), 0).address), '10.0.0.9');
});

t.test('a LAN of 400 routers gets a subnet that holds them', async (t) => {
  const routers = Array.from({ length: 400 }, (_, index) => `r${index}`);
  const last = interfaceOf(planOf({ topology: { routers, lans: [{ routers }] } }), 399);
  t.same([formatAddress(last.address), last.prefixLength, last.type], ['10.64.1.144', 23, 'broadcast']);
});

t.test('the sample of version 1 gives areas, a virtual link, authentication and monitors', async (t) => {
  const { plan, resolved, warnings } = loadScenario(SCENARIO_SAMPLE);
  const [, , zurich, d, e] = plan.routers.map(({ config }) => config);
  t.same(warnings, []);
  t.same(
    d.areas.map(({ id, type }) => [id, type]),
    [
      [0, 'normal'],
      [1, 'normal'],
      [2, 'nssa'],
    ],
  );
  t.same(
    d.areas[2].ranges.map((range) => [formatPrefix(range), range.advertise]),
    [
      ['172.16.0.0/16', true],
      ['172.17.0.0/16', false],
    ],
  );
  t.has(d.virtualLinks, [{ peerId: zurich.routerId, transitArea: 1 }]);
  t.same(d.interfaces[0].settings.authentication, { type: 'md5', key: 'sesame', keyId: 1 });
  t.same(
    e.stubs.map(({ area, count }) => [area, count]),
    [
      [2, 1],
      [2, 4],
    ],
  );
  t.has(plan.monitors, [
    { name: 'lan1', link: 4, listener: { mode: 'silent' } },
    { name: 'probe', link: 5, listener: { mode: 'partial' } },
  ]);
  t.same(plan.expectations, [
    { metric: 'converged', equals: true },
    { metric: 'convergenceSeconds', max: 60 },
  ]);
  t.notMatch(JSON.stringify(resolved), 'sesame');
});

t.test('--set reaches any key, and makes what is missing on the way', async (t) => {
  const scenario = { topology: ring, events: [{ type: 'inject-externals', routers: ['r1'], count: 1 }] };
  const before = structuredClone(scenario);
  const sets = [
    'events.0.count=7',
    'events[0].routers=["r2"]',
    'topology.routers=5',
    'defaults.router.processing=2003',
    'defaults.router.ospf.retransmitBackoff=true',
    'defaults.router.ospf.retransmitBackoff.factor=3',
    'name=42',
  ];
  const plan = planOf(scenario, { sets, seed: 9 });
  t.has(plan, {
    name: '42',
    seed: 9,
    actions: [{ action: { router: 1, command: { ranges: [{ count: 7 }] } } }],
  });
  t.has(plan.routers[4], {
    limits: { processing: { spfMs: 100 } },
    config: { settings: { mechanisms: { retransmitBackoff: { factor: 3 } } } },
  });
  t.same(scenario, before);
  const overPreset = planOf(
    { topology: ring, defaults: { router: { processing: '2003' } } },
    { sets: ['defaults.router.processing.spf=1ms'] },
  );
  t.has(overPreset.routers[0].limits.processing, { packetMs: 1, spfMs: 1 });
  t.match(
    refusalOf(() => planOf(scenario, { sets: ['events.3.count=1'] })),
    /^--set events.3.count: .*list of 1 entry/,
  );
  t.match(
    refusalOf(() => planOf(scenario, { sets: ['events.0.cuont=1'] })),
    /^--set events.0.cuont .*Did you mean "count"/,
  );
  t.match(
    refusalOf(() => planOf(scenario, { sets: ['seed'] })),
    /takes path=value/,
  );
  t.match(
    refusalOf(() => planOf(scenario, { sets: ['__proto__.polluted=1'] })),
    /unknown key "__proto__"/,
  );
  t.equal({}.polluted, undefined);
});

t.test('a network that will not do what is meant is warned of', async (t) => {
  const cases = [
    [
      { topology: { ...pair, links: [{ ends: ['a', 'b'], mtu: { a: 9000 } }] } },
      /"a-b", a and b differ in mtu \(9000 and 1500\)/,
    ],
    [{ topology: { routers: ['a', 'b'] } }, /2 pieces/],
    [{ topology: pair, areas: [{ id: 3, type: 'stub' }] }, /no link is in area 3/],
    [{ topology: { routers: ['a', 'b'], lans: [{ routers: ['a', 'b'], priority: 0 }] } }, /none is elected/],
    [{ topology: pair, defaults: { link: { reorder: '1%' } } }, /without a "delay"/],
    [{ topology: pair, defaults: { link: { ospf: { inputQueue: 5 } } } }, /belongs to a whole router/],
    [
      {
        topology: pair,
        defaults: { link: { area: 1 }, router: { externals: 1 } },
        areas: [{ id: 1, type: 'stub' }],
      },
      /carry no externals/,
    ],
    [
      {
        topology: { ...pair, links: [{ ends: ['a', 'b'], delay: '1ms' }] },
        defaults: { link: { delay: '9ms' } },
      },
      /the default does nothing/,
    ],
    [{ topology: pair, timeout: '5s', events: [{ at: '6s', type: 'database-loss' }] }, /ends the run at 5s/],
  ];
  for (const [scenario, warning] of cases) t.match(loadScenarioObject(scenario).warnings, [warning]);
  const { resolved } = loadScenarioObject({ topology: pair });
  t.match(loadScenarioObject(resolved, { sets: ['defaults.router.profile=priority'] }).warnings, [
    /profile "priority" does nothing/,
  ]);
});

t.test('a month is sampled coarsely', async (t) => {
  t.equal(planOf({ topology: pair }).sampleIntervalMs, 250);
  t.equal(planOf({ topology: pair, duration: '30d' }).sampleIntervalMs, 300_000);
});
