import t from 'tap';
import { simulate } from '../support/simulate.js';
import { drawScenario } from './draw-scenario.js';
import { howToRepeat, seeds } from './seeds.js';

for (const seed of seeds('1-200')) {
  const scenario = { ...drawScenario(seed), coldStart: ['quick', 'full', 'skip', 'full'][seed % 4] };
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
    t.comment(howToRepeat(scenario));
  }
}
