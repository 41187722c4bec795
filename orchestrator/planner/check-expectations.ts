/** An expectation that would fail for want of a figure says nothing about the network. */

import { whyUnmeasurable } from '../model/measurable.js';
import { definitionOf, type MetricName } from '../model/metrics.js';
import type { Expectation, Plan } from '../model/plan.js';
import type { Problems } from '../schema/problems.js';

const expectsNull = ({ equals, min, max }: Expectation): boolean =>
  equals === null && min === undefined && max === undefined;

function endsAtTimeZero({ events, durationMs, routers }: Plan): boolean {
  const unlimited = routers.every(({ limits }) => limits.cpu === null && limits.processing === null);
  return events.length === 0 && durationMs === null && unlimited;
}

export function checkMeasurable(plan: Plan, problems: Problems): void {
  for (const expectation of plan.expectations.filter((each) => !expectsNull(each))) {
    const metric = expectation.metric as MetricName;
    const path = ['expect', metric];
    const unflooded = definitionOf(metric).needsFlooding && plan.actions.length === 0;
    const cause =
      whyUnmeasurable(metric, plan) ??
      (metric === 'coldStartSeconds' && plan.coldStart === 'skip' ? '"coldStart" is "skip"' : null) ??
      (unflooded && endsAtTimeZero(plan) ? 'with no event and no "duration", no LSA is flooded' : null);
    if (cause !== null) {
      const remedy = 'Leave this expectation out, or expect null.';
      problems.error(path, `this cannot be measured, and would be null: ${cause}. ${remedy}`, true);
    } else if (unflooded) {
      problems.warn(
        path,
        `no event floods an LSA, so "${metric}" is null unless routers flood one by themselves.`,
      );
    }
  }
}
