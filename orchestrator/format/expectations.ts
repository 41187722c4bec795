import type { MetricDefinition } from '../model/metric-definition.js';
import { METRICS } from '../model/metrics.js';
import { either, object } from '../schema/fields/composites.js';
import type { Field } from '../schema/fields/field.js';
import { flag, nothing, number } from '../schema/fields/scalars.js';
import type { Expectation } from '../model/plan.js';
import { filterKeys, isRawObject } from '../schema/raw.js';

type Bounds = Omit<Expectation, 'metric'>;

const amount = number(0, Number.MAX_SAFE_INTEGER).expecting(
  "a plain number, 0 or more, in the metric's own unit",
);
const exactly = (equals: boolean | number | null): Bounds => ({ equals });

function canHold(raw: unknown): true | string {
  if (!isRawObject(raw)) return true;
  const { min, max } = raw;
  if (typeof min === 'number' && typeof max === 'number' && min > max) {
    return `"min" (${min}) is above "max" (${max}), so this could never hold.`;
  }
  return Object.keys(raw).length > 0 || 'this expects nothing. Give "min", "max" or "equals".';
}

const bounds: Field<Bounds> = either(
  amount.map(exactly),
  nothing.map(exactly),
  object({
    min: amount.optional().help('The least that passes.'),
    max: amount.optional().help('The most that passes.'),
    equals: either(amount, nothing).optional().help('The only value that passes.'),
  })
    .with({ check: canHold })
    .map((given) => filterKeys(given, (_, value) => value !== undefined)),
)
  .expecting('a number, null, or bounds such as { "max": 30 }')
  .named('bounds');

/** A share of 99.9 is a percentage by mistake, and would fail or hold whatever happened. */
function isShare(raw: unknown): true | string {
  const tooLarge = (isRawObject(raw) ? Object.values(raw) : [raw]).find(
    (each) => typeof each === 'number' && each > 1,
  );
  return tooLarge === undefined || 'this is a share from 0 to 1. For 99.9%, write 0.999.';
}

const FIELDS: Partial<Record<MetricDefinition['kind'], Field<Bounds>>> = {
  boolean: flag.map(exactly),
  share: bounds.with({ check: isShare }),
};

export const expectations: Field<Expectation[]> = object(
  Object.fromEntries(
    Object.entries(METRICS).map(([name, { kind, description }]) => [
      name,
      (FIELDS[kind] ?? bounds).optional().help(description),
    ]),
  ),
).map((given) =>
  Object.entries(given).flatMap(([metric, wanted]) => (wanted ? [{ metric, ...wanted }] : [])),
);
