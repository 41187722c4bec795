/** A network for each fault that `validate` warns of, to show that the daemon at hand has it. */

import { loadScenarioObject } from '../../orchestrator/planner/load.js';
import { ROUTE_ROW } from '../../router-image/telemetry/observation.js';
import { labOf, until } from '../support/real-time.js';
import { drill, PATIENCE_MS } from './drill.js';
import { chain, network, virtualLink } from './networks.js';

const restartOf = (name) => [{ at: '1s', type: 'router-down', routers: [name], for: '1s' }];

function translator(metric, events = []) {
  const links = [{ ends: ['o-in', 'f'], area: 1 }, ['f', 'o-out']];
  const more = { 'o-in': { externals: [{ prefix: '192.0.2.0/24', metric }] } };
  return network(['o-in', 'f', 'o-out'], { links }, { areas: [{ id: 1, type: 'nssa' }], events }, more);
}

function rangeBesideTotallyStubby() {
  const links = [['o-core', 'f'], { ends: ['f', 'o-in'], area: 1 }, { ends: ['f', 'o-stub'], area: 2 }];
  const areas = [
    { id: 1, ranges: ['172.16.0.0/16'] },
    { id: 2, type: 'totally-stubby' },
  ];
  return network(
    ['o-core', 'f', 'o-in', 'o-stub'],
    { links },
    { areas },
    { 'o-in': { prefixes: ['172.16.1.0/24'] } },
  );
}

/** The boundary router is in an area of its own, so that the far end knows of it only from a type-4 LSA. */
function boundaryBeforeVirtualLink() {
  const links = [
    { ends: ['o-boundary', 'o-core'], area: 3 },
    ['o-core', 'f'],
    { ends: ['f', 'o-far'], area: 1 },
    { ends: ['o-far', 'o-remote'], area: 2 },
  ];
  return network(
    ['o-boundary', 'o-core', 'f', 'o-far', 'o-remote'],
    { links },
    { virtualLinks: [{ ends: ['f', 'o-far'], area: 1 }], events: restartOf('o-far') },
    { 'o-boundary': { externals: ['192.0.2.0/24'] } },
  );
}

function birdOnPointToPoint() {
  const { topology, ...rest } = virtualLink('b', 'o');
  const links = topology.links.map((link) => (link.area === 1 ? { ends: link.ends, area: 1 } : link));
  return { ...rest, topology: { ...topology, links }, events: [] };
}
const special = () =>
  network(
    ['o', 'b'],
    { links: [['o', 'b']] },
    {},
    { o: { externals: ['0.1.0.0/16', '127.1.0.0/16', '224.1.0.0/16', '240.0.0.0/8'] } },
  );

/** Longer than any timer of these networks, so that what is left is no stage of convergence. */
const SETTLED_MS = 15_000;

/** `validate` gives the warning, and the network comes to rest with the symptom. */
const lasting = (scenario, warning, symptom) => async (t, runtime) => {
  t.match(loadScenarioObject(scenario).warnings.join('\n'), warning, 'it is warned of');
  const { plan, lab, liveObserver, act } = await labOf(t, runtime, scenario);
  for (const { action } of plan.actions) {
    await lab.advance(lab.nowMs() + SETTLED_MS);
    await act(action);
  }
  let absentMs = lab.nowMs();
  await until(
    `${symptom} lasts`,
    () => {
      if (!liveObserver.notConverged().some(({ reason }) => symptom.test(reason))) absentMs = lab.nowMs();
      return lab.nowMs() - absentMs > SETTLED_MS;
    },
    PATIENCE_MS,
  );
  t.pass('the daemon has it');
};

async function quickBirdRestart(t, runtime) {
  const scenario = chain('b');
  t.match(
    loadScenarioObject(scenario).warnings.join('\n'),
    /BIRD flushes its own router-LSA/,
    'it is warned of',
  );
  let removals = 0;
  const { plan, lab, act, converges } = await drill(t, runtime, scenario, {
    heard(router, { routes }) {
      for (let row = 0; router === 0 && row < routes.length; row += ROUTE_ROW.width)
        removals += Number(routes[row + ROUTE_ROW.route] < 0);
    },
  });
  removals = 0;
  for (const { action } of plan.actions.slice(0, 3)) {
    await act(action);
    await lab.advance(lab.nowMs() + (action.type === 'start' ? 0 : 2000));
  }
  await until('its neighbour loses routes', () => removals > 0, PATIENCE_MS);
  await converges('they come back');
}

export const FAULTS = {
  'FRR translates with the metric 20': lasting(
    translator(5),
    /the metric 20/,
    /192\.0\.2\.0\/24 is via f .* metric 20\) and should/,
  ),
  'FRR leaves what it has translated out of an exchange': lasting(
    translator(20, restartOf('o-out')),
    /FRR issue 23429/,
    /192\.0\.2\.0\/24 is absent/,
  ),
  'FRR advertises a range into a totally stubby area': lasting(
    rangeBesideTotallyStubby(),
    /advertises ranges/,
    /172\.16\.0\.0\/16 is via f .* should be absent/,
  ),
  'FRR leaves type-4 LSAs out of an exchange on a virtual link': lasting(
    boundaryBeforeVirtualLink(),
    /type-4 LSAs/,
    /such as type 4 10\.255\.0\.1/,
  ),
  "BIRD's virtual link stays down on point-to-point links": lasting(
    birdOnPointToPoint(),
    /BIRD brings a virtual link up only/,
    /b-near is Down on a virtual link/,
  ),
  'BIRD takes no route to special addresses': lasting(
    special(),
    /BIRD takes no route/,
    /3 wrong routes: 0\.1\.0\.0\/16 is absent/,
  ),
  'BIRD flushes its router-LSA after a quick graceful restart': quickBirdRestart,
};
