import t from 'tap';
import { dockerRuntime } from '../../orchestrator/runtimes/docker/index.js';
import { EVENT_TYPES } from '../../orchestrator/storms/index.js';
import { QUICK, needsRuntime } from '../support/real-time.js';
import { simulate } from '../support/simulate.js';

const EVENTS = [
  { type: 'inject-externals', routers: ['a'], count: 60 },
  { type: 'lsa-storm', count: 12, instant: true },
  { type: 'refresh', window: '200ms' },
  { type: 'withdraw-externals', routers: ['a'], count: 20 },
  { type: 'link-down', links: ['a-b'] },
  { type: 'link-up', links: ['a-b'] },
  { type: 'link-change', links: ['b-c'], cost: 35, delay: '3ms' },
  { type: 'router-down', routers: ['c'] },
  { type: 'router-up', routers: ['c'] },
  { type: 'router-change', routers: ['b'], cpu: 0.5, prefixes: ['192.0.2.0/24'] },
  { type: 'drain', routers: ['c'] },
  { type: 'flap', links: ['a-b'], period: '400ms', times: 2 },
  { type: 'partition', routers: ['d'], for: '500ms' },
  { type: 'database-loss', routers: ['b'] },
  { type: 'rolling-restart', routers: ['a', 'c'], interval: '400ms', downtime: '200ms' },
  { type: 'router-id-change', routers: ['d'] },
];

const SCENARIO = {
  topology: {
    routers: ['a', 'b', 'c', 'd'],
    links: [
      ['a', 'b'],
      ['b', 'c'],
      ['c', 'd'],
      ['d', 'a'],
    ],
  },
  defaults: { router: { ospf: { ...QUICK, deadInterval: '4s', trafficEngineering: true } } },
  events: EVENTS.map((event, index) => ({ at: `${index}s`, ...event })),
};

t.test('the scenario has every type of event', async (t) => {
  t.same(EVENTS.map(({ type }) => type).sort(), EVENT_TYPES.map(({ type }) => type).sort());
});

t.test(
  'every event runs in containers, and leaves the routes that it leaves in sim',
  await needsRuntime('docker'),
  async (t) => {
    const real = await simulate(SCENARIO, { runtime: dockerRuntime });
    const virtual = await simulate(SCENARIO);
    t.same(real.result.notConverged, []);
    t.match(real.result, { endedBy: 'converged', environment: { kernelTablesChecked: 4 } });
    for (const router of SCENARIO.topology.routers)
      t.same(real.routes(router), virtual.routes(router), router);
    const actions = ({ log }) =>
      log.filter(({ type }) => type === 'action').map(({ event, action }) => [event, action]);
    t.same(actions(real), actions(virtual));
    t.equal(new Set(actions(real).map(([event]) => event)).size, EVENTS.length);
    t.ok(real.metrics.lsasOriginated >= 60 + 12 + 20, 'the routers acted on their commands');
  },
);

t.test(
  'a route taken out of one kernel fails the verdict, and that router is named',
  await needsRuntime('docker'),
  async (t) => {
    async function start(plan, options) {
      const lab = await dockerRuntime.start(plan, options);
      const read = lab.kernelRoutes.bind(lab);
      lab.kernelRoutes = async (router) => {
        if (router === 1) await lab.exec(router, ['ip', 'route', 'flush', '10.255.0.1/32']);
        return read(router);
      };
      return lab;
    }
    const scenario = {
      topology: { generate: 'line', routers: 2 },
      defaults: SCENARIO.defaults,
      timeout: '1s',
    };
    const { result } = await simulate(scenario, { runtime: { ...dockerRuntime, start } });
    t.equal(result.metrics.converged, false);
    t.match(result.notConverged, [
      { router: 'r2', cause: 'kernel', reason: /10.255.0.1\/32 is absent and should be via r1/ },
    ]);
  },
);
