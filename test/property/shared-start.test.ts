/** What a simulation saves by reusing earlier work must change nothing that it reports. */

import t from 'tap';
import { runJob } from '../../orchestrator/experiments/series/job.js';
import { NO_STOP } from '../../orchestrator/experiments/series/hopeless.js';
import { planOf } from '../support/plans.js';
import { drawScenario } from './draw-scenario.js';
import { withTraffic } from './draw-traffic.js';
import { howToRepeatSmall, seeds } from './seeds.js';

async function bytesOf(scenario, start) {
  const { result, ...rest } = await runJob({ plan: planOf(scenario), runtime: 'sim', stop: NO_STOP, start });
  return JSON.stringify([{ ...result, environment: null }, rest]);
}

let starts = 0;

async function differs(scenario) {
  const start = `start ${starts++}`;
  const other = {
    ...scenario,
    events: [{ at: '1s', type: 'router-down', routers: ['r1'] }],
    traffic: [{ from: 'r1', to: 'all' }],
  };
  const alone = await bytesOf(scenario);
  await bytesOf(other, start);
  return (await bytesOf(scenario, start)) !== alone;
}

for (const seed of seeds('1-25')) {
  const scenario = { ...withTraffic(drawScenario(seed)), coldStart: seed % 4 === 0 ? 'full' : 'skip' };
  if (!t.notOk(await differs(scenario), `seed ${seed} gives the same bytes after another run on its network`))
    t.comment(await howToRepeatSmall(scenario, differs));
}
