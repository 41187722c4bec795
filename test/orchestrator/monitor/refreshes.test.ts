import fc from 'fast-check';
import t from 'tap';
import { kuiper } from '../../../orchestrator/monitor/analysis/synchronization.js';
import { analyze, external, hello, ip, story } from '../../support/captures.js';

const DAY = 86_400;
const uniform = (count, seed) =>
  fc.sample(fc.noBias(fc.nat(999_999)), { numRuns: count, seed }).map((draw) => draw / 1e6);

/** A router's LSAs, each with its offset, refreshed at the ends of the given gaps. */
function refreshing(router, firstSeconds, gapAt, offsets, seconds = 2 * DAY) {
  const steps = [];
  for (let at = firstSeconds, n = 2; at < seconds - 1800; at += gapAt(n++)) {
    offsets.forEach((offset, index) =>
      steps.push([at + offset, [external(ip('20.0.0.0') + 256 * index, router, { n })]]),
    );
  }
  return steps;
}

t.test('each strategy is told from the others, and its peak is the inverse of its period', async (t) => {
  const jitter = uniform(4000, 2);
  const steps = uniform(40, 1).flatMap((phase, index) => {
    const [gapAt, offsets] = [
      [() => 1800, [0, 0, 0]],
      [(n) => 1900 + 200 * jitter[100 * index + n], [0, 0, 0]],
      [() => 1800, [0, 300, 700]],
      [() => 1500, [0]],
    ][index % 4];
    return refreshing(index + 1, 1800 * phase, gapAt, offsets);
  });
  const { routers, refresh } = await analyze(story(steps));
  const strategies = ['sweep', 'group', 'per-lsa', 'steady'];
  t.same(
    routers.map((router) => router.refresh.strategy),
    routers.map((_, index) => strategies[index % 4]),
  );
  [2, 1.8, 2, 2.4].forEach((expected, index) => {
    const { strategy, peakCyclesPerHour } = refresh.spectra[index];
    t.ok(
      strategy === strategies[index] && Math.abs(peakCyclesPerHour - expected) < 0.01,
      `${strategy}: ${peakCyclesPerHour}`,
    );
  });
  t.equal(refresh.synchronization.synchronized, false);
});

t.test(
  'routers that refresh within the same minute are synchronised, and so are two such camps',
  async (t) => {
    for (const camps of [1, 2]) {
      const steps = uniform(30, 3).flatMap((draw, index) =>
        refreshing(index + 1, 60 * draw + 900 * (index % camps), () => 1800, [0], DAY / 4),
      );
      t.equal((await analyze(story(steps))).refresh.synchronization.synchronized, true);
    }
  },
);

t.test("Kuiper's p-values are uniform for independent phases", async (t) => {
  const draws = uniform(2000 * 30, 4);
  const pValues = Array.from(
    { length: 2000 },
    (_, trial) => kuiper(draws.slice(30 * trial, 30 * trial + 30)).pValue,
  );
  for (const level of [0.01, 0.1, 0.5]) {
    const share = pValues.filter((p) => p < level).length / 2000;
    t.ok(
      Math.abs(share - level) < 4 * Math.sqrt((level * (1 - level)) / 2000),
      `${share} fall below ${level}`,
    );
  }
});

t.test('the database predicts two refreshes an hour for each LSA', async (t) => {
  const steps = refreshing(1, 10, () => 1800, [0, 600, 1200], DAY);
  const [long] = (await analyze(story(steps))).refresh.predictions;
  t.match(long, { from: 'database', lsas: 3, predictedPerHour: 6 });
  t.ok(Math.abs(long.countedPerHour - 6) < 1 / long.hours, `counted ${long.countedPerHour}`);
  const short = await analyze(story([...steps.slice(0, 5), [3000, hello()]]));
  t.match(short.refresh, {
    predictions: [{ countedPerHour: null }],
    spectra: { length: 0 },
    synchronization: null,
  });
  t.equal(short.routers[0].refresh.strategy, 'unknown');
});
