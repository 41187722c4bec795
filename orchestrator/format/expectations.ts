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

export const expectations: Field<Expectation[]> = object(
  Object.fromEntries(
    Object.entries(METRICS).map(([name, { kind, description }]) => [
      name,
      (kind === 'boolean' ? flag.map(exactly) : bounds).optional().help(description),
    ]),
  ),
).map((given) =>
  Object.entries(given).flatMap(([metric, wanted]) => (wanted ? [{ metric, ...wanted }] : [])),
);
