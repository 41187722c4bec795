import t from 'tap';
import { peerRest } from '../../../orchestrator/experiments/time-zero.js';
import { loadScenarioObject } from '../../../orchestrator/planner/load.js';
import { simulate } from '../../support/simulate.js';

const cutAt = (at, router = {}) => ({
  topology: { generate: 'ring', routers: 12, chords: [5] },
  defaults: { router, link: { delay: '10ms' } },
  events: [{ at, type: 'link-down', links: ['r1-r2'] }],
});

const THROTTLES = {
  'the defaults': {},
  'RFC 8405': { ospf: { spfThrottle: 'rfc8405' } },
  'an LSA throttle': { ospf: { lsaThrottle: true } },
  'a long MinLSArrival': { ospf: { minLsInterval: '20s', minLsArrival: '20s' } },
  'all of congestion control': { profile: 'congestion-control' },
  'a learned flood window': { profile: 'tuned' },
};

for (const [name, router] of Object.entries(THROTTLES)) {
  t.test(`with ${name}, a cut at time zero takes as long as one ten minutes later`, async (t) => {
    const [early, late] = [await simulate(cutAt('0s', router)), await simulate(cutAt('10m', router))];
    // A Hello that is being sent at that moment holds a router up for 49 µs.
    t.ok(Math.abs(early.metrics.convergenceSeconds - late.metrics.convergenceSeconds) < 0.001, 'time', {
      found: [early.metrics.convergenceSeconds, late.metrics.convergenceSeconds],
    });
    for (const metric of ['spfRuns', 'lsasOriginated', 'retransmissions', 'routeChanges'])
      t.equal(early.metrics[metric], late.metrics[metric], metric);
  });
}

t.test('a hold-down that an event starts is kept', async (t) => {
  const { metrics } = await simulate({
    topology: { generate: 'ring', routers: 4 },
    events: ['0s', '1s'].map((at, index) => ({
      at,
      type: 'link-change',
      links: ['r1-r2'],
      cost: 50 + index,
    })),
  });
  t.ok(metrics.convergenceSeconds >= 4 && metrics.convergenceSeconds < 4.2, 'MinLSInterval, less the second');
});

t.test('congestion in the start is over by time zero', async (t) => {
  const touchy = { queue: { low: 8, high: 12 }, hold: '5m' };
  const ospf = { congestionDetection: touchy, congestionSignal: { encoding: 'choke' } };
  const { log, metrics } = await simulate({
    topology: { generate: 'full-mesh', routers: 6 },
    defaults: { router: { externals: 600, ospf } },
    duration: '6m',
  });
  t.same(log, []);
  t.equal(metrics.lsasOriginated, 0, 'the choke LSAs were flushed before');
});

t.test('time zero and the end owe nothing to the sample interval', async (t) => {
  const times = async (sampleInterval) => {
    const { result } = await simulate({ ...cutAt('3s'), sampleInterval });
    return [result.timeZeroSeconds, result.durationSeconds, result.metrics];
  };
  const [fine, coarse] = [await times('10ms'), await times('1h')];
  t.strictSame(fine, coarse);
  t.ok(
    Math.abs(fine[1] - (3 + fine[2].convergenceSeconds + 40)) < 0.001,
    'a dead interval after the last change',
  );
});

t.test('the hold-downs of FRR and BIRD are waited out, for a minute at most', async (t) => {
  const restOf = (at, ospf = {}) => peerRest(loadScenarioObject(cutAt(at, { kind: 'frr', ospf })).plan);
  t.same(restOf('0s'), { quietMs: 10_000, warnings: [] }, 'an SPF run held for 5 s, and the 5 s after it');
  t.same(restOf('4s'), { quietMs: 6000, warnings: [] });
  t.same(restOf('1m'), { quietMs: 0, warnings: [] });
  const slow = restOf('0s', { spfThrottle: { start: '0s', increment: '1s', max: '50s' } });
  t.equal(slow.quietMs, 60_000);
  t.match(slow.warnings, [/Put the first event at 40 s or later/]);
  t.same(peerRest(loadScenarioObject(cutAt('0s')).plan).quietMs, 0, 'our own routers need no wait');
});
