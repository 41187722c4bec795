import t from 'tap';
import { contains } from '../../../router-image/ospf/address.js';
import { loadScenarioObject } from '../../../orchestrator/planner/load.js';
import { countPrefixes } from '../../../router-image/prefix-ranges.js';
import { planOf } from '../../support/plans.js';
import { refusalOf } from '../../support/scenario-files.js';

const generate = (topology, seed = 1) => planOf({ topology }, { seed });
const namesOf = (topology) =>
  generate(topology)
    .links.map(({ name }) => name)
    .join(' ');
const degreesOf = (plan) => plan.routers.map(({ config }) => config.interfaces.length);
const mean = (values) => values.reduce((sum, value) => sum + value) / values.length;

function neighborsOf(plan) {
  const sets = plan.routers.map(() => new Set());
  for (const { ends } of plan.links)
    ends.forEach(({ router }, end) => sets[router].add(ends[1 - end].router));
  return sets.map(({ size }) => size);
}

t.test('each generator makes a connected network of the size that arithmetic gives', async (t) => {
  const cases = [
    [{ generate: 'ring', routers: 24, chords: [5] }, 24, 48],
    [{ generate: 'ring', routers: 6, chords: [2, 3, 4] }, 6, 15],
    [{ generate: 'ring', routers: 2 }, 2, 1],
    [{ generate: 'line', routers: 5, parallel: 3 }, 5, 12],
    [{ generate: 'grid', rows: 3, columns: 4 }, 12, 17],
    [{ generate: 'grid', routers: 16, wrap: true }, 16, 32],
    [{ generate: 'full-mesh', routers: 7 }, 7, 21],
    [{ generate: 'hub-and-spoke', routers: 10, hubs: 2 }, 10, 17],
    [{ generate: 'clos', spines: 4, leaves: 6 }, 10, 24],
    [{ generate: 'clos', pods: 4, spines: 2, leaves: 2, superSpines: 2 }, 20, 32],
    [{ generate: 'barabasi-albert', routers: 50, linksPerRouter: 3 }, 50, 6 + 46 * 3],
    [{ generate: 'waxman', routers: 36, links: 35 }, 36, 35],
    [{ generate: 'waxman', routers: 30, links: 435, reach: 0.05 }, 30, 435],
    [{ generate: 'backbone-areas', areas: 1 }, 4, 3],
    [{ generate: 'enterprise' }, 250, 17],
  ];
  for (const [topology, routers, links] of cases) {
    const { plan, warnings } = loadScenarioObject({ topology });
    t.same(
      [plan.routers.at(-1).name, plan.links.length, warnings],
      [`r${routers}`, links, []],
      JSON.stringify(topology),
    );
  }
  t.equal(namesOf({ generate: 'ring', routers: 4, chords: [2] }), 'r1-r2 r2-r3 r3-r4 r1-r4 r1-r3 r2-r4');
  t.equal(namesOf({ generate: 'grid', routers: 5 }), 'r1-r2 r1-r4 r2-r3 r2-r5 r4-r5');
  t.same(
    new Set(
      degreesOf(generate({ generate: 'clos', pods: 4, spines: 2, leaves: 2, superSpines: 2 })).slice(0, 12),
    ),
    new Set([4]),
  );
});

t.test('Waxman: parallel links, limits on degree, and delay by distance', async (t) => {
  const map = { width: '30ms', height: '15ms' };
  const topology = {
    generate: 'waxman',
    routers: 100,
    links: 1200,
    maxNeighbors: 30,
    maxLinks: 50,
    maxParallel: 4,
    map,
  };
  for (const seed of [1, 2, 3]) {
    const plan = generate(topology, seed);
    const delays = plan.links.map(({ ends }) => ends[0].impairment.delayMs);
    const distances = plan.links
      .map(({ ends }) => ends.map(({ router }) => plan.routers[router].position))
      .map(([a, b]) => 30 * Math.hypot(a.x - b.x, a.y - b.y));
    t.equal(plan.links.length, 1200);
    t.ok(Math.max(...degreesOf(plan)) <= 50 && Math.max(...neighborsOf(plan)) <= 30);
    t.ok(
      plan.links.some(({ name }) => name.endsWith('#2')) &&
        !plan.links.some(({ name }) => name.endsWith('#5')),
    );
    t.ok(delays.every((delay, index) => Math.abs(delay - distances[index]) < 0.01));
    // Two points drawn evenly from a 30 by 15 rectangle are 12.07 apart on average.
    t.ok(mean(delays) < 10, 'short links are likelier');
  }
  const even = generate({ generate: 'waxman', routers: 500, links: 2000, reach: 100, map });
  t.ok(Math.abs(mean(even.links.map(({ ends }) => ends[0].impairment.delayMs)) - 12.07) < 0.7);
  t.same(generate(topology, 1).links, generate(topology, 1).links);
  t.notSame(generate(topology, 1).links[0], generate(topology, 2).links[0]);
});

