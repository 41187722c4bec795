import { InputError } from '../errors.js';
import { formatCount, LIMITS } from '../schema/limits.js';
import { setChild } from '../schema/raw.js';

/** A deep copy, as JSON would give it, checked against the limits. A cycle fails the limit on nesting. */
export function plainCopy(data: unknown, origin: string): unknown {
  let values = 0;
  const copy = (value: unknown, depth: number): unknown => {
    if (++values > LIMITS.values)
      throw new InputError(
        `${origin}: there are more than ${formatCount(LIMITS.values)} values, which is the limit.`,
      );
    if (typeof value !== 'object' || value === null) return value ?? null;
    if (depth >= LIMITS.nesting)
      throw new InputError(`${origin}: it is nested more than ${LIMITS.nesting} deep, which is the limit.`);
    if (Array.isArray(value)) return Array.from(value, (each) => copy(each, depth + 1));
    const result = {};
    for (const [key, child] of Object.entries(value))
      if (child !== undefined) setChild(result, key, copy(child, depth + 1));
    return result;
  };
  return copy(data, 0);
}
