import { readFileSync } from 'node:fs';
import t from 'tap';
import { shrink } from '../../../../orchestrator/experiments/searches/shrink/shrink.js';
import { shrunk } from '../../../property/shrunk.js';
import { here, ring } from './networks.js';

const NOISE = [
  { at: '1s', type: 'refresh' },
  { at: '3s', type: 'inject-externals', routers: { random: 2 }, count: 7 },
  { at: '4s', type: 'flap', links: ['r7-r8'], period: '1s', times: 2 },
];
const fileOf = ({ scenario }) => JSON.parse(readFileSync(scenario, 'utf8'));

t.test('events, times, routers, links and settings go, and the failure stays', async (t) => {
  const ospf = { helloInterval: '1s', authentication: { type: 'md5', key: 'opensesame' } };
  const scenario = ring(9, {
    defaults: { router: { profile: 'priority', ospf } },
    events: [...NOISE, { at: '12s', type: 'link-down', links: ['r2-r3', 'r5-r6'], for: '9s' }],
    expect: { converged: true, peakRoutersIsolated: { max: 1 } },
  });
  const { result, folder } = await shrink(scenario, here(t));
  // Two routers can be parted from the largest piece only if there are three.
  t.match(result, { minimal: true, before: { events: 4, routers: 9 }, after: { events: 1 } });
  t.ok(result.after.routers <= 4);
  t.match(result.broken, [{ metric: 'peakRoutersIsolated', actual: 2 }]);
  const file = fileOf(result);
  t.same(file.defaults, { router: { ospf: { helloInterval: '1s' } } });
  t.same(file.expect, { peakRoutersIsolated: { max: 1 } });
  t.same(Object.keys(file.events[0]), ['at', 'type', 'links']);
  t.equal(file.events[0].at, '0s');
  t.notMatch(readFileSync(`${folder}/${result.trials[1].folder}/scenario.json`, 'utf8'), 'opensesame');
});

t.test('a figure that was too high does not become one that is too low', async (t) => {
  const scenario = ring(3, {
    events: [{ type: 'inject-externals', routers: ['r1'], count: 90 }],
    expect: { routeChanges: { min: 5, max: 25 } },
  });
  const { result } = await shrink(scenario, here(t, 2));
  t.match(fileOf(result), { events: [{ count: 20 }], topology: { routers: { length: 3 } } });
  t.match((await shrink(scenario, { ...here(t), budget: 2 })).result, {
    minimal: false,
    broken: [{ actual: 180 }],
  });
});

t.test('a scenario that does not fail is refused', async (t) => {
  await t.rejects(shrink(ring(3), here(t)), /has no "expect"/);
  await t.rejects(shrink(ring(3, { expect: { converged: true } }), here(t)), /does not fail with seed 1/);
});

t.test('a property test can shrink by a rule of its own', async (t) => {
  const fails = async ({ topology, events }) =>
    events.some(({ type }) => type === 'flap') && topology.links.length >= topology.routers.length;
  const { topology, events } = await shrunk(ring(9, { events: NOISE }), fails);
  t.same(
    events.map(({ type, times }) => [type, times]),
    [['flap', 1]],
  );
  t.equal(topology.routers.length, 3, 'a ring stays closed as it shrinks');
});
