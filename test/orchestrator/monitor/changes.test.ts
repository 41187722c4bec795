import t from 'tap';
import { analyzeCaptures } from '../../../orchestrator/monitor/analyze.js';
import { ChangeAnnouncer } from '../../../orchestrator/monitor/live/announcer.js';
import { REQUEST } from '../../../router-image/ospf/wire/packet.js';
import {
  ALL_DESIGNATED,
  analyze,
  external,
  hello,
  ip,
  lsa,
  networkLsa,
  packet,
  routerLsa,
  sourceOf,
  story,
} from '../../support/captures.js';

const [A, B, C, D] = ['1.1.1.1', '2.2.2.2', '3.3.3.3', '4.4.4.4'];
const route = (header) => [external('20.0.0.0', A, header)];
const told = async (steps) => (await analyze(story(steps))).changes.latest.map(({ text }) => text);

async function classesOf(steps) {
  const { first, refresh, change, duplicate } = (await analyze(story(steps))).lsas;
  return [first, refresh, change, duplicate];
}

t.test('classes, as [first, refresh, change, duplicate]', async (t) => {
  const after = (...steps) => classesOf([[0, route({ n: 1 })], ...steps]);
  t.same(await after([1800, route({ n: 2 })]), [1, 1, 0, 0], 'the same contents are a refresh');
  t.same(await after([9, route({ n: 2, metric: 5 })]), [1, 0, 1, 0], 'other contents are a change');
  t.same(await after([9, route({ n: 2, options: 0x22 })]), [1, 0, 1, 0], 'and so are other options (§13.2)');
  t.same(await after([5, route({ n: 1, age: 7 })]), [1, 0, 0, 1], 'age alone makes no new instance');
  t.same(
    await after([9, route({ n: 2 })], [10, route({ n: 1, age: 11 })]),
    [1, 1, 0, 1],
    'an older one is a duplicate',
  );
  const flush = [100, route({ n: 1, age: 3600 })];
  t.same(await after(flush, [105, route({ n: 1, age: 3600 })]), [1, 0, 1, 1], 'a flush is a change, once');
  t.same(
    await after(flush, [105, route({ n: 1 })]),
    [1, 0, 2, 0],
    'a return with the very same header is a change',
  );
  t.same(
    await after(flush, [105, route({ n: 1, age: 106 })]),
    [1, 0, 1, 1],
    'a late copy from before the flush is not',
  );
  t.same(
    await after([9, route({ n: 9 })], [4000, route({ n: 1 })]),
    [1, 1, 1, 0],
    'after ageing out, numbers may start again',
  );
  t.same(
    await classesOf([
      [0, route({ age: 0x8001 })],
      [9000, route({ age: 0x8001 })],
    ]),
    [1, 0, 0, 1],
    'DoNotAge never ages out',
  );

  const both = [routerLsa(A, []), ...route()];
  const { areas, routers, changes } = await analyze(
    story([
      [0, both],
      [1.5, both, { area: 1 }],
    ]),
  );
  t.match(
    areas,
    [0, 1].map((area) => ({
      area: `0.0.0.${area}`,
      lsas: { internal: { first: 1 }, external: { first: 1 } },
    })),
  );
  t.same(areas[1].timeline.external.first, [0, 1], 'by area and by second');
  t.match(routers, [{ router: A, lsas: { total: 4 } }]);
  t.equal(changes.total, 0, 'what was there before the capture is no change');
});

const link = (peer, address, cost = 10) => [
  [1, peer, address, cost],
  [3, ip(address) & ~3, '255.255.255.252', cost],
];

t.test('changes in words', async (t) => {
  const states = [
    link(B, '10.0.1.1'),
    [],
    link(B, '10.0.1.1'),
    link(B, '10.0.1.1', 30),
    [...link(B, '10.0.1.1', 30), [3, '9.9.0.0', '255.255.0.0']],
  ];
  t.same(
    await told(
      states.map((links, at) => [10 * at, [routerLsa(A, links, { n: 5 + at, flags: at === 4 ? 2 : 0 })]]),
    ),
    [
      `link ${A} – ${B} is down, says ${A}`,
      `link ${A} – ${B} is up, says ${A}`,
      `link ${A} – ${B} costs 30 from ${A}, was 10`,
      `${A} announced 9.9.0.0/16`,
      `${A} is now an ASBR`,
    ],
  );
  const lan = [
    [0, [networkLsa('10.0.0.1', A, [A, B, C, D])]],
    [10, [networkLsa('10.0.0.1', A, [A, B, C], { n: 6 })]],
    [20, [networkLsa('10.0.0.2', B, [B, C], { n: 1 })]],
  ];
  t.same(await told(lan), [
    `${D} left LAN 10.0.0.0/24, says ${A}`,
    `${B} is the new DR of LAN 10.0.0.0/24, in place of ${A}`,
  ]);
  const summary = (n, metric) => lsa(3, '30.0.0.0', B, { kind: 'summary', mask: 0xff000000, metric }, { n });
  const routes = [
    [0, [...route({ n: 1 }), summary(5, 10)]],
    [10, [...route({ n: 2, metric: 7 }), summary(6, 15)]],
    [20, route({ n: 2, metric: 7, age: 3600 })],
  ];
  t.same(await told(routes), [
    `${A} announced external 20.0.0.0/24 at metric 20`,
    `${A} changed external 20.0.0.0/24: metric 7, was 20`,
    `${B}'s summary of 30.0.0.0/8 costs 15, was 10`,
    `${A} withdrew external 20.0.0.0/24`,
  ]);
});

