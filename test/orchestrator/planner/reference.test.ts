import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Ajv } from 'ajv';
import t from 'tap';
import { PACKAGE_ROOT } from '../../../orchestrator/package-root.js';
import { parseJson } from '../../../orchestrator/files/json.js';
import { loadScenario } from '../../../orchestrator/planner/load.js';
import { publishedSchema } from '../../../orchestrator/planner/writing/published-schema.js';
import { referencePage } from '../../../orchestrator/planner/writing/reference.js';
import { SCENARIO_SAMPLE } from '../../support/scenario-files.js';

const read = (path) => readFileSync(join(PACKAGE_ROOT, path), 'utf8');

t.test('the generated files are current; if not, run `make reference`', async (t) => {
  t.ok(read('scenarios/scenario.schema.json') === publishedSchema(), 'the schema');
  t.ok(read('docs/scenario-reference.md') === referencePage(), 'the reference');
});

t.test('every key of the reference has a meaning', async (t) => {
  t.same(
    referencePage()
      .split('\n')
      .filter((line) => /\| {2}\|$|undefined/.test(line)),
    [],
  );
});

t.test('the published schema stands alone, under a strict validator', async (t) => {
  const validate = new Ajv({ strict: true, strictRequired: false }).compile(JSON.parse(publishedSchema()));
  t.ok(validate(parseJson(readFileSync(SCENARIO_SAMPLE, 'utf8'), '').data));
  t.ok(validate(loadScenario(SCENARIO_SAMPLE).resolved));
  t.ok(validate({ extend: 'base.json', seed: 2 }), 'a file that extends another may leave out the topology');
  t.ok(validate({ extend: 'base.json', topology: { routers: 5 } }), 'or give a part of it');
  t.notOk(validate({ seed: 2 }));
  t.notOk(validate({ topology: { routers: 5 } }));
  t.notOk(validate({ topology: { generate: 'ring', routers: 5 }, timeout: 5 }));
  t.notOk(
    validate({ topology: { generate: 'ring', routers: 5 }, events: [{ type: 'refresh', windw: '1s' }] }),
  );
});
