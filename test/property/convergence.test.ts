/** STORMLAB_SEEDS=1-10000 tries those seeds, and STORMLAB_SEEDS=77 that one. */

import t from 'tap';
import { simulate } from '../support/simulate.js';
import { drawScenario } from './draw-scenario.js';

const range = /^(\d+)(?:-(\d+))?$/.exec(process.env.STORMLAB_SEEDS ?? '1-300');
if (!range) throw new Error('STORMLAB_SEEDS must be a seed or a range of them, such as 1-10000');
const [first, last] = [Number(range[1]), Number(range[2] ?? range[1])];
t.setTimeout(600_000 + 1000 * (last - first));

for (let seed = first; seed <= last; seed++) {
  const scenario = { ...drawScenario(seed), coldStart: seed % 4 === 0 ? 'quick' : 'full' };
  const { result } = await simulate(scenario, { onLog: undefined });
  const { metrics, endedBy, message, notConverged } = result;
  if (metrics.converged && endedBy === 'converged') t.pass(`seed ${seed} converges`);
  else {
    t.fail(`seed ${seed} converges`, {
      endedBy,
      message,
      notConverged: notConverged.slice(0, 4),
      diagnostic: true,
    });
    t.comment(`To repeat it, save this line and give it to "stormlab run":\n${JSON.stringify(scenario)}`);
  }
}
