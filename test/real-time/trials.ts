/**
 * Bursts that show jitter and reordering, with what arithmetic expects of them. Netem, the relay and `sim` all
 * get the same ones. An arrival is a packet's `number` in its burst, and the `ms` that it took.
 */

const MOST_TRIES = 8;

const near = (expected, margin) => [expected - margin, expected + margin];
/** Five standard deviations of the share of `count` packets that each have this chance. */
const shareNear = (chance, count) => near(chance, 5 * Math.sqrt((chance * (1 - chance)) / count));
const shareWithin = (limitMs) => (arrivals) =>
  arrivals.filter(({ ms }) => ms < limitMs).length / arrivals.length;
const longestMs = (arrivals) => Math.max(...arrivals.map(({ ms }) => ms));

/** For each packet, how many that were sent before it arrive after it. */
const overtaken = (arrivals) =>
  arrivals.map(({ number }, at) => arrivals.slice(at).filter((later) => later.number < number).length);
const overtakers = (arrivals) => overtaken(arrivals).filter((count) => count > 0).length;

/** Delays are even from `delayMs - jitterMs` to `delayMs + jitterMs`, and those below zero are zero. */
function jitterTrial(name, delayMs, jitterMs, marksMs) {
  const count = 500;
  const figures = marksMs.map((markMs) => {
    const chance = (markMs - (delayMs - jitterMs)) / (2 * jitterMs);
    return [`share within ${markMs} ms`, [shareWithin(markMs), ...shareNear(chance, count)]];
  });
  // The chance that none of 500 falls in the last twentieth of the range is 7e-12.
  const longest = [longestMs, ...near(delayMs + jitterMs, jitterMs / 10)];
  return {
    name,
    impairment: { delayMs, jitterMs },
    count,
    bytes: 64,
    figures: { ...Object.fromEntries(figures), 'longest ms': longest },
  };
}

export const LONG_JITTER = jitterTrial('jitter of 12 s', 0, 12_000, [1000, 6000]);

/** Each figure is how it is read from the arrivals, and its least and greatest value. */
export const TRIALS = [
  jitterTrial('1 s with jitter of 0.5 s', 1000, 500, [750, 1000, 1250]),
  jitterTrial('0.5 s with jitter of 1.5 s', 500, 1500, [200, 500, 1250]),
  jitterTrial('3 s with jitter of 3 s', 3000, 3000, [600, 3000, 5400]),
  LONG_JITTER,
  {
    name: '1 s with 25% reordered',
    impairment: { delayMs: 1000, reorder: 0.25 },
    count: 500,
    bytes: 64,
    figures: { 'share that skips the delay': [shareWithin(999), ...shareNear(0.25, 500)] },
  },
  {
    name: '110 ms with 50% reordered, at 20 ms a frame',
    impairment: { delayMs: 110, reorder: 0.5, bitsPerSecond: 400_000 },
    count: 100,
    bytes: 1000,
    figures: {
      // A token bucket lets the first frame and a half go at once, and so one more can be passed.
      'most overtaken by one': [(arrivals) => Math.max(...overtaken(arrivals)), 1, 6],
      // A reordered packet overtakes unless the five before it were reordered too: 100 × 0.5 × 31/32.
      overtakers: [overtakers, ...near(48, 25)],
      // From 2,000 ms if the last few skip the delay, to 2,110 ms. Less the time that it takes to send them.
      'longest ms': [longestMs, 1800, 2200],
    },
  },
  {
    name: '200 ms with jitter of 40 ms, at 200 ms a frame',
    impairment: { delayMs: 200, jitterMs: 40, bitsPerSecond: 40_000 },
    count: 10,
    bytes: 1000,
    // Frames leave the queue further apart than jitter can make up.
    figures: { overtakers: [overtakers, 0, 0] },
  },
];

const rangesOf = ({ figures, count }) =>
  Object.entries({ arrivals: [(arrivals) => arrivals.length, count, count], ...figures });

/** A busy host can spoil any one burst, so it is sent again until its figures fall where they should. */
export async function runTrial(trial, burst, mostTries = MOST_TRIES) {
  for (let tries = 1; ; tries++) {
    const arrivals = await burst();
    const values = Object.fromEntries(rangesOf(trial).map(([name, [read]]) => [name, read(arrivals)]));
    const sound = rangesOf(trial).every(
      ([name, [, low, high]]) => values[name] >= low && values[name] <= high,
    );
    if (sound || tries === mostTries) return { ...values, tries };
  }
}

export function judgeTrials(t, results) {
  for (const trial of TRIALS) {
    for (const [name, [, low, high]] of rangesOf(trial)) {
      const value = results[trial.name][name];
      const range = [low, high].map((bound) => Number(bound.toFixed(3))).join(' to ');
      t.ok(value >= low && value <= high, `${trial.name}: ${name} ${value}, in ${range}`);
    }
  }
}
