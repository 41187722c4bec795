import { readdirSync, readFileSync } from 'node:fs';
import t from 'tap';
import { loadScenario } from '../../../orchestrator/planner/load.js';
import { planOf } from '../../support/plans.js';
import { stormlab } from '../../support/real-time.js';
import { folderWith, SCENARIO_SAMPLE, topologySample } from '../../support/scenario-files.js';
import { simulate } from '../../support/simulate.js';

t.test('init writes a starter that passes, beside its schema, and overwrites nothing', async (t) => {
  const at = folderWith(t, {});
  t.has(await stormlab(['init', at()]), { exitCode: 0 });
  const starter = JSON.parse(readFileSync(at('scenario.json'), 'utf8'));
  t.match(
    JSON.parse(readFileSync(at(starter.$schema), 'utf8')).properties.topology.description,
    'routers and links',
  );
  t.equal((await simulate(starter)).result.status, 'passed');
  t.match(await stormlab(['init', at('scenario.json')]), { exitCode: 2, stderr: /already exists.*--force/ });
  t.same(readdirSync(at()), ['scenario.json', 'scenario.schema.json']);
});

t.test('validate reports on every file, and exits 2 if one is wrong', async (t) => {
  const at = folderWith(t, { 'bad.json': '{ "topolgy": {} }' });
  const { exitCode, stdout, stderr } = await stormlab([
    'validate',
    '--json',
    at('bad.json'),
    SCENARIO_SAMPLE,
  ]);
  t.equal(exitCode, 2);
  t.match(stderr, /bad.json:1:3 .*Did you mean "topology"/);
  t.match(JSON.parse(stdout)[0], { routers: null, errors: [/unknown key/] });
  const { estimate, ...counts } = JSON.parse(stdout)[1];
  t.same(counts, { file: SCENARIO_SAMPLE, routers: 5, links: 4, lans: 1, warnings: [] });
  t.match(estimate, { runtime: 'sim', memoryBytes: Number, seconds: Number });
});

t.test('import gives the network that the file itself would, and never replaces its input', async (t) => {
  const file = topologySample('lab.clab.yml');
  const at = folderWith(t, { 'net.csv': 'from;to;cost\na;b;1.200\n' });
  const { exitCode, stderr } = await stormlab(['import', file, '--out', at('new/lab.yaml')]);
  t.same([exitCode, /3 routers, 2 links, 1 LAN/.test(stderr)], [0, true]);
  t.has(
    loadScenario(at('new/lab.yaml')).plan,
    (({ routers, links }) => ({ routers, links }))(planOf({ topology: { file } })),
  );
  t.match(await stormlab(['import', at('net.csv')]), { exitCode: 2, stderr: /net.csv:2 .*Set --decimal to/ });
  t.match(await stormlab(['import', at('net.csv'), '--decimal', ',', '--out', at('net.csv'), '--force']), {
    exitCode: 2,
    stderr: /it is the input/,
  });
});
