import t from 'tap';
import { globMatcher } from '../../../orchestrator/schema/glob.js';
import { loadScenarioObject } from '../../../orchestrator/planner/load.js';
import { refusalOf } from '../../support/scenario-files.js';

// a - b - c - d - e*, with x and y on b as well.
const topology = {
  routers: ['a', 'b', 'c', 'd', 'e*', 'x', 'y'],
  links: [
    ['a', 'b'],
    ['b', 'c'],
    { ends: ['c', 'd'], area: 1 },
    { ends: ['d', 'e*'], area: 1 },
    ['b', 'x'],
    ['b', 'y'],
  ],
};
const resolve = (events, seed = 1) =>
  loadScenarioObject({ topology, events }, { seed }).resolved.events.at(-1);
const routers = (selection, seed?) => resolve([{ type: 'router-down', routers: selection }], seed).routers;
const links = (selection) => resolve([{ type: 'link-down', links: selection }]).links;

t.test('names and globs', async (t) => {
  t.same(routers(['y', '[a-c]', 'a']), ['y', 'a', 'b', 'c']);
  t.same(routers('e*'), ['e*']);
  t.same(links(['b-?']), ['b-c', 'b-x', 'b-y']);
  t.same(links(['c-b']), ['b-c']);
  t.same(['../x', 'r10', ''].map(globMatcher('*')), [true, true, true]);
  t.same(['r1', 'r2', 'r12'].map(globMatcher('r[!1]')), [false, true, false]);
  t.notOk(globMatcher(`${'*a'.repeat(90)}b`)('a'.repeat(200)));
});

t.test('area, busiest and near', async (t) => {
  t.same(routers({ area: 1 }), ['c', 'd', 'e*']);
  t.same(links({ area: '0.0.0.1' }), ['c-d', 'd-e*']);
  t.same(routers({ busiest: 2 }), ['b', 'c']);
  t.same(routers({ busiest: 1, area: 1 }), ['c']);
  t.same(links({ busiest: 1 }), ['b-c']);
  t.same(routers({ near: 'e*', count: 3 }), ['e*', 'd', 'c']);
  t.same(links({ near: 'e*', count: 2 }), ['d-e*', 'c-d']);
});

t.test('random follows the seed, is fair, and a larger draw holds the smaller', async (t) => {
  t.same(routers({ random: 3 }, 5), routers({ random: 3 }, 5));
  t.same([routers({ random: '50%' }).length, routers({ random: '1%' }).length], [4, 1]);
  t.ok(routers({ random: 2 }).every((name) => routers({ random: 4 }).includes(name)));
  const draws = Array.from({ length: 210 }, (_, seed) => routers({ random: 1 }, seed)[0]);
  // Binomial with a mean of 30 and a deviation of 5.
  for (const name of topology.routers)
    t.ok(Math.abs(draws.filter((each) => each === name).length - 30) <= 18, name);
});

t.test('a rule draws from those that the event can act on', async (t) => {
  const first = { type: 'router-down', routers: ['a', 'b', 'c', 'd', 'x'] };
  t.same(resolve([first, { at: '1s', type: 'router-down', routers: { random: 2 } }]).routers, ['e*', 'y']);
  t.same(resolve([first, { at: '1s', type: 'router-up', routers: { busiest: 2 } }]).routers, ['b', 'c']);
});

t.test('a selection that matches nothing is an error', async (t) => {
  t.match(
    refusalOf(() => routers(['a', 'q*'])),
    /routers\[1\]: no router matches "q\*"/,
  );
  t.match(
    refusalOf(() => routers(['all'])),
    /without the brackets/,
  );
  t.match(
    refusalOf(() => routers([])),
    /at least one/,
  );
  t.match(
    refusalOf(() => routers({ area: 9 })),
    /no router is in area 9. The areas are 0 and 1/,
  );
  t.match(
    refusalOf(() => routers({ random: 8 })),
    /asks for 8 routers, but the network has 7/,
  );
  t.match(
    refusalOf(() => routers({ random: '0%' })),
    /selects no router/,
  );
  t.match(
    refusalOf(() => routers({ near: 'a' })),
    /needs a "count"/,
  );
  t.match(
    refusalOf(() => routers({ random: 1, busiest: 1 })),
    /cannot be used together/,
  );
});
