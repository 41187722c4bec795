import t from 'tap';
import { loadScenario } from '../../../orchestrator/planner/load.js';
import { planOf } from '../../support/plans.js';
import { folderWith, refusalOf } from '../../support/scenario-files.js';

const ring = { generate: 'ring', routers: 4 };
const errorsIn = (t, name, text) =>
  refusalOf(() => loadScenario(folderWith(t, { [name]: text })(name))).split('\n');

t.test('every error comes at once, in the order of the file, with its place, value and cure', async (t) => {
  const text = [
    '{',
    '  "topology": { "generate": "ring", "routers": 4 },',
    '  "defaults": { "link": { "delay": 5, "los": "1%" } },',
    '  "events": [',
    '    { "type": "link-dwon", "links": "all" },',
    '    { "type": "link-down", "links": ["r1-r40"] },',
    '    { "type": "router-down" }',
    '  ],',
    '  "seed": 1, "seed": 2',
    '}',
  ].join('\n');
  t.match(errorsIn(t, 'storm.json', text), [
    'storm.json:9:14  the key "seed" is given twice. Keep one.',
    /^storm.json:3:36 {2}defaults.link.delay: found 5, but this takes a time with its unit/,
    'storm.json:3:39  defaults.link.los: unknown key "los". Did you mean "loss"?',
    /^storm.json:5:15 {2}events\[0\].type: found "link-dwon", .*Did you mean "link-down"\?$/,
    'storm.json:6:38  events[1].links[0]: no link is named "r1-r40". r1 has r1-r2 and r1-r4.',
    /^storm.json:7:5 {2}events\[2\]: "routers" is missing/,
  ]);
  t.equal(errorsIn(t, 'storm.json', text).length, 6);
});

t.test('YAML has places too', async (t) => {
  const text = 'topology:\n  routers: [a, b]\n  links:\n    - [a, c]\ntimout: 3m\nseed: 1\nseed: 2\n';
  t.match(errorsIn(t, 'storm.yaml', text), [
    'storm.yaml:7:1  the key "seed" is given twice',
    'storm.yaml:4:11  topology.links[0][1]: no router is named "c". The routers are a and b.',
    'storm.yaml:5:1  timout: unknown key "timout". Did you mean "timeout"?',
  ]);
});

t.test('broken syntax is named', async (t) => {
  t.same(errorsIn(t, 'a.json', '{\n  "seed": 1\n  "name": "x"\n}'), [
    'a.json:3:3  a comma is missing before this.',
  ]);
  t.match(errorsIn(t, 'a.json', '{ "timeout": 3m }'), [/^a.json:1:15 .*double quotes/]);
  t.match(errorsIn(t, 'a.json', '{ "topology": {'), [/closing } is missing/]);
  t.match(errorsIn(t, 'a.json', ''), [/the file is empty/]);
  t.match(errorsIn(t, 'a.json', '[]'), [/a scenario is an object/]);
  t.match(errorsIn(t, 'a.yaml', 'topology:\n\trouters: [a]'), [/^a.yaml:2:1 .*not tabs/]);
  t.match(errorsIn(t, 'a.yaml', 'events:\n  - routers: *x'), [/^a.yaml:2:14 .*must go in quotes/]);
  t.match(errorsIn(t, 'a.gml', 'graph [ ]'), [/stormlab import/]);
  t.match(
    refusalOf(() => loadScenario('absent.json')),
    'absent.json: there is no such file',
  );
});

