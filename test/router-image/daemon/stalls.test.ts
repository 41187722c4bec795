import t from 'tap';
import { loadScenarioObject } from '../../../orchestrator/planner/load.js';
import { stallLimitMs, StallMeter } from '../../../router-image/daemon/stalls.js';

/** One turn, which begins at 10 s. */
function stallsOf({ tookMs, sleptMs = 0, ...state }) {
  const meter = new StallMeter();
  meter.beginTurn(10_000, 700);
  Object.assign(meter, state).endTurn(10_000 + tookMs, 700 + sleptMs);
  return meter.take();
}

t.test('the limit is a quarter of the shortest dead interval, and a second at most', async (t) => {
  const limitOf = (ospf) =>
    stallLimitMs(
      loadScenarioObject({ topology: { generate: 'ring', routers: 3 }, defaults: { router: { ospf } } }).plan
        .routers[0].config,
    );
  t.equal(limitOf({ helloInterval: '10s', deadInterval: '40s' }), 1000);
  t.equal(limitOf({ helloInterval: '250ms', deadInterval: '1s' }), 250);
});

t.test('a compiler pause of 20 ms is a stall at a cpu of 0.005, and not at 0.05', async (t) => {
  t.same(stallsOf({ cpu: 0.005, tookMs: 4000, items: 40 }), [
    { atMs: 10_000, lengthMs: 4000, limitMs: 1000, cpu: 0.005 },
  ]);
  t.same(stallsOf({ cpu: 0.05, tookMs: 400, items: 40 }), []);
});

t.test('reading 4,000 packets under a cpu limit is work', async (t) => {
  t.same(stallsOf({ cpu: 0.005, tookMs: 4000, items: 4000 }), []);
  t.equal(
    stallsOf({ cpu: null, tookMs: 4000, items: 4000 }).length,
    1,
    'but explains no seconds without one',
  );
});

t.test('a sleep is no stall, and its overrun is', async (t) => {
  t.same(stallsOf({ tookMs: 30_000, sleptMs: 29_999 }), []);
  t.match(stallsOf({ tookMs: 30_000, sleptMs: 27_000 }), [{ atMs: 37_000, lengthMs: 3000 }]);
});

t.test("one turn's work excuses nothing in the next, and a stall is told once", async (t) => {
  const meter = Object.assign(new StallMeter(), { cpu: 0.005, items: 4000 });
  meter.endTurn(4000, 0);
  meter.endTurn(8000, 0);
  t.same([meter.take().map(({ atMs }) => atMs), meter.take()], [[4000], []]);
});
