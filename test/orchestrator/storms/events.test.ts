import t from 'tap';
import { formatAddress, formatPrefix } from '../../../router-image/ospf/address.js';
import { loadScenarioObject } from '../../../orchestrator/planner/load.js';
import { Network } from '../../../orchestrator/model/network.js';
import { countPrefixes } from '../../../router-image/prefix-ranges.js';
import { planOf } from '../../support/plans.js';
import { refusalOf } from '../../support/scenario-files.js';

const line = { generate: 'line', routers: 4 };
const planWith = (events, more = {}) => planOf({ topology: line, events, ...more });

function inWords(plan, action) {
  const subject = 'link' in action ? plan.links[action.link].name : plan.routers[action.router].name;
  if (action.type === 'carrier') return `${subject} ${action.up ? 'up' : 'down'} ${action.ends}`;
  if (action.type === 'impair')
    return `${subject} ${action.impairment.blocked ? 'blocked' : 'open'} ${action.end}`;
  if (action.type !== 'command') return `${subject} ${action.type}`;
  const { type, ranges } = action.command;
  return `${subject} ${type}${ranges ? ` ${countPrefixes(ranges)}` : ''}`;
}

function story(events, more = {}) {
  const plan = planWith(events, more);
  return plan.actions.map(
    ({ atMs, action, undo }) => `${atMs / 1000} ${inWords(plan, action)}${undo ? ' (undo)' : ''}`,
  );
}

function stateAt(plan, untilMs) {
  const network = new Network(plan);
  for (const { atMs, action } of plan.actions) if (atMs <= untilMs) network.apply(action);
  return network;
}

t.test('a link fails by carrier, silently, or one way', async (t) => {
  const down = (more) => story([{ at: '1s', type: 'link-down', links: ['r1-r2'], ...more }]);
  t.same(down({ for: '2s' }), ['1 r1-r2 down 0,1', '3 r1-r2 up 0,1 (undo)']);
  t.same(down({ silent: true }), ['1 r1-r2 blocked 0', '1 r1-r2 blocked 1']);
  t.same(down({ from: 'r2' }), ['1 r1-r2 blocked 1']);
  t.match(
    refusalOf(() => down({ from: 'r4' })),
    /"r4" is not on r1-r2/,
  );
});

t.test('outages that overlap end with the last, and link-up ends them all', async (t) => {
  const down = (at, more = {}) => ({ at, type: 'link-down', links: ['r1-r2'], for: '10s', ...more });
  const up = (more = {}) => ({ at: '6s', type: 'link-up', links: 'all', ...more });
  t.same(story([down('5s'), down('0s')]), ['0 r1-r2 down 0,1', '15 r1-r2 up 0,1 (undo)']);
  t.same(story([down('0s'), down('1s', { from: 'r1' }), up()]), [
    '0 r1-r2 down 0,1',
    '1 r1-r2 blocked 0',
    '6 r1-r2 open 0',
    '6 r1-r2 up 0,1',
  ]);
  t.same(story([down('0s'), up({ for: '1s' })]).slice(2), [
    '7 r1-r2 down 0,1 (undo)',
    '10 r1-r2 up 0,1 (undo)',
  ]);
  t.match(loadScenarioObject({ topology: line, events: [up()] }).warnings, [/does nothing/]);
});

t.test('a router that is down is told nothing, and returns up to date', async (t) => {
  const events = [
    { type: 'router-down', routers: ['r1'] },
    { at: '1s', type: 'inject-externals', routers: ['r1'], count: 5 },
    { at: '2s', type: 'link-change', links: ['r1-r2'], cost: 99 },
    { at: '3s', type: 'router-up', routers: 'all' },
  ];
  t.same(story(events), ['0 r1 stop', '2 r2 reconfigure', '3 r1 start']);
  t.has(planWith(events).actions[2].action.config, { externals: [{ count: 5 }], interfaces: [{ cost: 99 }] });
});

t.test('a count of externals is shared out, and a list is not', async (t) => {
  const inject = { type: 'inject-externals', routers: ['r1', 'r2', 'r3'] };
  t.same(story([{ ...inject, count: 10 }]), [
    '0 r1 add-externals 4',
    '0 r2 add-externals 3',
    '0 r3 add-externals 3',
  ]);
  const firsts = (event) =>
    planWith([event]).actions.map(({ action }) => formatPrefix(action.command.ranges[0]));
  t.same(firsts({ ...inject, count: 10 }), ['100.64.0.0/32', '100.64.0.4/32', '100.64.0.7/32']);
  t.same(firsts({ ...inject, prefixes: ['192.0.2.0/24'] }), Array(3).fill('192.0.2.0/24'));
  t.match(
    refusalOf(() => story([{ ...inject, count: 1, prefixes: [] }])),
    /not both/,
  );
});

