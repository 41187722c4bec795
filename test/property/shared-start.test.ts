/** What a simulation saves by reusing earlier work must change nothing that it reports. */

import t from 'tap';
import { runJob } from '../../orchestrator/experiments/series/job.js';
import { NO_STOP } from '../../orchestrator/experiments/series/hopeless.js';
import { planOf } from '../support/plans.js';
import { drawScenario } from './draw-scenario.js';
import { howToRepeat, seeds } from './seeds.js';

async function bytesOf(scenario, start) {
  const { result, ...rest } = await runJob({ plan: planOf(scenario), runtime: 'sim', stop: NO_STOP, start });
  return JSON.stringify([{ ...result, environment: null }, rest]);
}

for (const seed of seeds('1-25')) {
  const scenario = { ...drawScenario(seed), coldStart: seed % 4 === 0 ? 'full' : 'skip' };
  const other = { ...scenario, events: [{ at: '1s', type: 'router-down', routers: ['r1'] }] };
  const alone = await bytesOf(scenario);
  await bytesOf(other, `start ${seed}`);
  const isSame = (await bytesOf(scenario, `start ${seed}`)) === alone;
  if (!t.ok(isSame, `seed ${seed} gives the same bytes after another run on its network`))
    t.comment(howToRepeat(scenario));
}
