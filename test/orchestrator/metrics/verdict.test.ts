import t from 'tap';
import { simRuntime } from '../../../orchestrator/runtimes/sim/index.js';
import { parseAddress } from '../../../router-image/ospf/address.js';
import { LSA_ROW, ROUTE_ROW } from '../../../router-image/telemetry/observation.js';
import { simulate } from '../../support/simulate.js';

const STORM = {
  topology: { generate: 'ring', routers: 5 },
  events: [{ at: '10s', type: 'inject-externals', routers: ['r1'], prefixes: ['192.0.2.0/24'] }],
  timeout: '2m',
};
const INJECTED = parseAddress('192.0.2.0');

/** The simulator, with what r3 holds spoilt on its way to the judge. */
function tampered(spoil) {
  const start = (plan, options) =>
    simRuntime.start(plan, {
      ...options,
      observe: (router, seen) => options.observe(router, router === 2 ? { ...seen, ...spoil(seen) } : seen),
    });
  return { runtime: { ...simRuntime, start } };
}

function spoilRoute(change) {
  return ({ routes, routeValues }) => {
    if (routes[ROUTE_ROW.address] !== INJECTED) return {};
    const row = [...routes];
    const values = [{ ...routeValues[0] }];
    return { routes: change(row, values[0]) ?? row, routeValues: values };
  };
}

const FAULTS = {
  'a wrong cost': [
    spoilRoute((_, route) => void route.cost++),
    'routes',
    /192.0.2.0\/24 is via r2 .*cost 21.* should be .*cost 20/,
  ],
  'a wrong path type': [
    spoilRoute((_, route) => void (route.type = 'external-1')),
    'routes',
    /external-1.*should be.*external-2/,
  ],
  'a wrong next hop': [
    spoilRoute(
      (_, route) =>
        void (route.nextHops = route.nextHops.map((hop) => ({ ...hop, interface: 1 - hop.interface }))),
    ),
    'routes',
    /should be via r2 on r2-r3/,
  ],
  'a missing route': [spoilRoute(() => []), 'routes', /192.0.2.0\/24 is absent/],
  'a route too many': [
    spoilRoute((row) => [...row, ...row.with(ROUTE_ROW.length, 25)]),
    'routes',
    /192.0.2.0\/25 .* should be absent/,
  ],
  'a different LSA': [
    ({ lsas }) => ({
      lsas: lsas.map((cell, at) =>
        at % LSA_ROW.width === LSA_ROW.checksum && lsas[at - LSA_ROW.checksum + LSA_ROW.type] === 5
          ? 1
          : cell,
      ),
    }),
    'database',
    /externals differs .* type 5 192.0.2.0 from 10.255.0.1/,
  ],
  'an LSA that is never acknowledged': [
    ({ untilMs, status }) =>
      untilMs > 60_000 ? { status: { ...status, unacknowledged: 1, oldestUnacknowledgedMs: 60_000 } } : {},
    'unacknowledged',
    /wait for an acknowledgement/,
  ],
};

t.test('the untouched network converges', async (t) => {
  t.match(
    (
      await simulate(
        STORM,
        tampered(() => ({})),
      )
    ).result,
    { endedBy: 'converged', metrics: { converged: true } },
  );
});

for (const [fault, [spoil, cause, reason]] of Object.entries(FAULTS)) {
  t.test(`${fault} in one router fails the verdict, and that router is named`, async (t) => {
    const late = cause === 'unacknowledged' ? { events: [{ ...STORM.events[0], at: '60s' }] } : {};
    const { result } = await simulate({ ...STORM, ...late }, tampered(spoil));
    t.match(result, {
      status: 'passed',
      endedBy: 'timeout',
      metrics: { converged: false, convergenceSeconds: null },
    });
    t.equal(result.notConverged.length, 1);
    t.match(result.notConverged[0], { router: 'r3', cause, reason });
  });
}

const MISMATCHES = {
  mtu: { mtu: 1400 },
  area: { area: 1 },
  'hello-interval': { ospf: { helloInterval: '5s', deadInterval: '40s' } },
  'dead-interval': { ospf: { deadInterval: '50s' } },
  authentication: { ospf: { authentication: { type: 'md5', key: 'hunter2' } } },
};

for (const [cause, settings] of Object.entries(MISMATCHES)) {
  t.test(`ends that differ in ${cause} form no adjacency, and the result names link and cause`, async (t) => {
    const links = [{ name: 'odd', ends: ['a', { router: 'b', ...settings }] }];
    const { result, observer } = await simulate({ topology: { routers: ['a', 'b'], links } });
    t.match(result, { endedBy: 'mismatch', metrics: { converged: false, coldStartSeconds: null } });
    t.match(result.notConverged[0], {
      link: 'odd',
      cause: 'mismatch',
      reason: new RegExp(`^${cause} mismatch on odd`),
    });
    t.equal(observer.adjacencies.up, 0);
    t.notMatch(JSON.stringify(result), 'hunter2');
  });
}

t.test(
  'a silent failure is waited for, and a run ends one dead interval after the last change',
  async (t) => {
    const events = [{ at: '10s', type: 'link-down', links: ['r1-r2'], silent: true }];
    const { result, metrics } = await simulate({ ...STORM, events });
    t.ok(
      metrics.convergenceSeconds > 30 && metrics.convergenceSeconds < 41.1,
      'a dead interval after the last Hello',
    );
    t.ok(Math.abs(result.durationSeconds - (10 + metrics.convergenceSeconds + 40)) <= 0.25);
    t.equal(metrics.adjacencyLosses, 0);
  },
);

t.test("refreshes and the ageing out of a dead router's LSAs do not delay convergence", async (t) => {
  const { metrics, result } = await simulate({
    topology: { generate: 'ring', routers: 4 },
    defaults: { router: { externals: 500, ospf: { spreadRefresh: true } }, link: { delay: '300ms' } },
    events: [{ at: '10s', type: 'router-down', routers: ['r4'] }],
    duration: '70m',
  });
  t.same(result.notConverged, []);
  t.ok(metrics.convergenceSeconds < 45, `${metrics.convergenceSeconds} s`);
  t.ok(metrics.lsasOriginated > 2 * 3 * 500);
  t.equal(result.byRouter[0].lsas, 3 * 501);
});

t.test("a caller's rule ends the run at the row that it objects to", async (t) => {
  const stopEarly = (row) => (row.seconds >= 3 ? 'Long enough.' : null);
  const { result, rows } = await simulate(STORM, { stopEarly });
  t.match(result, {
    endedBy: 'stopped-early',
    message: 'Long enough.',
    durationSeconds: 3,
    metrics: { converged: false },
  });
  t.equal(rows.at(-1).seconds, 3);
});
