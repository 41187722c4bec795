import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import t from 'tap';
import { predictionsOf } from '../../../orchestrator/monitor/analysis/prediction.js';
import { analyzeCaptures } from '../../../orchestrator/monitor/analyze.js';
import { openSources } from '../../../orchestrator/monitor/capture/source.js';
import { scenarioOfLsas } from '../../../orchestrator/monitor/import.js';
import { analysisJson } from '../../../orchestrator/monitor/output/present.js';
import { scratch } from '../../support/real-time.js';
import { simulate } from '../../support/simulate.js';

async function watched(scenario, options = {}) {
  const run = await simulate(scenario, options);
  return { ...run, analysis: run.monitor.analysis() };
}

const ring = { generate: 'ring', routers: 4 };
const storm = [
  { at: '10s', type: 'inject-externals', routers: ['r3'], count: 300 },
  { at: '60s', type: 'link-down', links: ['r2-r3'], for: '30s' },
];

t.test('a partial adjacency gets the flooding and is never advertised', async (t) => {
  const md5 = { authentication: { type: 'md5', key: 'secret' } };
  // The listener's ID is in 10.0.0.0/10, so it is slave to the first router and master to the second.
  for (const [routerId, ospf] of [
    ['10.255.0.1', {}],
    ['1.1.1.1', md5],
  ]) {
    const plain = {
      topology: ring,
      defaults: { router: { ospf } },
      overrides: [{ routers: ['r1'], routerId, externals: 200 }],
      events: storm,
    };
    const { analysis, metrics, routes, result } = await watched({ ...plain, monitors: [{ router: 'r1' }] });
    t.match(metrics, { converged: true, adjacencyLosses: 0 });
    t.match(result, { links: 4, lans: 0 });
    // r3 becomes a boundary router; then each end of the link says it is down, has carrier, and is Full.
    t.match(analysis.lsas, {
      external: { first: 300, duplicate: 0 },
      internal: { first: 0, change: 1 + 2 * 3 },
    });
    t.match(analysis.changes.heavyHitters, [
      { name: 'externals from r3', lsas: 300 },
      { name: 'link r2 – r3' },
    ]);
    t.same(
      analysis.topology.routers.map(({ name }) => name),
      ['r1', 'r2', 'r3', 'r4'],
    );
    t.equal(analysis.topology.routers[0].externals[0].count, 200, 'it fetched what was there before');
    t.equal(analysis.topology.links.length, 4);
    const alone = await simulate(plain);
    const added = Object.entries(routes('r3')).filter(
      ([prefix, route]) => !isDeepStrictEqual(alone.routes('r3')[prefix], route),
    );
    t.same(
      added.map(([prefix]) => prefix),
      ['10.0.0.16/30'],
      "the only new route is the listener's own subnet",
    );
  }
});

t.test('after a break, the listener fetches what it missed, withdrawals included', async (t) => {
  const { analysis } = await watched({
    topology: ring,
    overrides: [{ routers: ['r3'], externals: ['20.0.0.0/8', '30.0.0.0/8'] }],
    monitors: [{ router: 'r1' }],
    events: [
      { at: '10s', type: 'router-down', routers: ['r1'], for: '5m' },
      { at: '100s', type: 'withdraw-externals', routers: ['r3'], prefixes: ['20.0.0.0/8'] },
      { at: '100s', type: 'inject-externals', routers: ['r3'], prefixes: ['40.0.0.0/8'] },
    ],
    duration: '8m',
  });
  t.same(
    analysis.topology.routers[2].externals.map(({ prefix }) => prefix),
    ['30.0.0.0/8', '40.0.0.0/8'],
  );
  const told = analysis.changes.latest.filter(({ scope }) => scope === 'external').map(({ text }) => text);
  t.same(told, ['r3 withdrew external 20.0.0.0/8']);
});

t.test('once a day the listener lets the router drop its flushed LSAs', async (t) => {
  const { analysis, observer } = await watched({
    topology: { generate: 'line', routers: 2 },
    overrides: [{ routers: ['r2'], externals: 5 }],
    monitors: [{ router: 'r1' }],
    events: [{ at: '1m', type: 'withdraw-externals', routers: ['r2'], count: 5 }],
    duration: '25h',
  });
  t.equal(observer.loads[0].status.lsas, 2, 'only the two router-LSAs are left');
  t.ok(analysis.packets.dd > 0 && analysis.lsas.refresh >= 2 * 49, 'and it comes back');
});

t.test('a silent listener changes nothing, and a tap counts what a capture holds', async (t) => {
  const topology = {
    routers: ['a', 'b', 'c', 'd'],
    lans: [{ name: 'lan', routers: ['a', 'b', 'c'] }],
    links: [['a', 'd']],
  };
  const scenario = { topology, events: [{ at: '10s', type: 'inject-externals', routers: ['d'], count: 50 }] };
  const folder = scratch(t);
  const captureFiles = ['link', 'lan'].map((name) => join(folder, name));
  const { analysis, metrics, plan } = await watched(
    { ...scenario, monitors: [{ lan: 'lan' }, { link: 'a-d' }] },
    { captureFiles },
  );
  t.same(metrics, (await simulate(scenario)).metrics);
  t.match(
    analysis.vantages.find(({ vantage }) => vantage === 'lan').lsas.external,
    { first: 50, duplicate: 0 },
    "only the DR's copy",
  );
  const captured = async (name) =>
    (await analyzeCaptures(openSources([captureFiles[plan.links.findIndex((link) => link.name === name)]])))
      .vantages[0];
  t.same(
    analysis.vantages.find(({ vantage }) => vantage === 'a-d').lsas.external,
    (await captured('a-d')).lsas.external,
  );
  t.match(
    (await captured('lan')).lsas.external,
    { first: 50, duplicate: 50 },
    "a capture also has a's copy to the DR",
  );
});

