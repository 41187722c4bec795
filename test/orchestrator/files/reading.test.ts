import { readFileSync } from 'node:fs';
import t from 'tap';
import { stringify } from 'yaml';
import { parseJson } from '../../../orchestrator/files/json.js';
import { textOf } from '../../../orchestrator/files/text.js';
import { loadScenario } from '../../../orchestrator/planner/load.js';
import { folderWith, refusalOf, savedOtherwise, SCENARIO_SAMPLE } from '../../support/scenario-files.js';

const json = readFileSync(SCENARIO_SAMPLE, 'utf8');
const yaml = stringify(parseJson(json, '').data);

t.test('a scenario gives the same plan however it was saved', async (t) => {
  const { plan } = loadScenario(SCENARIO_SAMPLE);
  for (const [name, text] of Object.entries({ 'a b.json': json, 'é.yaml': yaml, 'no extension': yaml })) {
    for (const [way, bytes] of Object.entries(savedOtherwise(text))) {
      const loaded = loadScenario(folderWith(t, { [name]: bytes })(name));
      t.equal(JSON.stringify(loaded.plan), JSON.stringify(plan), `${name}, ${way}`);
      t.equal(loaded.warnings.length, way === 'Windows-1252' ? 1 : 0);
    }
  }
});

t.test('a code page is named or assumed aloud, and what is no text is refused', async (t) => {
  t.match(textOf(Buffer.from([0x80, 0x35]), 'f'), {
    text: '€5',
    assumption: /Windows-1252. If "€5" is wrong/,
  });
  t.same(textOf(Buffer.from([0xa3, 0xf3, 0x64, 0x9f]), 'f', 'windows-1250'), {
    text: 'Łódź',
    assumption: null,
  });
  t.match(textOf(Buffer.from('<?xml version="1.0" encoding="ISO-8859-2"?>\xa3', 'latin1'), 'f').text, /Ł$/);
  const mixed = Buffer.concat([Buffer.from('Zürich\nGen'), Buffer.from([0xe8])]);
  t.match(
    refusalOf(() => textOf(mixed, 'f')),
    /^f:2:4 .*not UTF-8, though other parts/,
  );
  t.match(
    refusalOf(() => textOf(Buffer.from([0x1f, 0x8b, 8]), 'f')),
    'compressed',
  );
  t.match(
    refusalOf(() => textOf(Buffer.from('ELF\0\0'), 'f')),
    'not a text file',
  );
});

t.test('no-break spaces from a pasted page are spaces', async (t) => {
  const at = folderWith(t, {
    'a.json': '{\u00a0"topology":\u00a0{ "routers": ["a\u00a0b"] } }',
    'a.yaml': 'topology:\n\u00a0\u00a0routers:\u00a0[a\u00a0b]',
  });
  for (const name of ['a.json', 'a.yaml']) t.equal(loadScenario(at(name)).plan.routers[0].name, 'a\u00a0b');
});

t.test('extend merges objects, replaces lists, and finds files from where they are written', async (t) => {
  const at = folderWith(t, {
    'base/net.csv': 'source,target\na,b\n',
    'base/base.yaml':
      'topology: { file: net.csv }\ndefaults: { link: { cost: 3, delay: 1ms } }\nevents: [{ type: refresh }]\n',
    'seed.json': { seed: 5 },
    'storm.json': {
      extend: ['base\\base.yaml', 'seed.json'],
      defaults: { link: { cost: 4 } },
      events: [{ type: 'database-loss' }],
    },
    'ring.json': { extend: 'storm.json', topology: { generate: 'ring', routers: 3 } },
    'larger.json': { extend: 'ring.json', topology: { routers: 5 } },
  });
  const { plan } = loadScenario(at('storm.json'));
  t.has(plan, { name: 'storm', seed: 5, links: [{ name: 'a-b', ends: [{ impairment: { delayMs: 1 } }] }] });
  t.same(
    [plan.routers[0].config.interfaces[0].cost, plan.events.map(({ type }) => type)],
    [4, ['database-loss']],
  );
  t.equal(loadScenario(at('larger.json')).plan.routers.length, 5);
});

t.test('an error in an extended file is placed in that file', async (t) => {
  const at = folderWith(t, {
    'base.json': '{\n"defaults": { "link": { "cost": 0 } } }',
    'storm.json': { extend: 'base.json', topology: { routers: ['a'] }, defaults: { link: { mtu: 1500 } } },
    'a.json': '{ "extend": "b.json" }',
    'b.json': '{ "extend": "a.json" }',
    'lost.json': '{ "extend": "absent.json" }',
    'folder.json': '{ "extend": "." }',
  });
  t.match(
    refusalOf(() => loadScenario(at('storm.json'))),
    /^base.json:2:33 {2}defaults.link.cost: found 0/,
  );
  t.match(
    refusalOf(() => loadScenario(at('a.json'))),
    /in a circle/,
  );
  t.match(
    refusalOf(() => loadScenario(at('lost.json'))),
    /^lost.json:1:13 {2}extend: .*no such file/,
  );
  t.match(
    refusalOf(() => loadScenario(at('folder.json'))),
    /it is a folder/,
  );
});