t.test('each kind of mistake has its own words', async (t) => {
  const explicit = (more) => ({ topology: { routers: ['a', 'b', 'c'], ...more } });
  const router = (settings) => ({ topology: ring, defaults: { router: settings } });
  const cases = [
    [{}, /"topology" is missing/],
    [{ topology: { genrate: 'ring' } }, /Did you mean "generate"/],
    [{ topology: { routers: 5 } }, /count of routers goes with "generate"/],
    [{ topology: { generate: 'waxmann', routers: 5 } }, /Did you mean "waxman"/],
    [{ topology: { file: 'absent.gml' } }, /topology.file: cannot read absent.gml: there is no such file/],
    [{ topology: ring, version: 2 }, /found 2, but this takes 1/],
    [{ topology: ring, expect: { convergence: 3 } }, /Did you mean "converge/],
    [{ topology: ring, expect: { spfRuns: { min: 2, max: 1 } } }, /could never hold/],
    [{ topology: ring, overrides: [{ cpu: 1 }] }, /needs "routers" or "links"/],
    [{ topology: ring, defaults: { link: { loss: '101%' } } }, /found "101%"/],
    [{ topology: ring, defaults: { link: { loss: 0.1 } } }, /found 0.1, but this takes a percentage/],
    [{ topology: ring, areas: [{ id: 0, type: 'stub' }] }, /backbone cannot be "stub"/],
    [{ topology: ring, areas: [{ id: 1 }, { id: '0.0.0.1' }] }, /area 1 is listed twice/],
    [{ topology: ring, virtualLinks: [{ ends: ['r1', 'r2'], area: 1 }] }, /"r1" has no link in area 1/],
    [{ topology: ring, monitors: [{ lan: 'r1-r2' }] }, /is no LAN/],
    [router({ profile: 'priorty' }), /Did you mean "priority"/],
    [router({ ospf: { hello: '1s' } }), /Did you mean "helloInterval"/],
    [router({ ospf: { deadInterval: '4s' } }), /ospf.deadInterval: the dead interval, 4s, must be longer/],
    [router({ ospf: { helloInterval: 1, deadInterval: '4s' } }), /found 1, but this takes a time/],
    [router({ cpu: '0.5' }), /Leave out the quotes/],
    [router({ externals: ['10.1.2.3/8'] }), /Write "10.0.0.0\/8"/],
    [router({ externals: [{ prefix: '255.0.0.0/8', count: 2 }] }), /run past 255.255.255.255/],
    [router({ prefixes: 5400 }), /5,405 entries in a router-LSA/],
    [{ topology: { routers: ['a', 'a'] } }, /two routers are named "a"/],
    [{ topology: { routers: ['a\u001b[2J'] } }, /found "a\\u001b\[2J"/],
    [explicit({ links: [['a', 'a']] }), /"a" is on this link twice/],
    [explicit({ links: [['a', 'b', 'c']] }), /a list of 3 entries, but this takes a list of two routers/],
    [explicit({ links: [{ ends: ['a', 'b'], cost: { c: 1 } }] }), /"c" is not on this link/],
    [explicit({ lans: [{ routers: ['a', 'b', 'c'], subnet: '192.0.2.0/30' }] }), /no room for 3 routers/],
    [explicit({ lans: [{ routers: ['a', 'b', 'c'], networkType: 'point-to-point' }] }), /takes two/],
    [
      explicit({ lans: ['192.0.2.0/24', '192.0.2.128/25'].map((subnet) => ({ routers: ['a'], subnet })) }),
      /overlaps 192.0.2.0\/24/,
    ],
  ];
  for (const [scenario, words] of cases) {
    const lines = refusalOf(() => planOf(scenario)).split('\n');
    t.match(lines, [words]);
    t.equal(lines.length, 1, `${words} is the only error`);
  }
});

t.test('no error repeats an authentication key', async (t) => {
  const secret = 'hunter2hunter2';
  const wrongs = [
    secret,
    { type: 'simple', key: secret },
    { type: secret },
    { type: 'md5', [`key:${secret}`]: null },
    { type: 'md5', key: 'k', keyId: secret },
  ];
  for (const authentication of wrongs) {
    const message = refusalOf(() =>
      planOf({ topology: ring, defaults: { router: { ospf: { authentication } } } }),
    );
    t.match(message, 'authentication');
    t.notMatch(message, 'hunter2');
  }
  const sets = [`defaults.router.ospf.authentication={"type":"simple","key":"${secret}"}`];
  t.notMatch(
    refusalOf(() => planOf({ topology: ring }, { sets })),
    'hunter2',
  );
  for (const value of [
    `!${secret}`,
    `*${secret}`,
    `"\\${secret}"`,
    `@${secret}`,
    `|${secret}`,
    `a: ${secret}`,
  ]) {
    t.notMatch(errorsIn(t, 'a.yaml', `authentication:\n  key: ${value}\n`).join(), 'unter2');
  }
});
