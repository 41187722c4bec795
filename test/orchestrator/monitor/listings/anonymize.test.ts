import fc from 'fast-check';
import t from 'tap';
import type { RouteEntry } from '../../../../orchestrator/experiments/routes-file.js';
import { anonymizedScenario } from '../../../../orchestrator/planner/import-topology.js';
import { renumbering } from '../../../../orchestrator/planner/renumbering.js';
import { isUnicast } from '../../../../orchestrator/model/addresses.js';
import { contains, networkOf } from '../../../../router-image/ospf/address.js';
import { cisco, database, imported, sample } from '../../../support/listings.js';
import { stormlab } from '../../../support/real-time.js';
import { folderWith } from '../../../support/scenario-files.js';
import { simulate } from '../../../support/simulate.js';

t.test('new addresses keep the nesting and the order of the old', async (t) => {
  const near = fc.tuple(fc.constantFrom(1, 10, 126, 128, 198, 223), fc.nat(2 ** 24 - 1), fc.nat(24));
  const prefix = fc
    .tuple(near, fc.oneof(fc.constant(32), fc.integer({ min: 8, max: 32 }), fc.nat(1)))
    .map(([[first, rest, shift], length]) => ({
      address: networkOf(first * 2 ** 24 + (rest >> shift), length),
      length,
    }));
  const holds = (prefixes) => {
    const moved = renumbering(prefixes);
    const pairs = prefixes.map((old) => [old, { ...old, address: moved(old) }]);
    const order = (a, b) => Math.sign(a.address - b.address || a.length - b.length);
    return pairs.every(
      ([a, newA]) =>
        networkOf(newA.address, a.length) === newA.address &&
        isUnicast(newA.address) === isUnicast(a.address) &&
        pairs.every(
          ([b, newB]) =>
            contains(a, b.address, b.length) === contains(newA, newB.address, b.length) &&
            order(a, b) === order(newA, newB),
        ),
    );
  };
  t.doesNotThrow(() =>
    fc.assert(fc.property(fc.array(prefix, { maxLength: 30, size: 'max' }), holds), {
      seed: 1,
      numRuns: 500,
    }),
  );
});

t.test('an anonymized network has the same routes under other names', async (t) => {
  for (const text of [cisco(database()), sample('frr.txt')]) {
    const { scenario } = await imported(t, text);
    const anonymous = anonymizedScenario(scenario);
    t.notMatch(JSON.stringify(anonymous), /192\.0|172\.16|198\.51|203\.0|10\.(8|64|255)\.|listing|77|65535/);
    const [before, after] = [await simulate(scenario), await simulate(anonymous)];
    const tablesOf = ({ plan, routes }) =>
      plan.routers.map(({ name }) =>
        Object.entries<RouteEntry>(routes(name)).map(([prefix, route]) => ({
          ...route,
          length: prefix.split('/')[1],
          via: route.via.map((next) => plan.routers.findIndex((router) => router.name === next)),
        })),
      );
    t.same(tablesOf(after), tablesOf(before));
  }
});

t.test("--anonymize takes a topology file's names too", async (t) => {
  const file = folderWith(t, {
    'acme.csv': 'source,target,cost,reverse cost,name\nZürich,cost,3,4,lake\ncost,Bern,5,5,hill\n',
  })('acme.csv');
  const { stdout } = await stormlab(['import', file, '--anonymize']);
  t.notMatch(stdout, /acme|Zürich|Bern|lake/);
  t.match((await simulate(JSON.parse(stdout))).routes('r3'), { '10.255.0.1/32': { cost: 9, via: ['r2'] } });
});
