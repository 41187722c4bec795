import { areaId } from '../schema/fields/addresses.js';
import { either, list, object } from '../schema/fields/composites.js';
import type { Field, ValueOf } from '../schema/fields/field.js';
import { percentage } from '../schema/fields/quantities.js';
import { integer, label } from '../schema/fields/scalars.js';
import { LIMITS } from '../schema/limits.js';
import { isRawObject } from '../schema/raw.js';

/** Long enough for a link's default name, which joins those of two routers. */
export const linkName = label(2 * LIMITS.nameLength + 10);

const size = either(
  integer(1, LIMITS.links).map((count) => ({ count })),
  percentage.map((share) => ({ share })),
);

function isOneRule(raw: unknown): true | string {
  if (!isRawObject(raw)) return true;
  const rules = ['random', 'busiest', 'near'].filter((key) => key in raw);
  if (rules.length > 1) return `"${rules[0]}" and "${rules[1]}" cannot be used together. Keep one.`;
  if ('near' in raw && !('count' in raw)) return '"near" needs a "count", such as 5.';
  if ('count' in raw && !('near' in raw))
    return '"count" goes with "near". For any few, write { "random": 3 }.';
  return Object.keys(raw).length > 0 || 'this selects nothing. Give "random", "area", "busiest" or "near".';
}

const rule = object({
  random: size.optional().help('This many, or this share, drawn from the seed.'),
  busiest: size.optional().help('The routers with the most links, or the links whose routers have the most.'),
  near: label().optional().help('Those fewest hops from this router, itself included.'),
  count: size.optional().help('How many, with "near".'),
  area: areaId.optional().help('Those in this area. With another key, it narrows the choice.'),
}).with({ check: isOneRule });

export type SelectionRule = ValueOf<typeof rule>;
export type SelectionSize = ValueOf<typeof size>;
export type Selection = string | string[] | SelectionRule;

export const selection: Field<Selection> = either(
  linkName,
  list(linkName, 1, LIMITS.links).expecting('a list of at least one name or glob'),
  rule,
)
  .expecting('a list of names or globs, "all", or an object such as { "random": 3 }')
  .named('selection');
