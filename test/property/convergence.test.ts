import t from 'tap';
import { simulate } from '../support/simulate.js';
import { drawScenario } from './draw-scenario.js';
import { howToRepeatSmall, seeds } from './seeds.js';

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
    const endsAlike = async (smaller) => {
      const { result: other } = await simulate(smaller, { onLog: undefined });
      return other.endedBy === endedBy && other.metrics.converged === metrics.converged;
    };
    t.comment(await howToRepeatSmall(scenario, endsAlike));
  }
}
