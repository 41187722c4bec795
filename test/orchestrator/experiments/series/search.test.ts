import fc from 'fast-check';
import t from 'tap';
import { hopelessRule } from '../../../../orchestrator/experiments/series/hopeless.js';
import { Range } from '../../../../orchestrator/experiments/series/range.js';
import { Searcher } from '../../../../orchestrator/experiments/series/search.js';
import { estimate } from '../../../../orchestrator/experiments/series/statistics.js';

function search(spec, outcomeAt, earlyStop = 'confirmed', checks = 1) {
  const range = new Range({ path: 'x', ...spec });
  const searcher = new Searcher(range, earlyStop, checks);
  const tried = [];
  for (let probe; (probe = searcher.next());) {
    if (tried.push(range.written(probe.index)) > 200) throw new Error('The search does not end');
    searcher.record(probe.index, outcomeAt(range.value(probe.index), probe.mayStopEarly));
  }
  return { ...searcher.conclusion(), tried, ruleWasWrong: searcher.ruleWasWrong };
}
const upTo = (limit) => (value) => (value <= limit ? 'survived' : 'failed');

t.test('every threshold from 100 to 1,000 is found to 2% in 11 runs or fewer', async (t) => {
  // Halving ln(10) until it is below ln(1.02) takes 7 runs; 2 are checks, and 1 may be an end, or rounding.
  const wrong = Array.from({ length: 900 }, (_, index) => 100 + index).filter((limit) => {
    const { survived, failed, tried, monotonic } = search({ from: 100, to: 1000 }, upTo(limit));
    return !(
      survived <= limit &&
      limit < failed &&
      failed <= 1.02 * survived &&
      tried.length <= 11 &&
      monotonic
    );
  });
  t.same(wrong, []);
});

t.test('steps, units and a range that runs downward', async (t) => {
  t.match(search({ from: 0, to: 1e6, step: 1 }, upTo(4321)), { survived: 4321, failed: 4322 });
  t.match(search({ from: '500ms', to: '10s', step: '500ms' }, upTo(2750)), { survived: 2500, failed: 3000 });
  const loss = search({ from: 0, to: '50%' }, upTo(12.5));
  t.ok(loss.survived <= 12.5 && loss.survived > 12.5 / 1.02);
  t.ok(loss.tried.every((text) => /^\d+(\.\d\d?)?%$/.test(text)));
  const cpu = search({ from: 1, to: 0.01 }, (value) => (value >= 0.2 ? 'survived' : 'failed'));
  t.ok(cpu.failed < 0.2 && cpu.survived >= 0.2 && cpu.survived <= 0.204);
  t.throws(() => new Range({ path: 'x', from: '1s', to: '5%' }), /in one unit/);
  t.throws(() => new Range({ path: 'x', from: 5, to: 5 }), /the same/);
  t.throws(() => new Range({ path: 'x', from: 1, to: 5, step: 0 }), /step is too small/);
  t.throws(() => new Range({ path: 'x', from: 'few', to: 5 }), /"few" is not a number/);
});

t.test('a range that holds no threshold is told in 5 runs', async (t) => {
  const range = { from: 100, to: 100_000 };
  t.match(search(range, upTo(1e9)), { outcome: 'all-survive', failed: null, tried: { length: 5 } });
  t.match(search(range, upTo(99)), { outcome: 'none-survive', survived: null, tried: { length: 5 } });
  const backward = search(range, (value) => (value > 50_000 ? 'survived' : 'failed'));
  t.match(backward, { outcome: 'none-survive', monotonic: false });
});

t.test('a failure below what seemed the threshold lowers it, and is reported', async (t) => {
  const gap = (value) => (value > 500 || (value > 440 && value < 460) ? 'failed' : 'survived');
  const found = search({ from: 100, to: 1000 }, gap);
  t.match(found, { outcome: 'found', monotonic: false });
  t.ok(found.survived <= 440 && found.survived >= 432);
});

t.test('the threshold does not rest on the early-stop rule, however wrong that is', async (t) => {
  const check = fc.property(
    fc.integer({ min: 100, max: 999 }),
    fc.integer({ min: 50, max: 999 }),
    (limit, fooled) => {
      const { survived, failed } = search({ from: 100, to: 1000 }, (value, mayStopEarly) =>
        mayStopEarly && value > fooled ? 'hopeless' : upTo(limit)(value),
      );
      return survived <= limit && limit < failed;
    },
  );
  t.doesNotThrow(() => fc.assert(check, { seed: 1, numRuns: 500 }));
  const trusting = search(
    { from: 100, to: 1000 },
    (value) => (value > 300 ? 'hopeless' : 'survived'),
    'trusted',
  );
  t.equal(new Set(trusting.tried).size, trusting.tried.length, 'trusted repeats no run');
});

function stopsAt(rowAt) {
  const rule = hopelessRule(10, 30);
  const steady = {
    dispersion: 500,
    adjacenciesExpected: 100,
    adjacenciesUp: 60,
    queuedPackets: 900,
    unacknowledged: 0,
  };
  for (let seconds = 0; seconds <= 2000; seconds++)
    if (rule({ seconds, ...steady, adjacencyLosses: seconds, ...rowAt(seconds) })) return seconds;
  return null;
}

t.test('the early-stop rule', async (t) => {
  t.equal(
    stopsAt(() => ({})),
    130,
    'ends a standing collapse four windows after the last action',
  );
  t.equal(
    stopsAt((seconds) => ({ dispersion: seconds })),
    130,
    'and a growing one',
  );
  t.equal(
    stopsAt((seconds) => ({ dispersion: 1e6 - seconds })),
    null,
    'but not a recovery that will take 11 days',
  );
  t.equal(
    stopsAt((seconds) => ({ adjacenciesExpected: 1e4, adjacenciesUp: seconds })),
    null,
    'of any kind',
  );
  t.equal(
    stopsAt((seconds) => ({ dispersion: seconds, unacknowledged: 1e4 - seconds })),
    null,
  );
  t.equal(
    stopsAt((seconds) => ({ dispersion: 1e4 - Math.abs(seconds - 80) })),
    null,
    'nor one that began late',
  );
  t.equal(
    stopsAt(() => ({ adjacencyLosses: 40 })),
    null,
    'nor a network that holds its adjacencies',
  );
});

t.test('the interval of a median', async (t) => {
  const count = (size) => Array.from({ length: size }, (_, index) => size - index);
  // From the binomial distribution: 1 - 2 × 1/32; 1 - 2 × 11/1024; and the textbook 40th to 61st of 100.
  t.same(estimate(count(5)), { median: 3, low: 1, high: 5, confidence: 0.9375 });
  t.same(estimate(count(10)), { median: 5.5, low: 2, high: 9, confidence: 0.9785 });
  t.same(estimate(count(100)), { median: 50.5, low: 40, high: 61, confidence: 0.9648 });
  t.match(estimate(count(10_000)), { low: 4902, high: 5099 });
  t.same(estimate([Infinity, 7, 3]), { median: 7, low: 3, high: null, confidence: 0.75 });
  t.equal(estimate([Infinity, Infinity, 3]).median, null);
});
