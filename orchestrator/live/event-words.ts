import { InputError } from '../errors.js';
import { parseJson } from '../files/json.js';
import { applySet } from '../planner/sets.js';
import type { RawObject } from '../schema/raw.js';

const LISTS = ['routers', 'links', 'prefixes'];

/** An event as JSON, or as its type and `key=value` words, in which a list needs only commas. */
export function eventOf(first: string, words: string[]): unknown {
  const event = first.trimStart().startsWith('{')
    ? (parseJson(first, 'the event').data as RawObject)
    : { type: first };
  for (const word of words) {
    const [, key, value] = /^([^=]+)=(.*)$/s.exec(word) ?? [];
    if (key === undefined)
      throw new InputError('After its type, an event takes key=value words, such as links=r1-r2 for=10s.');
    const plainList =
      LISTS.includes(key) &&
      value !== 'all' &&
      !/^\s*[[{]/.test(value) &&
      (key !== 'prefixes' || value.includes('/'));
    applySet(event, plainList ? `${key}=${JSON.stringify(value.split(','))}` : word);
  }
  return event;
}
