import t from 'tap';
import type { RouteEntry } from '../../orchestrator/experiments/routes-file.js';
import { formatAddress } from '../../router-image/ospf/address.js';
import { imported } from '../support/listings.js';
import { labOf, until } from '../support/real-time.js';
import { simulate } from '../support/simulate.js';
import { needsPeers } from './drill.js';
import { network } from './networks.js';

const TYPES = ['router', 'network', 'summary', 'external', 'nssa-external'];
const vtysh = (suffix) => [
  'vtysh',
  '-E',
  ...TYPES.flatMap((type) => ['-c', `show ip ospf database ${type}${suffix}`]),
];

/** Both peers are in every area. */
const scenario = network(
  ['f', 'b', 'o1', 'o2', 'o3'],
  {
    links: [
      { ends: ['f', 'o1'], cost: { f: 3, o1: 30 }, subnet: '192.0.2.0/31' },
      { ends: ['b', 'o1'], cost: { b: 4, o1: 2 }, unnumbered: true },
      { ends: ['f', 'o1'], cost: { f: 40, o1: 5 }, unnumbered: true },
      ...['f', 'b'].flatMap((peer, index) => [
        { ends: [peer, 'o2'], area: 1, cost: 7 + index },
        { ends: [peer, 'o3'], area: 2, cost: 9 - index },
      ]),
    ],
    lans: [{ routers: ['f', 'b', 'o1'], cost: { f: 11, b: 12, o1: 13 } }],
    areas: [{ id: 1, type: 'stub', defaultCost: 6, ranges: ['172.16.0.0/16'] }],
  },
  {},
  {
    o1: {
      loopbackCost: 1,
      externals: [{ prefix: '198.51.100.0/24', metricType: 1, tag: 7 }, '198.51.100.0/25'],
    },
    o2: { prefixes: [{ prefix: '172.16.1.0/24', count: 2, cost: 2 }] },
    o3: { externals: ['0.0.0.0/0'] },
  },
);

t.test("a lab's listings import as a network with the lab's routes", await needsPeers('netns'), async (t) => {
  const { lab, plan, converge } = await labOf(t, 'netns', scenario);
  const idOf = (name) => formatAddress(plan.routers.find((router) => router.name === name).config.routerId);
  const tablesOf = ({ routes }, nameOf, viaOf) =>
    plan.routers.map(({ name }) =>
      Object.entries<RouteEntry>(routes(nameOf(name))).map(([prefix, route]) => [
        prefix,
        route.cost,
        route.type,
        route.via.map(viaOf).sort(),
      ]),
    );
  const expected = tablesOf(
    await simulate({ ...scenario, overrides: [{ routers: 'all', kind: 'stormlab' }] }),
    String,
    idOf,
  );
  await converge();
  for (const [router, argv] of [
    [0, vtysh('')],
    [0, vtysh(' json')],
    [1, ['birdc', 'show ospf state all']],
  ] as const) {
    // Routes can be right while an LSA that changes none of them is still on its way.
    const copy = await until('the listing is whole', async () => {
      const found = await imported(t, (await lab.exec(router, [...argv])).stdout);
      return found.plan.links.length === plan.links.length && found.scenario;
    });
    t.same(tablesOf(await simulate(copy), idOf, String), expected, argv.at(-1));
  }
});