t.test('duplicates follow from the roles of the border pair', async (t) => {
  const cases = [
    [{ r1: 3, r2: 2 }, ['DR', 'BDR'], true],
    [{ r1: 3, r5: 2 }, ['DR', 'regular'], false],
    [{ r5: 3, r1: 2 }, ['BDR', 'regular'], true],
    [{ r1: 0, r2: 0 }, ['regular', 'regular'], false],
  ];
  for (const [priorities, roles, expected] of cases) {
    const { analysis } = await watched({
      topology: { generate: 'enterprise', areas: 1, routersPerArea: 6, backboneRouters: 0 },
      defaults: { link: { delay: '1ms', jitter: '0.5ms' }, router: { ospf: { spreadRefresh: true } } },
      overrides: Object.entries(priorities).map(([from, priority]) => ({
        links: ['area1-lan1'],
        from,
        priority,
      })),
      monitors: [{ lan: 'area1-lan1' }],
      duration: '2h',
    });
    const [{ lan, lsas }] = analysis.vantages;
    t.same(
      [lan.entrances.map(({ role }) => role), lan.duplicatesExpected, lsas.duplicate > 0],
      [roles, expected, expected],
    );
    t.equal(lan.origins.lan.duplicated, 0);
    t.match(lan.advice, expected ? /^Set priority 0 on r1 and r2 / : null);
  }
});

const AREAS = {
  topology: {
    routers: [
      {
        name: 'a',
        externals: [{ prefix: '20.0.0.0/24', count: 5, metricType: 1 }],
        prefixes: ['9.9.0.0/16'],
      },
      'b',
      'c',
      'd',
      { name: 'e', externals: 3, ospf: { refresh: 'group' } },
      'f',
      'g',
    ],
    lans: [{ name: 'core', routers: ['a', 'b', 'c'], cost: { a: 5 } }],
    links: [
      { ends: ['b', 'd'], area: 1, cost: { b: 7 } },
      { ends: ['b', 'd'], area: 1, cost: 30 },
      { ends: ['c', 'e'], area: 2 },
      { ends: ['c', 'f'], area: 3 },
      { ends: ['d', 'g'], area: 4 },
    ],
    areas: [
      { id: 2, type: 'nssa' },
      { id: 3, type: 'totally-stubby' },
    ],
    virtualLinks: [{ ends: ['b', 'd'], area: 1 }],
  },
  monitors: [
    { lan: 'core' },
    ...[1, 2, 3, 4].map((area) => ({ name: `area ${area}`, router: 'bccd'[area - 1], area })),
  ],
};

t.test('the scenario predicts the refreshes of every kind of area', async (t) => {
  const overrides = [{ routers: ['a', 'b'], ospf: { trafficEngineering: true } }];
  const { analysis, monitor } = await watched({
    ...AREAS,
    overrides,
    defaults: { router: { ospf: { spreadRefresh: true } } },
    duration: '6h',
  });
  const heard = analysis.refresh.predictions.map(({ lsas }) => lsas);
  t.same(
    heard,
    predictionsOf(monitor.aggregator).map(({ lsas }) => lsas),
    'it has the very count of LSAs that were heard',
  );
  t.equal(heard.length, 5);
  // The count can be out by the part of a period at either end.
  for (const { area, from, lsas, hours, predictedPerHour, countedPerHour } of analysis.refresh.predictions) {
    t.ok(
      from === 'scenario' && Math.abs(countedPerHour - predictedPerHour) * hours < lsas / 2,
      `${area}: ${predictedPerHour} and ${countedPerHour}`,
    );
  }
});

t.test('a network that is imported from its LSAs has the same routes', async (t) => {
  // A silent listener would need a refresh period to hear what the routers exchanged by unicast.
  const original = await watched({ ...AREAS, monitors: [{ router: 'a' }, ...AREAS.monitors] });
  const file = join(scratch(t), 'seen.json');
  writeFileSync(file, analysisJson(original.analysis));
  const { scenario, warnings } = await scenarioOfLsas(file, {});
  t.same(warnings, []);
  const copy = await simulate(scenario);
  for (const name of 'abcdefg') t.same(copy.routes(name), original.routes(name), name);

  const sample = join(import.meta.dirname, 'samples/analysis-1.json');
  t.match((await scenarioOfLsas(sample, {})).plan, { routers: { length: 3 } }, 'an analysis of version 1');
  writeFileSync(file, readFileSync(sample, 'utf8').replace('"lans"', '"nets"'));
  await t.rejects(scenarioOfLsas(file, {}), /seen.json: topology\/lans is not as an analysis has it/);
});
