/** The network of RFC 2328's Figures 2 and 6. A run converges only if the expected routes equal these too. */

import t from 'tap';
import { simulate } from '../../support/simulate.js';

const network = (n) => `192.1.${n}.0/24`;
const PREFIXES = {
  ...Object.fromEntries([1, 2, 3, 4, 6, 7, 8, 12, 13, 14, 15].map((n) => [`N${n}`, network(n)])),
  N9: '192.3.9.0/24',
  N10: '192.3.10.0/24',
  N11: '192.3.11.0/24',
  H1: '192.3.1.1/32',
  'N9-N11,H1': '192.3.0.0/16',
  Ia: '192.0.0.1/32',
  Ib: '192.0.0.2/32',
};

function sample({ inAreas, virtualLinks = [] }) {
  const area = (id) => (inAreas ? id : 0);
  const stubs = (id, costs) => ({
    prefixes: Object.entries(costs).map(([name, cost]) => ({ prefix: PREFIXES[name], cost, area: area(id) })),
  });
  const externals = (metrics) => ({
    externals: Object.entries(metrics).map(([name, metric]) => ({
      prefix: PREFIXES[name],
      metric,
      metricType: 1,
    })),
  });
  const link = (cost) => ({ ends: Object.keys(cost), cost });
  const lan = (name, id, cost) => ({
    name,
    subnet: PREFIXES[name],
    area: area(id),
    routers: Object.keys(cost),
    cost,
  });
  return {
    topology: {
      routers: [
        { name: 'RT1', ...stubs(1, { N1: 3 }) },
        { name: 'RT2', ...stubs(1, { N2: 3 }) },
        { name: 'RT3', ...stubs(1, { N4: 2 }) },
        'RT4',
        { name: 'RT5', ...externals({ N12: 8, N13: 8, N14: 8 }) },
        // In the RFC, each end of the numbered link advertises the other's address.
        { name: 'RT6', ...stubs(0, { Ib: 7 }) },
        { name: 'RT7', ...externals({ N12: 2, N15: 9 }) },
        { name: 'RT8', ...stubs(2, { N7: 4 }) },
        { name: 'RT9', ...stubs(3, { N11: 3 }) },
        { name: 'RT10', ...stubs(0, { Ia: 5 }) },
        'RT11',
        { name: 'RT12', ...stubs(3, { N10: 2, H1: 10 }) },
      ],
      links: [
        link({ RT3: 8, RT6: 6 }),
        link({ RT4: 8, RT5: 8 }),
        link({ RT5: 7, RT6: 6 }),
        link({ RT5: 6, RT7: 6 }),
        link({ RT6: 7, RT10: 5 }),
      ],
      lans: [
        lan('N3', 1, { RT1: 1, RT2: 1, RT3: 1, RT4: 1 }),
        lan('N6', 2, { RT7: 1, RT8: 1, RT10: 1 }),
        lan('N8', 2, { RT10: 3, RT11: 2 }),
        lan('N9', 3, { RT9: 1, RT11: 1, RT12: 1 }),
      ],
      areas: inAreas ? [{ id: 3, ranges: [PREFIXES['N9-N11,H1']] }] : [],
      virtualLinks: inAreas ? [{ ends: ['RT10', 'RT11'], area: 2 }, ...virtualLinks] : [],
    },
  };
}

async function check(t, scenario, router, table) {
  const { result, routes } = await simulate(scenario);
  t.same([result.metrics.converged, result.notConverged], [true, []]);
  const held = routes(router);
  const row = (name) =>
    held[PREFIXES[name]] && [held[PREFIXES[name]].cost, ...held[PREFIXES[name]].via].join(' ');
  const names = Object.keys(PREFIXES).filter(row);
  t.same(Object.fromEntries(names.map((name) => [name, row(name)])), table);
}

t.test('Table 12: RT6 without areas', (t) =>
  check(t, sample({ inAreas: false }), 'RT6', {
    ...{ N1: '10 RT3', N2: '10 RT3', N3: '7 RT3', N4: '8 RT3', Ib: '7', Ia: '12 RT10' },
    ...{
      N6: '8 RT10',
      N7: '12 RT10',
      N8: '10 RT10',
      N9: '11 RT10',
      N10: '13 RT10',
      N11: '14 RT10',
      H1: '21 RT10',
    },
    ...{ N12: '10 RT10', N13: '14 RT5', N14: '14 RT5', N15: '17 RT10' },
  }),
);

const TABLE_13 = {
  ...{ N1: '4 RT1', N2: '4 RT2', N3: '1', N4: '3 RT3', Ib: '22 RT5', Ia: '27 RT5' },
  ...{ N6: '15 RT5', N7: '19 RT5', N8: '18 RT5', 'N9-N11,H1': '36 RT5' },
  ...{ N12: '16 RT5', N13: '16 RT5', N14: '16 RT5', N15: '23 RT5' },
};

t.test('Table 13: RT4 with areas', (t) => check(t, sample({ inAreas: true }), 'RT4', TABLE_13));

t.test('Table 14: RT4 with a virtual link to RT3', (t) =>
  check(t, sample({ inAreas: true, virtualLinks: [{ ends: ['RT3', 'RT4'], area: 1 }] }), 'RT4', {
    ...TABLE_13,
    ...{ Ib: '16 RT3', Ia: '21 RT3', 'N9-N11,H1': '30 RT3' },
  }),
);
