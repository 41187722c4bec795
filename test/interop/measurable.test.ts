import t from 'tap';
import { run } from '../../orchestrator/index.js';
import { whyUnmeasurable } from '../../orchestrator/model/measurable.js';
import { METRIC_NAMES } from '../../orchestrator/model/metrics.js';
import { planOf } from '../support/plans.js';
import { needsPeers } from './drill.js';
import { network } from './networks.js';

t.jobs = 2;
const netns = await needsPeers('netns');
const events = [{ type: 'inject-externals', routers: ['o'], count: 3 }];

for (const names of [
  ['f', 'o', 'b'],
  ['o', 'f', 'b'],
]) {
  t.test(`a run of ${names.join('-')} leaves null just what was foretold`, { ...netns }, async (t) => {
    const scenario = network(names, { links: [names.slice(0, 2), names.slice(1)] }, { events });
    const plan = planOf(scenario);
    const { metrics } = (await run(scenario, { runtime: 'netns' })).result;
    t.same(
      METRIC_NAMES.filter((name) => metrics[name] === null),
      METRIC_NAMES.filter((name) => whyUnmeasurable(name, plan) !== null),
    );
  });
}