t.test('Waxman with hubs', async (t) => {
  const degrees = degreesOf(
    generate({ generate: 'waxman', routers: 300, links: 800, hubs: { routers: 10, links: 30 } }),
  ).sort((a, b) => b - a);
  t.same(degrees.slice(0, 10), Array(10).fill(30));
  t.ok(degrees[10] < 20);
});

t.test('Barabási-Albert has the heavy tail of its model', async (t) => {
  const degrees = degreesOf(generate({ generate: 'barabasi-albert', routers: 2000 }));
  // P(k) = 2m(m + 1) / (k(k + 1)(k + 2)), which is 1/2 for k = m = 2.
  t.ok(Math.abs(degrees.filter((degree) => degree === 2).length / 2000 - 0.5) < 0.04);
  t.ok(Math.max(...degrees) > 40);
});

t.test(
  'a backbone with edge areas holds a million addresses, each inside the range of its area',
  async (t) => {
    const topology = { generate: 'backbone-areas', areas: 100, addresses: 1_000_000 };
    const configs = generate(topology).routers.map(({ config }) => config);
    const [borders, edges] = [configs.slice(0, 100), configs.slice(100)];
    const runs = edges.map(({ stubs }) => stubs[1]);
    t.same([edges.length, countPrefixes(runs)], [300, 1_000_000]);
    t.ok(
      runs.every(
        (run, index) => index === 0 || run.address >= runs[index - 1].address + runs[index - 1].count,
      ),
    );
    t.ok(borders.every(({ interfaces }) => interfaces.filter(({ area }) => area === 0).length <= 10));
    t.ok(edges.every(({ interfaces }) => interfaces.length === 1));
    t.ok(
      runs.every((run) =>
        [0, run.count - 1].every((offset) =>
          contains(borders[run.area - 1].areas[1].ranges[0], run.address + offset),
        ),
      ),
    );
    t.same(generate({ ...topology, ranges: false }).routers[0].config.areas[1].ranges, []);
  },
);

t.test('an enterprise has its border pair on every LAN, and the scenario can retype an area', async (t) => {
  const plan = planOf({
    topology: { generate: 'enterprise', areas: 2, routersPerArea: 5, backboneRouters: 1 },
    areas: [{ id: 2, type: 'stub' }],
  });
  t.same(
    plan.links.map(({ name, ends }) => `${name} ${ends.map(({ router }) => router + 1)}`),
    [
      'backbone 1,2,3',
      'area1-lan1 1,2,4,5,6',
      'area1-lan2 1,2,7,8',
      'area2-lan1 1,2,9,10,11',
      'area2-lan2 1,2,12,13',
    ],
  );
  t.same(
    plan.routers[0].config.areas.map(({ type }) => type),
    ['normal', 'totally-nssa', 'stub'],
  );
});

t.test('an impossible shape is refused with the reason', async (t) => {
  t.match(
    refusalOf(() => generate({ generate: 'waxman', routers: 10, links: 8 })),
    /it takes 9 links/,
  );
  t.match(
    refusalOf(() => generate({ generate: 'waxman', routers: 10, links: 46 })),
    /can have 45/,
  );
  t.match(
    refusalOf(() => generate({ generate: 'ring', routers: 4, chords: [4] })),
    /too long/,
  );
  t.match(
    refusalOf(() => generate({ generate: 'grid', rows: 2 })),
    /both "rows" and "columns"/,
  );
  t.match(
    refusalOf(() => generate({ generate: 'backbone-areas', areas: 2, addresses: 100_000 })),
    /must fit a packet/,
  );
});
