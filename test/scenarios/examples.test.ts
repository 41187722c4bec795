import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { runPlan } from '../../orchestrator/experiments/run-plan.js';
import { PACKAGE_ROOT } from '../../orchestrator/package-root.js';
import { simRuntime } from '../../orchestrator/runtimes/sim/index.js';
import { parseJson } from '../../orchestrator/files/json.js';
import { loadScenario, loadScenarioObject } from '../../orchestrator/planner/load.js';
import { EVENT_TYPES } from '../../orchestrator/storms/index.js';
import { GENERATORS } from '../../orchestrator/topology/generators/index.js';
import { SCENARIO_SAMPLE } from '../support/scenario-files.js';

const page = readFileSync(join(PACKAGE_ROOT, 'docs/scenarios.md'), 'utf8');
const examples = [...page.matchAll(/\]\(\.\.\/scenarios\/([\w-]+\.(?:json|yaml))\)/g)].map(
  (match) => match[1],
);
const types = new Set();

for (const name of examples) {
  t.test(`${name} passes in sim, with no warning`, async (t) => {
    const { plan, warnings } = loadScenario(join(PACKAGE_ROOT, 'scenarios', name));
    const { result } = await runPlan(plan, { runtime: simRuntime });
    for (const { type } of plan.events) types.add(type);
    t.same(warnings, []);
    t.same(
      [result.status, result.notConverged, result.expectations.filter(({ held }) => !held)],
      ['passed', [], []],
    );
    t.ok(result.expectations.length > 0);
  });
}

t.test('the examples show every type of event', async (t) => {
  t.same(
    EVENT_TYPES.map(({ type }) => type).filter((type) => !types.has(type)),
    [],
  );
});

t.test('every type of event in one run converges', async (t) => {
  const { result } = await runPlan(loadScenario(SCENARIO_SAMPLE).plan, { runtime: simRuntime });
  t.same([result.status, result.notConverged], ['passed', []]);
});

t.test('an LSA storm makes exactly as many originations as it says', async (t) => {
  for (const [count, instant, expected] of [
    [40, false, 40],
    ['all', true, 12 + 72 + 24],
    [150, false, 150],
  ]) {
    const events = [{ at: '10s', type: 'lsa-storm', count, instant }];
    const sets = [
      `events=${JSON.stringify(events)}`,
      'defaults.router.externals=2',
      'defaults.router.processing=null',
    ];
    const { result } = await runPlan(
      loadScenario(join(PACKAGE_ROOT, 'scenarios/te-rerouting.json'), { sets }).plan,
      { runtime: simRuntime },
    );
    t.has(result.metrics, { converged: true, lsasOriginated: expected, routeChanges: 0 });
  }
});

t.test('the scenarios that are printed in the docs load', async (t) => {
  const topologies = readFileSync(join(PACKAGE_ROOT, 'docs/topologies.md'), 'utf8');
  const blocks = [...(page + topologies).matchAll(/```jsonc\n(.*?)```/gs)].map((match) => match[1]);
  const generated = [...topologies.matchAll(/^\| `([\w-]+)` \| `(".*?)` \|/gm)].map(
    ([, name, keys]) => `{ "topology": { "generate": "${name}", ${keys} } }`,
  );
  t.equal(blocks.length, 2);
  t.same(
    GENERATORS.map(({ name }) => name).filter(
      (name) => !generated.some((text) => text.includes(`"generate": "${name}"`)),
    ),
    [],
    'topologies.md has an example of every generator',
  );
  for (const text of [...blocks, ...generated])
    t.same(loadScenarioObject(parseJson(text, 'docs').data).warnings, []);
});
