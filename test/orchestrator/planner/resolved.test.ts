import { deepStrictEqual } from 'node:assert';
import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import t from 'tap';
import { parseJson } from '../../../orchestrator/files/json.js';
import { loadScenarioObject } from '../../../orchestrator/planner/load.js';
import { PROFILES } from '../../../orchestrator/format/ospf/profiles.js';
import { SCENARIO_SAMPLE } from '../../support/scenario-files.js';

function repeats(scenario, options) {
  const first = loadScenarioObject(scenario, options);
  const second = loadScenarioObject(JSON.parse(JSON.stringify(first.resolved)));
  deepStrictEqual(second.plan, first.plan);
  deepStrictEqual(second.resolved, first.resolved);
}

t.test('the resolved sample gives the same plan, whatever the seed', async (t) => {
  const { data } = parseJson(readFileSync(SCENARIO_SAMPLE, 'utf8').replace('sesame', 'key1'), '');
  for (let seed = 0; seed < 10; seed++) t.doesNotThrow(() => repeats(data, { seed }));
});

t.test('so does any mix of profiles and keys at every level', async (t) => {
  const some = (keys) => fc.record(keys, { requiredKeys: [], noNullPrototype: true });
  const ospf = some({
    helloInterval: fc.constantFrom('1s', '2s'),
    deadInterval: fc.constantFrom('8s', '9s'),
    packetPriority: fc.constantFrom('none', 'hello'),
    retransmitBackoff: fc.constantFrom(true, false, { factor: 3 }, { max: '60s' }),
  }).map((keys) => (keys.deadInterval ? { helloInterval: '2s', ...keys } : keys));
  const router = some({
    ospf,
    profile: fc.constantFrom(...Object.keys(PROFILES)),
    processing: fc.constantFrom(null, '2003', { lsa: '1ms' }),
    externals: fc.nat(3),
  });
  const link = some({ ospf, cost: fc.constantFrom(10, 20), rate: fc.constantFrom(null, '1Mbit') });
  const property = fc.property(
    fc.tuple(router, router, router),
    fc.tuple(link, link, link),
    fc.nat(),
    fc.boolean(),
    (routers, links, seed, changes) =>
      repeats(
        {
          topology: { generate: 'waxman', routers: 5 },
          defaults: { router: routers[0], link: links[0] },
          overrides: [
            { routers: { random: 2 }, ...routers[1] },
            { links: { random: 1 }, from: 'r1', ...links[1] },
          ],
          events: [
            { at: '1s', type: 'router-change', routers: { random: 2 }, cpu: 0.5, ...routers[2], for: '2s' },
            { at: '2s', type: 'link-change', links: { random: 3 }, loss: '1%', ...links[2] },
          ].filter(() => changes),
        },
        { seed },
      ),
  );
  t.doesNotThrow(() => fc.assert(property, { seed: 1, numRuns: 100 }));
});

t.test('stand-ins for keys keep a mismatch a mismatch', async (t) => {
  const end = (router, key) => ({ router, ospf: { authentication: { type: 'md5', key } } });
  const links = [
    [end('a', 'north'), end('b', 'north')],
    [end('a', 'north'), end('b', 'south')],
  ];
  const { resolved } = loadScenarioObject({ topology: { routers: ['a', 'b'], links } });
  t.notMatch(JSON.stringify(resolved), /north|south/);
  t.match(loadScenarioObject(resolved).warnings, [/"a-b#2", a and b differ in authentication,/]);
});
