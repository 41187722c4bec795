/** Steps through JSON of which nothing is known for sure. */

import { isRawObject, type RawObject } from '../../schema/raw.js';

const DEEPEST = 16;

/** The value at a path of keys, each of which may have a YANG module's name before it. */
export function at(value: unknown, ...keys: string[]): unknown {
  for (const key of keys) {
    if (!isRawObject(value)) return undefined;
    const found = Object.hasOwn(value, key)
      ? key
      : Object.keys(value).find((each) => each.endsWith(`:${key}`));
    value = found === undefined ? undefined : value[found];
  }
  return value;
}

/** The entries of a list, or the values of an object that stands for one. */
export const entriesOf = (value: unknown): unknown[] =>
  Array.isArray(value) ? value : isRawObject(value) ? Object.values(value) : [];

/** The outermost objects that pass the test, however the tool that fetched them has wrapped them. */
export function objectsIn(
  value: unknown,
  test: (object: RawObject) => boolean,
  depth = DEEPEST,
): RawObject[] {
  if (isRawObject(value) && test(value)) return [value];
  return depth === 0 ? [] : entriesOf(value).flatMap((each) => objectsIn(each, test, depth - 1));
}

export const wordsOf = (value: unknown): string =>
  [value]
    .flat()
    .filter((each) => typeof each === 'string' || typeof each === 'number')
    .join(' ');
