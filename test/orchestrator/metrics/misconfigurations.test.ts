/** Each misconfiguration runs with a warning, and the verdict and the monitor name it. */

import t from 'tap';
import { loadScenarioObject } from '../../../orchestrator/planner/load.js';
import { verdictOf } from '../../../orchestrator/report/verdict.js';
import { simulate } from '../../support/simulate.js';

async function watched(scenario) {
  const run = await simulate(scenario);
  const analysis = run.monitor?.analysis();
  return {
    ...run,
    analysis,
    warnings: loadScenarioObject(scenario).warnings.join('\n'),
    verdict: verdictOf(run.result),
    seen: analysis?.misconfigurations.map(({ text }) => text),
  };
}

const line = (a, c) => ({
  routers: [{ name: 'a', ...a }, 'b', { name: 'c', ...c }],
  links: [
    ['a', 'b'],
    ['b', 'c'],
  ],
});
const ONE = { routerId: '1.1.1.1' };
const takesId = { at: '5s', type: 'router-id-change', routers: ['c'], ...ONE };

t.test('two routers with one ID fight over its LSAs (RFC 2328 §13.4)', async (t) => {
  const base = { topology: line(ONE, { externals: 2 }), monitors: [{ link: 'a-b' }] };
  const war = await watched({ ...base, events: [takesId], duration: '125s' });
  t.match(war.warnings, /events\[0\].*"a" and "c" share the router ID 1.1.1.1/);
  t.match(war.verdict, /had not converged.* Misconfigured from 5 s: a and c share the router ID 1.1.1.1/);
  t.match(war.result.notConverged.slice(0, 2), [
    { router: 'a', cause: 'duplicate' },
    { router: 'c', cause: 'duplicate' },
  ]);
  // Each router may answer once in MinLSInterval, which is 5 s, and the first adjacency of the new ID takes up to 10 s.
  const originated = war.result.byRouter[0].lsasOriginated;
  t.ok(originated >= 100 / 5 / 2, `a originated ${originated}`);
  t.match(war.metrics, { converged: false, adjacencyLosses: 0 });
  t.match(war.seen, {
    length: 1,
    0: /^Two routers share the ID 1.1.1.1: one at 10.0.0.[16] next to b, and one at 10.0.0.[16]/,
  });
  t.match(war.analysis.changes.heavyHitters[0], { name: 'two routers with the ID 1.1.1.1' });

  const mended = await watched({ ...base, events: [{ ...takesId, for: '1m' }] });
  t.match(mended.verdict, /^The network converged.* Misconfigured from 5 s until 65 s: a and c share/);
  t.same(mended.routes('b')['1.1.1.1/32'].via, ['a']);
});

t.test('a network can start with one ID twice', async (t) => {
  const topology = line(ONE, ONE);
  const idle = await watched({ topology });
  t.match(idle.verdict, /never converged. No event was run. Misconfigured: a and c share the router ID/);
  const lasting = await watched({ topology, duration: '1m', coldStart: 'skip' });
  t.match(lasting.result, { endedBy: 'duration', metrics: { converged: false, coldStartSeconds: null } });
  t.ok(lasting.metrics.lsasOriginated >= 60 / 5);
  const mended = await watched({ topology, events: [{ ...takesId, routerId: '3.3.3.3' }] });
  t.match(mended.result, {
    metrics: { converged: true },
    misconfigurations: [{ fromSeconds: null, toSeconds: 5 }],
  });
  const neighbors = await watched({
    topology: {
      ...topology,
      links: [
        ['a', 'c'],
        ['a', 'b'],
      ],
    },
    duration: '1s',
  });
  t.match(neighbors.verdict, /a and c share the router ID/);
});

t.test('two LANs with one subnet', async (t) => {
  const lans = (address) => ({
    topology: {
      routers: ['a', 'b', 'c', 'd'],
      links: [['a', 'c']],
      lans: [
        { routers: ['a', 'b'], subnet: '192.0.2.0/24' },
        {
          routers: [
            { router: 'c', address: '192.0.2.9' },
            { router: 'd', address },
          ],
          subnet: '192.0.2.0/24',
        },
      ],
    },
    monitors: [{ link: 'a-c' }],
    duration: '2m',
  });
  const war = await watched(lans('192.0.2.2'));
  t.match(
    war.warnings,
    /lans\[1\].subnet: lan1 and lan2 have one subnet, 192.0.2.0\/24, and b and d both have the address 192.0.2.2/,
  );
  t.match(war.verdict, /had not converged.* Misconfigured: lan1 and lan2 have one subnet/);
  t.ok(war.metrics.lsasOriginated >= 120 / 10, `${war.metrics.lsasOriginated} LSAs`);
  t.match(war.seen.at(-1), /their DRs, b and d, both have the address 192.0.2.2/);
  const calm = await watched(lans('192.0.2.10'));
  t.match(calm.verdict, /^The network converged.* packets for one of them can go to the other/);
  t.match(calm, { metrics: { lsasOriginated: 0 }, seen: [/or one LAN is split in two/] });
});

