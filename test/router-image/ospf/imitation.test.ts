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

t.test('externalDelay holds back the externals of an ASBR that has moved, and no other route', async (t) => {
  const cut = { at: '0s', type: 'link-down', links: ['r1-r2'] };
  const ring = { topology: { generate: 'ring', routers: 4 } };
  const seconds = async (externals, event) => {
    const router = {
      externals,
      processing: { cpuTime: true },
      ospf: { externalDelay: '700ms', spfThrottle: { increment: '0s' } },
    };
    const { metrics } = await simulate(line(4, router, [event], ring));
    return Math.round(metrics.routeConvergenceSeconds * 10) / 10;
  };
  t.same([await seconds(1, cut), await seconds(0, cut), await seconds(1, inject(5))], [0.7, 0, 0]);
});

t.test('interfaceQueue gives each neighbour its own room', async (t) => {
  const slow = { processing: { packet: '100ms' }, ospf: { interfaceQueue: 10 } };
  const router = { ospf: { maxLsasPerUpdate: 1, retransmitInterval: '1m' } };
  const rest = { overrides: [{ routers: ['r2'], ...slow }], duration: '3.05s' };
  const { result } = await simulate(
    line(
      3,
      router,
      ['r1', 'r3'].map((name) => ({ ...inject(50, name), at: '3s' })),
      rest,
    ),
  );
  // One more is taken in hand at once.
  t.equal(result.byRouter[1].packetsDropped, 100 - 2 * 10 - 1);
});

t.test('a preset is extended by its name', async (t) => {
  const limitsOf = (extend) => loadScenarioObject(line(2, {}, [], { extend })).plan.routers[0].limits;
  for (const name of ['preset:frr', 'preset:bird']) t.has(limitsOf(name), { imitates: true });
  t.throws(
    () => limitsOf('preset:quagga'),
    /cannot use "preset:quagga": the presets are preset:bird and preset:frr/,
  );
});

t.test(
  'originationBatch sends LSAs singly, and floodBatch gathers them again at a busy router',
  async (t) => {
    const updates = async (ospf) => {
      const overrides = [{ routers: ['r2'], processing: { packet: '2ms' }, ospf }];
      const router = { ospf: { originationBatch: 1, ackDelay: '2s', helloInterval: '5m' } };
      const { result } = await simulate(
        line(3, router, [{ ...inject(61), at: '3s' }], { overrides, duration: '4s' }),
      );
      return result.byRouter.map(({ packetsSent }) => packetsSent);
    };
    t.same(await updates({}), [61, 61, 0]);
    // The first finds no queue.
    t.same(await updates({ floodBatch: 20 }), [61, 1 + 60 / 20, 0]);
  },
);
