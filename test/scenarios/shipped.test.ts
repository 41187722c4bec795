import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { PACKAGE_ROOT } from '../../orchestrator/package-root.js';
import { simRuntime } from '../../orchestrator/runtimes/sim/index.js';
import { loadScenario } from '../../orchestrator/planner/load.js';
import { setsOfTrial, TRIALS } from '../../scripts/studies/mechanism-trials.js';

const files = ['scenarios', 'examples'].flatMap((folder) =>
  readdirSync(join(PACKAGE_ROOT, folder), { recursive: true })
    .filter((name) => /\.(jsonc?|ya?ml)$/.test(name) && !/(\.schema\.json|-workflow\.yml)$/.test(name))
    .map((name) => join(folder, name)),
);

t.test('every shipped scenario is valid, with no warning', async (t) => {
  for (const folder of ['studies', 'mechanisms', 'nightly'])
    t.ok(
      files.some((file) => file.startsWith(join('scenarios', folder))),
      folder,
    );
  for (const file of files) {
    const { plan, warnings } = loadScenario(join(PACKAGE_ROOT, file), { trust: true });
    t.same(warnings, [], file);
    // Whether the largest fit in memory depends on the machine.
    const refusal = plan.runtime === 'sim' && (await simRuntime.check(plan).catch((error) => error));
    t.not(refusal?.name, 'InputError', `${file} suits its runtime`);
  }
});

t.test("both sides of each mechanism's trial are valid, and differ", async (t) => {
  for (const trial of TRIALS) {
    const file = join(PACKAGE_ROOT, 'scenarios/mechanisms', `${trial.scenario}.json`);
    const [off, on] = [false, true].map((side) => loadScenario(file, { sets: setsOfTrial(trial, side) }));
    t.notSame(on.plan.routers[0].config.settings, off.plan.routers[0].config.settings, trial.key);
  }
});