t.test('a rate holds for the network, and "for" stops it', async (t) => {
  const inject = { type: 'inject-externals', routers: ['r1', 'r2'] };
  t.same(
    story([{ ...inject, count: 4, rate: '1/s' }]),
    [0, 1, 2, 3].map((second) => `${second} r${1 + (second % 2)} add-externals 1`),
  );
  const plan = planWith([{ ...inject, count: 10_000, rate: '1000/s', for: '5s' }]);
  const heldAt = (ms) => countPrefixes(stateAt(plan, ms).routers.flatMap(({ config }) => config.externals));
  t.same([999, 4999, 5000, Infinity].map(heldAt), [1000, 5000, 0, 0]);
});

t.test('withdrawal takes what there is, and its undo restores the attributes', async (t) => {
  const overrides = [
    { routers: ['r1'], externals: 2 },
    { routers: ['r2'], externals: [{ prefix: '20.0.0.0/24', count: 10, metric: 7 }] },
  ];
  const events = [{ type: 'withdraw-externals', count: 8, for: '1s' }];
  t.same(story(events, { overrides }).slice(0, 2), [
    '0 r1 withdraw-externals 2',
    '0 r2 withdraw-externals 6',
  ]);
  const plan = planWith(events, { overrides });
  t.same(stateAt(plan, Infinity).routers[1].config.externals, plan.routers[1].config.externals);
  const again = planWith(
    [{ type: 'inject-externals', routers: ['r2'], prefixes: ['20.0.1.0/24'], metric: 1, for: '1s' }],
    { overrides },
  );
  t.same(
    stateAt(again, 0).routers[1].config.externals.map(({ metric }) => metric),
    [7, 1, 7],
  );
  t.same(stateAt(again, Infinity).routers[1].config.externals, again.routers[1].config.externals);
});

t.test('a change leaves other settings alone, and its undo leaves later changes alone', async (t) => {
  const plan = planWith(
    [
      { at: '1s', type: 'link-change', links: ['r1-r2'], loss: '5%', cost: 50, for: '10s' },
      { at: '2s', type: 'link-change', links: ['r1-r2'], from: 'r1', cost: 70 },
      { at: '3s', type: 'link-down', links: ['r1-r2'], from: 'r1' },
    ],
    { defaults: { link: { delay: '4ms' } } },
  );
  t.has(stateAt(plan, 1000).links[0].ends[0].impairment, { delayMs: 4, loss: 0.05, blocked: false });
  const end = stateAt(plan, Infinity);
  t.has(end.links[0].ends[0].impairment, { delayMs: 4, loss: 0, blocked: true });
  t.same(
    [0, 1].map((router) => end.routers[router].config.interfaces[0].cost),
    [70, 10],
  );
  t.match(
    refusalOf(() => story([{ type: 'link-change', links: 'all' }])),
    /changes nothing/,
  );
});

t.test('router-change acts on limits, settings and externals', async (t) => {
  const change = (settings) => story([{ type: 'router-change', routers: ['r1'], ...settings }]);
  t.same(change({ cpu: 0.1, for: '1s' }), ['0 r1 limit', '1 r1 limit (undo)']);
  t.same(change({ profile: 'priority' }), ['0 r1 reconfigure']);
  t.same(change({ externals: 3, for: '1s' }), ['0 r1 add-externals 3', '1 r1 withdraw-externals 3 (undo)']);
  const ospf = { authentication: { type: 'md5', key: 'sesame' } };
  t.notMatch(planWith([{ type: 'router-change', routers: 'all', ospf }]).events[0].description, 'sesame');
});

t.test('a new router ID moves the /32, and the far end of a virtual link follows', async (t) => {
  const more = { defaults: { link: { area: 1 } }, virtualLinks: [{ ends: ['r1', 'r4'], area: 1 }] };
  const { routers } = stateAt(planWith([{ type: 'router-id-change', routers: ['r1'] }], more), 0);
  const addresses = [
    routers[0].config.routerId,
    routers[0].config.stubs[0].address,
    routers[3].config.virtualLinks[0].peerId,
  ];
  t.same(addresses.map(formatAddress), Array(3).fill('10.192.0.1'));
});

