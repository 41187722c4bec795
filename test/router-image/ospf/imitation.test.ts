/** The settings with which the router imitates other daemons. */

import t from 'tap';
import { loadScenarioObject } from '../../../orchestrator/planner/load.js';
import { simulate } from '../../support/simulate.js';

const line = (routers, router, events, rest = {}) => ({
  topology: { generate: 'line', routers },
  defaults: { router: { externals: 1, ...router } },
  events,
  ...rest,
});
const inject = (count, router = 'r1') => ({ at: '0s', type: 'inject-externals', routers: [router], count });

t.test('retransmitLimit resends so many LSAs in each interval, and holds no first copy back', async (t) => {
  const deaf = { at: '0s', type: 'link-down', links: 'all', silent: true, from: 'r2' };
  const run = (ospf) => simulate(line(2, { ospf }, [deaf, inject(500)], { duration: '17s' }));
  const { metrics } = await run({ retransmitLimit: 70 });
  t.equal(metrics.retransmissions, 3 * 70);
  t.equal(metrics.lsasReceived, 500 + 3 * 70);
  t.equal((await run({})).metrics.retransmissions, 3 * 500);
});

t.test("costs that are CPU time replace the daemon's, and a share stretches them", async (t) => {
  const processing = { cpuTime: true, install: '0.001ms', originate: '0.004ms' };
  for (const cpu of [null, 0.01]) {
    const { result } = await simulate(line(2, { cpu, processing }, [inject(1000)]));
    const [origin, other] = result.byRouter;
    t.same([origin.coreSeconds, other.coreSeconds], [0.005, 0.001]);
    t.equal(origin.cpuSeconds, 0.005 / (cpu ?? 1));
  }
  const { resolved, plan } = loadScenarioObject(line(2, { cpu: 0.5, processing }, []));
  t.same(loadScenarioObject(resolved).plan.routers[0].limits, plan.routers[0].limits);
});
