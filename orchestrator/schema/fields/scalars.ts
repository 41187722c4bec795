import { formatCount, LIMITS } from '../limits.js';
import { listed } from '../wording.js';
import { EXPECTED, Field, type Schema } from './field.js';

function unconverted<T>(schema: Schema, expected: string): Field<T> {
  return new Field({ ...schema, [EXPECTED]: expected }, (raw) => raw as T);
}

export function integer(minimum: number, maximum: number): Field<number> {
  const expected = `a whole number from ${formatCount(minimum)} to ${formatCount(maximum)}`;
  return unconverted({ minimum, maximum, type: 'integer' }, expected);
}

export function number(minimum: number, maximum: number): Field<number> {
  return unconverted(
    { minimum, maximum, type: 'number' },
    `a number from ${minimum} to ${formatCount(maximum)}`,
  );
}

export const flag: Field<boolean> = unconverted({ type: 'boolean' }, 'true or false');

export const nothing: Field<null> = unconverted({ type: 'null' }, 'null');

export function text(maxLength: number): Field<string> {
  return unconverted(
    { minLength: 1, maxLength, type: 'string' },
    `text of 1 to ${formatCount(maxLength)} characters`,
  );
}

/** Control characters would break a line of a log, and act on a terminal. */
export function label(maxLength: number = LIMITS.nameLength): Field<string> {
  return text(maxLength)
    .with({ pattern: '^[^\\u0000-\\u001f\\u007f-\\u009f]*$' })
    .expecting(`a name of 1 to ${maxLength} characters, in quotes and on one line`)
    .map((name) => name.normalize());
}

export function choice<const T extends string | number>(values: readonly T[]): Field<T> {
  const type = typeof values[0] === 'number' ? 'integer' : 'string';
  const expected = listed(
    values.map((value) => JSON.stringify(value)),
    Infinity,
    'or',
  );
  return unconverted({ type, enum: values }, expected);
}

/** Text that `parse` accepts. The pattern is the part of that which an editor can check. */
export function parsed<T>(pattern: string, expected: string, parse: (text: string) => T | null): Field<T> {
  const check = (raw: unknown): boolean => typeof raw !== 'string' || parse(raw) !== null;
  return new Field(
    { pattern, maxLength: 64, type: 'string', check, [EXPECTED]: expected },
    (raw) => parse(raw as string) as T,
  );
}
