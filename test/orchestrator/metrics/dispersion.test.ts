import t from 'tap';
import { thinned } from '../../../orchestrator/report/pages/timeline.js';
import { simulate } from '../../support/simulate.js';

const line = (routers, events, more = {}) => ({ topology: { generate: 'line', routers }, events, ...more });

t.test('an instance whose last copy is lost leaves the count', async (t) => {
  const cases = {
    'an ID that is given up before any neighbour hears of it': line(
      2,
      [{ type: 'router-id-change', routers: ['r1'], for: '1s' }],
      { overrides: [{ routers: ['r1'], externals: 30 }] },
    ),
    'a database that is lost with externals still unsent': line(2, [
      { type: 'link-change', links: 'all', loss: '99.999%', for: '3s' },
      { at: '1s', type: 'inject-externals', routers: ['r1'], count: 30 },
      { at: '2s', type: 'database-loss', routers: ['r1'] },
      { at: '2s', type: 'withdraw-externals', routers: ['r1'] },
    ]),
  };
  for (const [name, scenario] of Object.entries(cases)) {
    const { metrics, rows } = await simulate(scenario);
    t.same([metrics.converged, metrics.peakDispersion >= 30, rows.at(-1).dispersion], [true, true, 0], name);
  }
});

t.test('so does one that is lost in an out-of-band resynchronisation', async (t) => {
  const flaps = [
    { at: '3s', type: 'flap', routers: ['r2'], prefixes: 17, period: '14s', times: 2 },
    { at: '9s', type: 'flap', routers: ['r2'], period: '4s', times: 4 },
  ];
  const { metrics, rows } = await simulate(
    line(2, flaps, { defaults: { router: { ospf: { outOfBandResync: true } } } }),
  );
  t.same([metrics.converged, metrics.peakDispersion >= 17, rows.at(-1).dispersion], [true, true, 0]);
});

t.test('the timeline keeps what happens between its rows', async (t) => {
  const events = [
    { at: '1s', type: 'inject-externals', routers: ['r1'], count: 25 },
    { at: '2s', type: 'link-down', links: ['r1-r2'], silent: true, for: '8s' },
  ];
  const { rows } = await simulate({
    topology: { generate: 'ring', routers: 3 },
    defaults: { router: { ospf: { helloInterval: '1s' } }, link: { delay: '10ms' } },
    events,
    sampleInterval: '30s',
    duration: '1m',
  });
  const column = (name) => rows.map((row) => row[name]);
  t.same(column('dispersion'), [0, 0, 0]);
  t.same(column('peakDispersion'), [0, 26, 0], 'with the router-LSA that says that r1 has externals');
  t.same(column('adjacenciesUp'), [3, 3, 3]);
  t.same(column('fewestAdjacenciesUp'), [3, 2, 3]);
  t.same(column('peakPairsCutOff'), [0, 2, 0], 'r1 to r2, and back');
  t.same(thinned(rows, { value: (row) => row.peakDispersion, take: 'most' })[1], [30, 26]);
});
