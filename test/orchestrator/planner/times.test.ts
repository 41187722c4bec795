import t from 'tap';
import { loadScenarioObject } from '../../../orchestrator/planner/load.js';
import { planOf } from '../../support/plans.js';
import { refusalOf } from '../../support/scenario-files.js';
import { simulate } from '../../support/simulate.js';

const MINUTE_MS = 60_000;
const ring = (events, ospf = {}, rest = {}) => ({
  topology: { generate: 'ring', routers: 4 },
  defaults: { router: { ospf } },
  events,
  ...rest,
});
const cut = { at: '1m', type: 'link-down', links: ['r1-r2'] };
const slowRefresh = { at: '1m', type: 'refresh', window: '25m' };

t.test('the default timeout is ten minutes after the last effect', async (t) => {
  const minutes = (...events) => planOf(ring(events)).timeoutMs / MINUTE_MS;
  t.equal(minutes(), 10);
  t.equal(minutes(cut), 1 + 10);
  t.equal(minutes({ ...cut, for: '5m' }), 1 + 5 + 10);
  t.equal(minutes(slowRefresh), 1 + 25 + 10);
  t.equal(minutes(slowRefresh, { ...cut, at: '2m' }), 1 + 25 + 10);
  t.equal(minutes({ at: '20m', type: 'inject-externals', routers: ['r1'], count: 0 }), 20 + 10);
});

t.test('an effect that outlasts its action by over ten minutes is waited for', async (t) => {
  const leak = { type: 'inject-externals', routers: ['r1'], count: 15 };
  const cases = {
    'a refresh': ring([slowRefresh]),
    'a gradual flush': ring([leak, { at: '1m', type: 'router-id-change', routers: ['r1'] }], {
      gradualFlush: { rate: '1/m' },
    }),
    'a silent failure': ring([{ ...cut, silent: true }], { deadInterval: '15m' }),
    'a crash': ring([{ at: '1m', type: 'router-down', routers: ['r1'] }], { deadInterval: '15m' }),
    'a damped link': ring([{ at: '1m', type: 'flap', links: ['r1-r2'] }], {
      flapDamping: { halfLife: '30m', max: '20m' },
    }),
    'a timer that an event sets': ring([
      { type: 'router-change', routers: 'all', ospf: { minLsInterval: '15m' } },
      { at: '1m', type: 'link-change', links: ['r1-r2'], cost: 2 },
      { at: '70s', type: 'link-change', links: ['r1-r2'], cost: 3 },
    ]),
  };
  for (const [name, scenario] of Object.entries(cases)) {
    const { result } = await simulate({ ...scenario, sampleInterval: '5s' });
    t.same([result.endedBy, result.metrics.convergenceSeconds > 600], ['converged', true], name);
  }
});

t.test('a timeout that is set is kept, with a warning if it cuts a refresh short', async (t) => {
  const { plan, warnings } = loadScenarioObject(ring([slowRefresh], {}, { timeout: '5m' }));
  t.equal(plan.timeoutMs, 5 * MINUTE_MS);
  t.same(warnings, ['events[0]: this goes on until 26m, but the "timeout" ends the run at 5m.']);
});

t.test('the sample interval lengthens to keep a long run within ten million samples', async (t) => {
  const interval = (rest) => planOf(ring([cut], {}, rest)).sampleIntervalMs;
  t.same(
    ['28d', '30d', '366d'].map((timeout) => interval({ timeout })),
    [250, 1000, 5000],
  );
  t.match(
    refusalOf(() => interval({ timeout: '30d', sampleInterval: '250ms' })),
    /^sampleInterval: a run of 30d could take over 10,000,000 samples/,
  );
  const { resolved } = loadScenarioObject(ring([cut], {}, { timeout: '30d' }));
  t.equal(planOf(resolved).sampleIntervalMs, 1000);
});
