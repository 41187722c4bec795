import { readFileSync } from 'node:fs';
import t from 'tap';
import { RunFolder } from '../../../orchestrator/experiments/run-folder.js';
import { loadScenario } from '../../../orchestrator/planner/load.js';
import { folderWith, refusalOf, savedOtherwise } from '../../support/scenario-files.js';

const trust = { trust: true };
const scenario = (router, rest = {}) => ({
  topology: { generate: 'line', routers: 2 },
  defaults: { router: { kind: 'frr', ...router } },
  ...rest,
});

t.test('both need --trust, and without it the file is not read', async (t) => {
  const at = folderWith(t, { 's.json': scenario({ image: 'my-frr:dev', config: 'absent.conf' }) });
  const lines = refusalOf(() => loadScenario(at('s.json'))).split('\n');
  t.match(lines, [
    /^s\.json:9:\d+ {2}defaults\.router\.image: .*add --trust/,
    /router\.config: .*add --trust/,
  ]);
  t.equal(lines.length, 2);
  t.match(
    refusalOf(() => loadScenario(at('s.json'), trust)),
    /defaults\.router\.config: cannot use "absent\.conf": there is no such file/,
  );
});

t.test('what cannot be meant is refused at its place', async (t) => {
  for (const [router, message] of [
    [{ kind: 'stormlab', image: 'x' }, /image: only a router of the kind "frr" or "bird" takes "image"/],
    [{ image: 'my frr' }, /image: .*the name or ID of an image/],
    [{ image: 'a/../b' }, /image: .*the name or ID of an image/],
    [{ config: 'large.conf' }, /larger than the limit of 1 MiB/],
  ]) {
    const at = folderWith(t, { 's.json': scenario(router), 'large.conf': '!\n'.repeat(2 ** 19 + 1) });
    t.match(
      refusalOf(() => loadScenario(at('s.json'), trust)),
      message,
    );
  }
});

t.test('a file is found from the scenario that names it, however it was saved', async (t) => {
  const text = 'interface eth0\n description to Zurich\n';
  for (const [how, bytes] of Object.entries(savedOtherwise(text))) {
    const at = folderWith(t, {
      'base/b.json': scenario({ config: 'f.conf' }),
      'base/f.conf': bytes,
      's.json': { extend: 'base/b.json', overrides: [{ routers: ['r2'], config: null }] },
    });
    const { routers } = loadScenario(at('s.json'), trust).plan;
    t.same(
      routers.map(({ configFile }) => configFile?.text),
      [text, undefined],
      how,
    );
  }
});

t.test('a run folder repeats the run, and holds no key', async (t) => {
  const ospf = { authentication: { type: 'simple', key: 'hunter2' } };
  const at = folderWith(t, {
    's.json': scenario({ config: 'f.conf', image: 'my-frr:dev', ospf }),
    'f.conf': 'key-string other\nip ospf authentication-key hunter2\n',
  });
  const { plan, resolved } = loadScenario(at('s.json'), trust);
  const folder = new RunFolder(at('out'), false);
  folder.writeScenario(plan, resolved);
  folder.close();
  t.notMatch(readFileSync(at('out/scenario.json'), 'utf8'), /hunter2|stormlab test/);
  const [again] = loadScenario(at('out/scenario.json'), trust).plan.routers;
  t.equal(again.image, 'my-frr:dev');
  t.equal(again.configFile.text, 'key-string key1\nip ospf authentication-key key2\n');
  t.equal(again.config.settings.authentication.key, 'key2');
  t.equal(again.configFile.copy.file, plan.routers[0].configFile.copy.file);
});

t.test('a line that would change the observed log is warned of', async (t) => {
  for (const [kind, text] of [
    ['frr', 'log syslog\n log file /var/log/frr.log\n'],
    ['bird', 'protocol ospf {\n debug off; }\n'],
  ]) {
    const at = folderWith(t, { 's.json': scenario({ kind, config: 'c.conf' }), 'c.conf': text });
    const { warnings } = loadScenario(at('s.json'), trust);
    t.match(warnings, [/config: on line 2 of .*"(log file .*|debug off;)" is left out/]);
    t.equal(warnings.length, 1);
  }
});

t.test('a large file is read quickly, whatever it holds', async (t) => {
  for (const unit of ['a;\n', '/*', '"', '{', 'password ', 'timeformat log x;\n']) {
    const text = unit.repeat(2 ** 20 / unit.length);
    const at = folderWith(t, { 's.json': scenario({ kind: 'bird', config: 'c.conf' }), 'c.conf': text });
    t.equal(loadScenario(at('s.json'), trust).plan.routers[0].configFile.text, text, unit);
  }
});