/** A is the hub. Each state says which of B, C and D have their link to it up. */
function star(states) {
  const address = (peer, end) => `10.0.${peer[0]}.${end}`;
  return states.map(([seconds, up], at) => {
    const moved = [B, C, D].filter(
      (peer) => at === 0 || up.includes(peer) !== states[at - 1][1].includes(peer),
    );
    const hub = routerLsa(
      A,
      up.flatMap((peer) => link(peer, address(peer, 1))),
      { n: 5 + at },
    );
    const spokes = moved.map((peer) =>
      routerLsa(peer, up.includes(peer) ? link(A, address(peer, 2)) : [], { n: 5 + at }),
    );
    return [seconds, [hub, ...spokes]];
  });
}

t.test('heavy hitters', async (t) => {
  const all = [B, C, D];
  const ranking = async (states) => (await analyze(story(star([[0, all], ...states])))).changes.heavyHitters;
  const apart = await ranking([
    [100, [C, D]],
    [110, all],
    [1000, [C, D]],
    [1010, all],
    [1500, [B, D]],
    [1510, all],
  ]);
  t.match(
    apart,
    [
      {
        kind: 'link',
        routers: [A, B],
        lsas: 8,
        share: 8 / 12,
        episodes: [{ fromSeconds: 100, toSeconds: 110, lsas: 4 }, { fromSeconds: 1000 }],
      },
      { kind: 'link', routers: [A, C], lsas: 4 },
    ],
    'links that fail apart are each to blame, and not the router that they share',
  );
  t.match(
    await ranking([
      [100, []],
      [110, all],
    ]),
    [{ kind: 'router', routers: [A], lsas: 8, share: 1 }],
    'when all fail together, it is',
  );
});

const flaps = (times) =>
  Array.from({ length: 2 * times }, (_, at) => [20 * at, route({ n: 1, age: at % 2 ? 3600 : 1 })]);
const burst = (seconds, from) => [
  seconds,
  Array.from({ length: 40 }, (_, at) => external(ip('30.0.0.0') + (from + at) * 256, B, { n: 1 })),
];

t.test('live, a flap and a storm are each told at their start and their end', async (t) => {
  const lines = [];
  const steps = [
    ...flaps(6),
    burst(1000, 0),
    burst(1001, 40),
    burst(1001.5, 80),
    burst(1003, 120),
    [1100, hello()],
  ];
  const subscriber = new ChangeAnnouncer((line) => lines.push(line));
  const { changes } = await analyzeCaptures([sourceOf(story(steps))], { subscriber });
  const own = lines.filter(({ subject }) => !subject?.startsWith('30.')).map(({ kind }) => kind);
  const cycle = ['prefix-announced', 'prefix-withdrawn'];
  t.same(own, [...cycle, ...cycle, cycle[0], 'flapping', 'steady', 'storm-start', 'storm-end']);
  t.match(lines.find(({ kind }) => kind === 'steady').text, 'is down, after 6 failures in 3.3 min');
  t.equal(lines.length - own.length, 99, 'the changes of the storm are held back');
  t.same(changes.storms, [{ fromSeconds: 1000, toSeconds: 1003, lsas: 160, peakPerSecond: 80 }]);
  t.match(changes.heavyHitters[1], {
    kind: 'externals',
    lsas: 12,
    share: 12 / 172,
    subjects: [{ subject: '20.0.0.0/24', changes: 12 }],
  });
});

t.test('the cause of each duplicate', async (t) => {
  const roles = { designated: '10.0.0.1', backup: '10.0.0.2' };
  const hellos = [A, B, C].map((router) => [0, hello({ ...roles, router }), { from: `10.0.0.${router[0]}` }]);
  const [dr, bdr, other] = [
    { from: '10.0.0.1' },
    { from: '10.0.0.2' },
    { from: '10.0.0.3', to: ALL_DESIGNATED },
  ];
  const unicast = { from: '10.0.0.1', to: '10.0.0.3' };
  const request = packet(
    (writer) => writer.begin(REQUEST) && [5, ip('20.0.0.0'), ip(A)].forEach((word) => writer.word(word)),
  );
  const cases = {
    relay: [
      [1, route(), other],
      [1.01, route(), dr],
    ],
    parallel: [
      [1, route(), bdr],
      [1.01, route(), dr],
    ],
    crossing: [
      [1, route(), dr],
      [1.01, route(), other],
    ],
    retransmission: [
      [1, route(), dr],
      [6, route(), unicast],
    ],
    repeat: [
      [1, route(), dr],
      [1.001, route(), dr],
    ],
    exchange: [
      [1, route(), dr],
      [9, request],
      [9.1, route(), unicast],
    ],
    stale: [
      [1, route(), dr],
      [2, route({ n: 4 }), other],
    ],
  };
  for (const [cause, steps] of Object.entries(cases)) {
    const { duplicates } = (await analyze(story([...hellos, ...steps]))).vantages[0];
    t.same(
      Object.entries(duplicates).filter(([, count]) => count > 0),
      [[cause, 1]],
      cause,
    );
  }
});
