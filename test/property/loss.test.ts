import t from 'tap';
import { bruteForce } from './brute-force-loss.js';
import { drawScenario } from './draw-scenario.js';
import { withTraffic } from './draw-traffic.js';
import { howToRepeat, seeds } from './seeds.js';

/** Results are given to the microsecond. */
const isNear = (a, b) => Math.abs(a - b) <= 1e-4;

const PARTITION = { at: '1s', type: 'partition', routers: { random: 1 }, for: '10s' };

const seen = { outage: 0, isolation: 0, traffic: 0 };
for (const seed of seeds('1-25')) {
  t.test(`seed ${seed}`, async (t) => {
    // Few drawn events part a network, and which seeds have one changes with each new setting.
    const drawn = { ...drawScenario(seed), ...(seed % 8 === 0 && { events: [PARTITION] }) };
    const scenario = { ...withTraffic(drawn), coldStart: seed % 2 ? 'skip' : 'full' };
    const { run, outageSeconds, peakRoutersIsolated, flows } = await bruteForce(scenario);
    const found = run.result.byRouter.map((each) => each.prefixOutageSeconds);
    t.ok(
      found.every((seconds, router) => isNear(seconds, outageSeconds[router])),
      "each router's outage is that of a calculation from scratch",
      { found, wanted: outageSeconds },
    );
    t.equal(run.metrics.peakRoutersIsolated, peakRoutersIsolated, 'and so is the isolation');
    const { byFlow } = run.result;
    t.ok(
      flows.every(
        ({ lostBytes, longestSeconds }, flow) =>
          Math.abs(byFlow[flow].trafficLostBytes - lostBytes) <= 1 &&
          isNear(byFlow[flow].longestTrafficLossSeconds, longestSeconds),
      ),
      "and each flow's loss",
      {
        found: byFlow.map((each) => [each.trafficLostBytes, each.longestTrafficLossSeconds]),
        wanted: flows.map((each) => [each.lostBytes, each.longestSeconds]),
      },
    );
    seen.traffic += run.metrics.trafficLostBytes;
    seen.outage += run.metrics.prefixOutageSeconds;
    seen.isolation += peakRoutersIsolated;
    if (!t.passing()) t.comment(howToRepeat(scenario));
  });
}

t.test(
  'the seeds met every kind of loss',
  { skip: 'STORMLAB_SEEDS' in process.env && 'other seeds' },
  async (t) =>
    t.same(
      Object.keys(seen).filter((kind) => seen[kind] === 0),
      [],
    ),
);