t.test('a network that starts mismatched runs the event that mends it', async (t) => {
  for (const [odd, mend, words] of [
    [{ mtu: 1400 }, { mtu: 1500 }, /\(1500\) and c at \S+ \(1400\) differ in MTU/],
    [{ ospf: { deadInterval: '50s' } }, { ospf: { deadInterval: '40s' } }, /differ in dead interval/],
  ] as const) {
    for (const coldStart of ['full', 'quick', 'skip']) {
      const { verdict, metrics, seen, routes } = await watched({
        topology: {
          routers: ['a', 'b', 'c'],
          links: [['a', 'b'], ['b', 'c'], { ends: ['a', { router: 'c', ...odd }] }],
        },
        events: [{ at: '1s', type: 'link-change', links: ['a-c'], from: 'c', ...mend }],
        monitors: [{ link: 'a-c' }],
        coldStart,
      });
      t.match(
        verdict,
        /^The network converged .* after the last action.* Misconfigured until 1 s: \S+ mismatch on a-c/,
      );
      t.match(metrics, { coldStartSeconds: null, adjacencyLosses: 0, prefixOutageSeconds: 0 });
      t.same(routes('a')['10.255.0.3/32'], { cost: 10, via: ['c'] });
      t.match(seen, { length: 1, 0: words });
    }
  }
});

/** x and y are the ABRs of area 1, which holds s. From o, x is the nearer. */
const twoAbrs = (x, rest = {}) => ({
  topology: {
    routers: [
      { name: 'o', externals: 1 },
      { name: 'x', ...x },
      'y',
      { name: 's', prefixes: ['172.16.1.0/24'] },
    ],
    links: [
      ['o', 'x'],
      { ends: ['o', 'y'], cost: 50 },
      ...['x', 'y'].map((abr) => ({ ends: [abr, 's'], area: 1 })),
    ],
  },
  monitors: [{ router: 'o' }, { router: 's' }, { link: 'x-s' }],
  ...rest,
});

t.test('an area changes its type, at once or a router at a time', async (t) => {
  const toStub = (at, routers) => ({ at, type: 'router-change', routers, areas: [{ id: 1, type: 'stub' }] });
  const atOnce = await watched(twoAbrs({}, { events: [toStub('1s', ['x', 'y', 's'])] }));
  t.match(atOnce.warnings, /area 1 changes from normal to stub/);
  t.match(
    atOnce.verdict,
    /^The network converged.*No adjacency was lost.* Reconfigured at 1 s: area 1 changes from normal to stub/,
  );
  t.match(atOnce.seen, { length: 1, 0: /^Area 0.0.0.1 changed from normal to stub/ });
  t.same(
    [atOnce.routes('s')['0.0.0.0/0'], atOnce.routes('s')['100.64.0.0/32']],
    [{ cost: 11, via: ['x', 'y'] }, undefined],
  );
  const inTurn = await watched(twoAbrs({}, { events: [toStub('1s', ['x']), toStub('100s', ['s', 'y'])] }));
  t.match(inTurn.verdict, /^The network converged.* from 1 s until 100 s: area-type mismatch on x-s/);
  t.match(inTurn.seen[1], /\(stub\) and s at \S+ \(normal\) differ in area type/);
  const backbone = twoAbrs({}, { events: [{ ...toStub('1s', ['x']), areas: [{ id: 0, type: 'stub' }] }] });
  t.throws(() => loadScenarioObject(backbone), /events\[0\].areas\[0\].type: the backbone cannot be "stub"/);
});

t.test('a range or a default cost on one ABR alone', async (t) => {
  const range = await watched(twoAbrs({ areas: [{ id: 1, ranges: ['172.16.0.0/16'] }] }));
  for (const text of [range.warnings, range.verdict, range.seen[0]])
    t.match(text, /x has the range 172.16.0.0\/16 for area \S+ and y does not/);
  t.match(range.routes('o'), {
    '172.16.0.0/16': { cost: 20, via: ['x'] },
    '172.16.1.0/24': { cost: 60, via: ['y'] },
  });
  const cost = await watched(
    twoAbrs({ areas: [{ id: 1, defaultCost: 30 }] }, { areas: [{ id: 1, type: 'stub' }] }),
  );
  for (const text of [cost.warnings, cost.verdict, cost.seen[0]])
    t.match(text, /x gives area \S+ a default route at cost 30,? and y at 1/);
  t.match(cost, { metrics: { converged: true } });
  t.same(cost.routes('s')['0.0.0.0/0'], { cost: 11, via: ['y'] });
});

t.test('ordinary faults are no misconfiguration', async (t) => {
  const { result, seen, warnings } = await watched({
    topology: {
      routers: ['a', 'b', 'c', 'd'],
      links: [
        ['a', 'd'],
        ['b', 'd'],
      ],
      lans: [{ routers: ['a', 'b', 'c'] }],
    },
    events: [
      { at: '1s', type: 'flap', links: ['lan1', 'a-d'], period: '100s', times: 4 },
      { at: '500s', type: 'router-id-change', routers: ['c'] },
      { at: '600s', type: 'router-down', routers: ['b'], for: '1m' },
      { at: '800s', type: 'link-change', links: 'all', mtu: 9000, ospf: { helloInterval: '5s' } },
    ],
    monitors: [{ link: 'b-d' }, { lan: 'lan1' }],
  });
  t.same([result.misconfigurations, seen, warnings], [undefined, [], '']);
});
