import { formatCount } from '../limits.js';
import { listed } from '../wording.js';
import { childOf, isRawObject, type RawObject } from '../raw.js';
import { ALTERNATIVE, DEFINITION, EXPECTED, Field, keyOf, VARIANTS } from './field.js';
import type { AnyFields, Schema, ValueOf, ValuesOf } from './field.js';
import { choice, flag, nothing } from './scalars.js';

export function object<F extends AnyFields>(fields: F): Field<ValuesOf<F>> {
  const rows = Object.entries(fields).map(([name, field]) => ({ name, key: keyOf(name), field }));
  const properties = Object.fromEntries(rows.map(({ key, field }) => [key, field.schema]));
  const required = rows.flatMap(({ key, field }) => (field.required ? key : []));
  const keys = listed(
    rows.map(({ key }) => `"${key}"`),
    4,
  );
  return new Field(
    {
      additionalProperties: false,
      type: 'object',
      ...(required.length > 0 && { required }),
      properties,
      [EXPECTED]: `an object with ${keys}`,
    },
    (raw) => {
      const values: RawObject = {};
      for (const { name, key, field } of rows) values[name] = field.read((raw as RawObject)[key]);
      return values as ValuesOf<F>;
    },
    (raw) => {
      const filled: RawObject = {};
      for (const { key, field } of rows) {
        const value = field.fill((raw as RawObject)[key]);
        if (value !== undefined) filled[key] = value;
      }
      return filled;
    },
  );
}

/** For a layer of settings: checked like `field`, but read only once it has been merged with the others. */
export function unread<T = RawObject>(field: Field<unknown>): Field<T> {
  return new Field(field.schema, (raw) => raw as T, undefined, field.required);
}

/** The same keys for a layer that leaves alone what it does not mention. */
export function withoutDefaults(fields: AnyFields): Record<string, Field<unknown>> {
  return Object.fromEntries(
    Object.entries(fields).map(([name, { schema }]) => [
      name,
      new Field({ ...schema, default: undefined }, (raw) => raw).optional(),
    ]),
  );
}

export function list<T>(item: Field<T>, minItems: number, maxItems: number): Field<T[]> {
  const size = minItems === maxItems ? `${minItems}` : `${minItems} to ${formatCount(maxItems)}`;
  return new Field(
    { minItems, maxItems, type: 'array', items: item.schema, [EXPECTED]: `a list of ${size} entries` },
    (raw) => (raw as unknown[]).map((each) => item.read(each)),
    (raw) => (raw as unknown[]).map((each) => item.fill(each)),
  );
}

/** An object whose keys are the user's. */
export function dictionary(value: Field<unknown>, expected: string): Field<RawObject> {
  const schema = { type: 'object', additionalProperties: value.schema };
  return new Field({ ...schema, [EXPECTED]: expected }, (raw) => raw as RawObject);
}

export function hasTypeOf(schema: Schema, value: unknown): boolean {
  const target = schema[DEFINITION]?.schema ?? schema;
  if (target.anyOf) return target.anyOf.some((branch) => hasTypeOf(branch, value));
  const type = value === null ? 'null' : Array.isArray(value) ? 'array' : typeof value;
  return type === (target.type === 'integer' ? 'number' : target.type);
}

/** The alternatives differ in JSON type, so that a message need speak only of the one that was meant. */
export function either<F extends Field<unknown>[]>(...alternatives: F): Field<ValueOf<F[number]>> {
  const branches = alternatives.flatMap(({ schema }) => {
    const target = schema[DEFINITION]?.schema ?? schema;
    return target.anyOf ?? [{ ...target, [ALTERNATIVE]: true as const }];
  });
  const meant = (raw: unknown): Field<unknown> =>
    alternatives.find(({ schema }) => hasTypeOf(schema, raw)) ?? alternatives[0];
  return new Field(
    {
      ...(branches.length > 1 ? { anyOf: branches } : branches[0]),
      [EXPECTED]: alternatives.map(({ schema }) => schema[EXPECTED]).join('; or '),
    },
    (raw) => meant(raw).read(raw) as ValueOf<F[number]>,
    (raw) => meant(raw).fill(raw),
  );
}

/** Null, the default, turns it off. */
export function nullable<T>(field: Field<T>): Field<T | null> {
  return either(field, nothing).or(null);
}

/** A switch that is off by default. True turns it on with the defaults of its fields; an object sets them. */
export function mechanism<F extends AnyFields>(fields: F): Field<ValuesOf<F> | null> {
  const settings = object(fields);
  const when = <T>(raw: unknown, off: T, on: (raw: unknown) => T): T =>
    raw === false ? off : on(raw === true ? {} : raw);
  return new Field(
    either(flag, settings).schema,
    (raw) => when(raw, null, settings.read),
    (raw) => when(raw, false, settings.fill),
  ).or(false);
}

/** The condition that an object has this key. */
export const having = (key: string, schema: object = {}): object => ({
  type: 'object',
  required: [key],
  properties: { [key]: schema },
});

/** One of several objects. `otherwise` decides what is asked of one that none of the conditions fits. */
export function conditional<T>(
  cases: { name: string; when: object; fits(raw: RawObject): boolean; field: Field<T> }[],
  otherwise: object,
  expected: string,
): Field<T> {
  const chain = cases.reduceRight<object>(
    (rest, { when, field }) => ({ if: when, then: field.schema, else: rest }),
    otherwise,
  );
  const meant = (raw: unknown): Field<T> =>
    (cases.find((each) => isRawObject(raw) && each.fits(raw)) ?? cases[0]).field;
  return new Field(
    {
      type: 'object',
      if: { type: 'object' },
      then: chain,
      [EXPECTED]: expected,
      [VARIANTS]: Object.fromEntries(cases.map(({ name, field }) => [name, field.schema])),
    },
    (raw) => meant(raw).read(raw),
    (raw) => meant(raw).fill(raw),
  );
}

/** One of several objects, told apart by the value of one key, which each of them declares. */
export function tagged<T>(tag: string, variants: Record<string, Field<T>>): Field<T> {
  const names = choice(Object.keys(variants));
  const cases = Object.entries(variants).map(([name, field]) => ({
    name,
    field,
    when: having(tag, { const: name }),
    fits: (raw: RawObject): boolean => childOf(raw, tag) === name,
  }));
  const otherwise = having(tag, names.schema);
  // Editors complete from `properties`, and would not look for the choices in the last `else`.
  return conditional(cases, otherwise, `an object with "${tag}"`).with({
    properties: { [tag]: names.schema },
  });
}