t.test('links, routers and prefixes flap', async (t) => {
  const flap = (what, more?) => story([{ type: 'flap', period: '4s', times: 2, ...what }], more);
  t.same(flap({ links: ['r1-r2'] }), [
    '0 r1-r2 down 0,1',
    '2 r1-r2 up 0,1',
    '4 r1-r2 down 0,1',
    '6 r1-r2 up 0,1',
  ]);
  t.same(flap({ routers: ['r1'], downtime: '1s' }), ['0 r1 stop', '1 r1 start', '4 r1 stop', '5 r1 start']);
  const prefixes = { routers: ['r1'], prefixes: 4, times: 1 };
  t.same(flap(prefixes, { defaults: { router: { externals: 9 } } }), [
    '0 r1 withdraw-externals 4',
    '2 r1 add-externals 4',
  ]);
  t.same(flap(prefixes), ['0 r1 add-externals 4', '2 r1 withdraw-externals 4']);
  const overrides = [{ routers: ['r3'], externals: ['192.0.2.0/24'] }];
  t.same(flap({ prefixes: ['192.0.2.0/24'], times: 1 }, { overrides }), [
    '0 r3 withdraw-externals 1',
    '2 r3 add-externals 1',
  ]);
  t.match(
    refusalOf(() => flap({})),
    /say what flaps/,
  );
  t.match(
    refusalOf(() => flap({ links: 'all', downtime: '4s' })),
    /shorter than the period/,
  );
});

t.test('a rolling restart goes by batches, and a graceful one gives notice', async (t) => {
  t.same(story([{ type: 'rolling-restart', batch: 3 }]).slice(2), [
    '0 r3 stop',
    '5 r1 start',
    '5 r2 start',
    '5 r3 start',
    '30 r4 stop',
    '35 r4 start',
  ]);
  t.same(story([{ type: 'rolling-restart', routers: ['r2'], graceful: true }]), [
    '0 r2 prepare-restart',
    '1 r2 stop',
    '6 r2 start',
  ]);
});

t.test('a partition cuts only what crosses it', async (t) => {
  const topology = {
    routers: ['a', 'b', 'c', 'd'],
    links: [
      ['a', 'b'],
      ['b', 'c'],
      ['c', 'd'],
    ],
    lans: [{ routers: ['d', 'c', 'a'] }],
  };
  t.same(story([{ type: 'partition', routers: ['a', 'b'] }], { topology }), [
    '0 b-c down 0,1',
    '0 lan1 down 2',
  ]);
  t.match(
    refusalOf(() => story([{ type: 'partition', routers: 'all' }])),
    /nothing to cut/,
  );
});

t.test('refresh and database-loss are one command for each router', async (t) => {
  t.same(story([{ type: 'database-loss', routers: ['r1', 'r3'] }]), [
    '0 r1 lose-database',
    '0 r3 lose-database',
  ]);
  t.same(
    planWith([{ type: 'refresh', fraction: '30%', window: '2s' }]).actions.map(
      ({ action }) => action.command,
    ),
    Array(4).fill({ type: 'refresh', fraction: 0.3, windowMs: 2000 }),
  );
});

t.test('an LSA storm', async (t) => {
  // Each of 20 routers has a router-LSA and 6 TE LSAs.
  const network = {
    topology: { generate: 'ring', routers: 20, chords: [2, 3] },
    defaults: { router: { ospf: { trafficEngineering: true } } },
  };
  const storm = (more) =>
    planOf({ ...network, events: [{ type: 'lsa-storm', ...more }] }).actions.map(({ atMs, action }) => ({
      atMs,
      router: action.router,
      ...action.command,
    }));
  const tally = (renewals, kind) =>
    [0, 1, 2, 3, 4, 5].map(
      (router) => renewals.filter((each) => each.router === router && each.lsa === kind).length,
    );

  const usual = storm({ count: 25 });
  t.same(tally(usual, 'router'), [1, 1, 1, 1, 1, 0], 'one in five is a router-LSA');
  t.same(tally(usual, 'te'), [6, 6, 6, 2, 0, 0], 'taken from the first router upward');
  t.same(tally(storm({ count: 25, perRouter: 4 }), 'te'), [4, 4, 4, 4, 4, 0]);
  const [first, ...later] = usual.filter(({ router }) => router === 0).map(({ atMs }) => atMs);
  t.same(
    later.map((atMs) => Math.round(atMs - first)),
    [400, 800, 1200, 1600, 2000, 2400],
  );

  const all = storm({ count: 'all' });
  const starts = all.filter(({ lsa }) => lsa === 'router').map(({ atMs }) => atMs);
  t.equal(new Set(all.map(({ router, lsa, index }) => `${router} ${lsa} ${index}`)).size, 140);
  t.ok(
    Math.min(...starts) < 3000 && Math.max(...starts) > 7000 && Math.max(...starts) < 10_000,
    'starts fill the window',
  );
  t.ok(
    usual.every((each) => all.some((other) => JSON.stringify(other) === JSON.stringify(each))),
    'a larger storm holds the smaller',
  );

  const instants = storm({ count: 150, instant: true }).map(({ atMs }) => atMs);
  t.same(
    instants,
    [...Array(140).fill(0), ...Array(10).fill(5000)],
    'an LSA is renewed again only after MinLSInterval',
  );
  t.match(
    refusalOf(() => storm({ mix: { external: 1 } })),
    /no external LSAs. Give some routers "externals"/,
  );
});
