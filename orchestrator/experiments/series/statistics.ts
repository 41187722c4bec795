import type { Estimate } from '../../model/series.js';

const WANTED_CONFIDENCE = 0.95;

/**
 * The interval is a pair of order statistics, which assumes no distribution: the narrowest with 95%
 * confidence, or for fewer than six samples their whole range. A sample that is known only to lie beyond
 * all measure is infinite, and takes its place in the order.
 */
export function estimate(samples: readonly number[]): Estimate {
  const count = samples.length;
  if (count === 0) return { median: null, low: null, high: null, confidence: 0 };
  const sorted = samples.toSorted((a, b) => Number(a > b) - Number(a < b));
  // The chance that exactly `trimmed` samples lie below the median, as a logarithm so as not to underflow.
  let [trimmed, logChance, tail] = [0, -count * Math.LN2, 2 ** -count];
  for (;;) {
    logChance += Math.log((count - trimmed) / (trimmed + 1));
    if (1 - 2 * (tail + Math.exp(logChance)) < WANTED_CONFIDENCE) break;
    tail += Math.exp(logChance);
    trimmed++;
  }
  const finite = (value: number): number | null =>
    Number.isFinite(value) ? Number(value.toPrecision(14)) : null;
  return {
    median: finite((sorted[(count - 1) >> 1] + sorted[count >> 1]) / 2),
    low: finite(sorted[trimmed]),
    high: finite(sorted[count - 1 - trimmed]),
    confidence: Number((1 - 2 * tail).toFixed(4)),
  };
}
