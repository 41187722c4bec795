import type { Expectation } from '../model/plan.js';
import type { MetricName, Metrics } from '../model/metrics.js';
import type { ExpectationResult } from '../model/result.js';

/** A metric that is null meets no bound. */
export function checkExpectations(
  expectations: readonly Expectation[],
  metrics: Metrics,
): ExpectationResult[] {
  return expectations.map((expectation) => {
    const { metric, equals, min, max } = expectation;
    const actual = metrics[metric as MetricName];
    const bounded = min !== undefined || max !== undefined;
    const within = typeof actual === 'number' && actual >= (min ?? -Infinity) && actual <= (max ?? Infinity);
    return {
      ...expectation,
      actual,
      held: (equals === undefined || actual === equals) && (!bounded || within),
    };
  });
}

/** Such as "at most 30". */
export function describeExpectation({ equals, min, max }: Expectation): string {
  const parts = [
    equals !== undefined && `${equals}`,
    min !== undefined && `at least ${min}`,
    max !== undefined && `at most ${max}`,
  ];
  return parts.filter(Boolean).join(' and ');
}
