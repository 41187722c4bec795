import fc from 'fast-check';
import t from 'tap';
import { DelayHistogram } from '../../../orchestrator/metrics/delay-histogram.js';
import { checkExpectations } from '../../../orchestrator/metrics/expectations.js';
import { NO_METRICS } from '../../../orchestrator/metrics/metric-reader.js';
import { Gauge } from '../../../orchestrator/metrics/gauge.js';
import { RowMerge } from '../../../orchestrator/metrics/row-merge.js';

t.test('a level keeps its peak, its area and its longest stretch, but not what lasted no time', async (t) => {
  const level = new Gauge();
  for (const [atMs, change] of [
    [10, 2],
    [30, 100],
    [30, -99],
    [40, -3],
    [100, 1],
    [120, -1],
  ])
    level.add(atMs, change);
  t.match(level, { value: 0, peak: 3, areaMs: 2 * 20 + 3 * 10 + 20, longestMs: 30 });
});

t.test('quantiles of delay are within half a percent of the exact ones', async (t) => {
  t.equal(new DelayHistogram().quantileMs(0.5), null);
  const delay = fc.double({ min: 0.01, max: 1e7, noNaN: true });
  const property = fc.property(fc.array(delay, { minLength: 1, maxLength: 300 }), (values) => {
    const delays = new DelayHistogram();
    for (const value of values) delays.add(value);
    values.sort((a, b) => a - b);
    const near = (share) =>
      Math.abs(delays.quantileMs(share) / values[Math.ceil(share * values.length) - 1] - 1) <= 0.005;
    return near(0.5) && near(0.99) && delays.longestMs === values.at(-1);
  });
  t.doesNotThrow(() => fc.assert(property, { seed: 1 }));
});

t.test('rows of several routers come out in order of time, and none before it is due', async (t) => {
  const seen = [];
  const merge = new RowMerge(2, 2, (router, { cells }, row) =>
    seen.push(`${router}@${cells[row]}:${cells[row + 1]}`),
  );
  merge.add(1, { cells: [1, 10, 3, 11] });
  merge.add(0, { cells: [2, 20, 3, 21] });
  merge.add(0, { cells: [3, 22, 5, 23] });
  merge.drain(5);
  t.same(seen, ['1@1:10', '0@2:20', '0@3:21', '0@3:22', '1@3:11']);
  merge.drain(6);
  t.same(seen.slice(5), ['0@5:23']);
});

t.test('bounds are inclusive, and null meets none', async (t) => {
  const metrics = { ...NO_METRICS, retransmissions: 5 };
  const holds = (expectation) => checkExpectations([expectation], metrics)[0].held;
  t.ok(holds({ metric: 'retransmissions', min: 5, max: 5 }));
  t.notOk(holds({ metric: 'retransmissions', max: 4 }));
  t.notOk(holds({ metric: 'retransmissions', min: 6 }));
  t.notOk(holds({ metric: 'convergenceSeconds', max: 30 }));
  t.notOk(holds({ metric: 'adjacencyLosses', equals: 0 }));
  t.ok(holds({ metric: 'convergenceSeconds', equals: null }));
  t.ok(holds({ metric: 'converged', equals: false }));
});
