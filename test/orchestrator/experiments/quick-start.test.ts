import t from 'tap';
import { simulate } from '../../support/simulate.js';

const [ROUTERS, EXTERNALS] = [8, 200];
const LINKS = (ROUTERS * (ROUTERS - 1)) / 2;

async function mesh(coldStart) {
  let heardInAll = 0;
  const run = await simulate({
    coldStart,
    topology: { generate: 'full-mesh', routers: ROUTERS },
    defaults: { router: { ospf: { originationDelay: '25s' } }, link: { delay: '5ms' } },
    overrides: [{ routers: 'r1', externals: EXTERNALS }],
    events: [{ at: '1s', type: 'inject-externals', routers: 'r1', count: 1 }],
  });
  for (const { status } of run.observer.loads) heardInAll += status.counters.lsasReceived;
  return { ...run, heardAtStart: heardInAll - run.metrics.lsasReceived };
}

const [full, quick] = [await mesh('full'), await mesh('quick')];

t.equal(quick.metrics.converged, true);
t.same(quick.routes('r5'), full.routes('r5'), 'the routes are the same');
t.ok(full.heardAtStart > LINKS * EXTERNALS, 'in a full start, each LSA crosses every link');
t.equal(
  quick.heardAtStart,
  (ROUTERS - 1) * (EXTERNALS + ROUTERS),
  'in a quick one, each router hears it once',
);
// The origin sends to 7 neighbours, and each of those to its 6 others.
t.equal(quick.metrics.lsasReceived, (ROUTERS - 1) ** 2, 'from time zero, every link floods');
