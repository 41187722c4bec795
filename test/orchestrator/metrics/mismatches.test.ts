/** What is said of ends that disagree, against what the routers do. */

import t from 'tap';
import { loadScenarioObject } from '../../../orchestrator/planner/load.js';
import { simulate } from '../../support/simulate.js';

const joined = (a, b, rest = {}) => ({
  topology: {
    routers: ['a', 'b'],
    links: [
      {
        name: 'odd',
        ends: [
          { router: 'a', ...a },
          { router: 'b', ...b },
        ],
      },
    ],
  },
  ...rest,
});
const later = (settings) =>
  joined(
    {},
    {},
    {
      events: [{ at: '1s', type: 'link-change', links: ['odd'], from: 'b', ...settings }],
      duration: '150s',
    },
  );

async function outcome(scenario) {
  const { observer, routes, result } = await simulate(scenario);
  return {
    warnings: loadScenarioObject(scenario).warnings.join('\n'),
    reasons: result.notConverged.map(({ reason }) => reason).join('\n'),
    converged: result.metrics.converged,
    states: observer.adjacencies.states.flatMap((own) =>
      [...own.values()].filter((state) => state !== 'Down'),
    ),
    crosses: ['a', 'b'].some((name) => Object.values(routes(name)).some(({ via }) => via.length > 0)),
  };
}

const key = (fields) => ({ ospf: { authentication: { type: 'md5', key: 'one', ...fields } } });
const REFUSED = [
  ['area', {}, { area: 1 }],
  ['hello-interval', {}, { ospf: { helloInterval: '5s', deadInterval: '40s' } }],
  ['dead-interval', {}, { ospf: { deadInterval: '50s' } }],
  ['authentication', {}, key({})],
  ['authentication', key({}), key({ key: 'two' })],
  ['authentication', key({}), key({ keyId: 2 })],
];

t.test('ends that refuse Hellos never become neighbours, and stop being so', async (t) => {
  for (const [cause, a, b] of REFUSED) {
    const said = new RegExp(`${cause}.*refuse each other's Hellos, and form no adjacency`);
    const seen = await outcome(joined(a, b));
    t.match(seen, { warnings: said, reasons: said, converged: false, crosses: false }, cause);
    t.same(seen.states, []);
    const changed = await outcome(later(b));
    t.match(changed, { reasons: said, converged: false, crosses: false }, `${cause}, by an event`);
    t.same(changed.states, []);
  }
});

t.test('ends that differ in MTU are stuck in the exchange, unless they were Full before', async (t) => {
  const said = /mtu.*no new adjacency reaches Full/;
  for (const ends of [
    [{ mtu: 1400 }, {}],
    [{}, { mtu: 1400 }],
  ]) {
    const seen = await outcome(joined(...ends));
    t.match(seen, { warnings: said, reasons: said, crosses: false, states: [/^Ex/, /^Ex/] });
  }
  t.match(await outcome(later({ mtu: 1400 })), { reasons: said, crosses: true, states: ['Full', 'Full'] });
});

t.test('a broadcast end and another reach Full, and no route crosses the link', async (t) => {
  const said = (types) => new RegExp(`${types.join('.*')}.*can reach Full, but no route crosses the link`);
  const cases = ['point-to-point', 'point-to-multipoint'].flatMap((type) => [
    [type, 'broadcast'],
    ['broadcast', type],
  ]);
  for (const types of cases) {
    const seen = await outcome(joined(...types.map((networkType) => ({ networkType }))));
    t.match(seen, { warnings: said(types), reasons: said(types), converged: false, crosses: false });
    t.same(seen.states, ['Full', 'Full']);
    t.notMatch(seen.warnings + seen.reasons, /no adjacency|election|wrong route/);
  }
  const changed = await outcome(later({ networkType: 'broadcast' }));
  t.match(changed, { reasons: said(cases[0]), converged: false, crosses: false, states: ['Full', 'Full'] });
  t.match(changed.reasons, /if the ends of every link agreed: 10.255.0.2\/32 is absent and would be via b/);
});

t.test('on a LAN, neither the election nor the routers that agree are blamed', async (t) => {
  for (const odd of [{ networkType: 'point-to-multipoint' }, { ospf: { deadInterval: '50s' } }]) {
    const routers = [{ router: 'a', ...odd }, ...['b', 'c'].map((router) => ({ router, priority: 0 }))];
    const { reasons } = await outcome({
      topology: { routers: ['a', 'b', 'c'], lans: [{ name: 'odd', routers }] },
    });
    t.match(reasons, /mismatch on odd/);
    t.notMatch(reasons, /election|not Full/);
  }
});

t.test('differences that no packet shows are no mismatch', async (t) => {
  const hello = (helloInterval) => ({ ospf: { helloInterval, deadInterval: '1s' } });
  for (const ends of [
    [{ networkType: 'point-to-multipoint' }, {}],
    [hello('200ms'), hello('250ms')],
  ]) {
    t.has(await outcome(joined(...ends)), { converged: true, crosses: true });
    t.same(loadScenarioObject(joined(...ends)).warnings, []);
  }
});

t.test('an event that leaves a mismatch is warned of, and one that is undone is not', async (t) => {
  const warnings = (settings) => loadScenarioObject(later(settings)).warnings;
  t.match(warnings({ networkType: 'broadcast' }), [
    /events\[0\].*"odd", a and b differ in network-type.*can reach Full/,
  ]);
  t.same(warnings({ networkType: 'broadcast', for: '5s' }), []);
  t.same(warnings({ cost: 3 }), []);
});
