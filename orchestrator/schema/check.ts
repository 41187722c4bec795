/** Checks data against a field's schema, and words what ajv finds. */

import { Ajv, type ErrorObject, type ValidateFunction } from 'ajv';
import { hasTypeOf } from './fields/composites.js';
import { ALTERNATIVE, EXPECTED, type Check, type Field, type Schema } from './fields/field.js';
import { jsonSchemaOf } from './json-schema.js';
import { counted } from './limits.js';
import type { DataLocation } from './problems.js';
import { didYouMean, listed, nearest, quoted } from './wording.js';
import { childOf, isRawObject, type Path } from './raw.js';

export interface Fault extends DataLocation {
  message: string;
}

/** Finding every fault takes time that grows with their square, so large data is checked up to its first. */
const MOST_VALUES_FOR_ALL_FAULTS = 30_000;

/** Schemas by name, each in place of the definition of that name. */
export type Definitions = Record<string, Schema>;

const AS_DEFINED: Definitions = {};
const validators = new WeakMap<Definitions, WeakMap<Schema, ValidateFunction>[]>();

function validatorOf(schema: Schema, definitions: Definitions, allErrors: boolean): ValidateFunction {
  const caches = validators.get(definitions) ?? [new WeakMap(), new WeakMap()];
  validators.set(definitions, caches);
  const known = caches[Number(allErrors)].get(schema);
  if (known) return known;
  const ajv = new Ajv({
    allErrors,
    verbose: true,
    messages: false,
    meta: false,
    validateSchema: false,
    inlineRefs: false,
    ownProperties: true,
    code: { optimize: false },
  });
  ajv.addKeyword({
    keyword: 'check',
    errors: false,
    validate: (check: Check, data: unknown) => check(data) === true,
  });
  const validate = ajv.compile(jsonSchemaOf(schema, definitions));
  caches[Number(allErrors)].set(schema, validate);
  return validate;
}

function countValues(data: unknown): number {
  if (typeof data !== 'object' || data === null) return 1;
  return Object.values(data).reduce((sum: number, child) => sum + countValues(child), 1);
}

function pathOf(data: unknown, pointer: string): Path {
  let parent = data;
  return pointer
    .split('/')
    .slice(1)
    .map((escaped) => {
      const step = Array.isArray(parent)
        ? Number(escaped)
        : escaped.replaceAll('~1', '/').replaceAll('~0', '~');
      parent = childOf(parent, step);
      return step;
    });
}

/** A key may have been written anywhere under "authentication", so nothing there is repeated. */
const isSecret = (path: Path): boolean => path.includes('authentication');

function shown(value: unknown, path: Path): string {
  if (Array.isArray(value)) return `a list of ${counted(value.length, 'entry', 'entries')}`;
  if (isRawObject(value)) return 'an object';
  if (isSecret(path))
    return typeof value === 'string' ? 'other text (not shown)' : 'another value (not shown)';
  return typeof value === 'string' ? quoted(value) : String(value);
}

function unknownKey(key: string, schema: Schema, object: unknown, path: Path): Fault {
  const known = Object.keys(schema.properties ?? {});
  const unused = known.filter((each) => childOf(object, each) === undefined);
  const best = nearest(key, unused) ?? nearest(key, known);
  const remedy = best ? `Did you mean "${best}"?` : `The keys here are ${listed(known, 60)}.`;
  if (isSecret(path) && !(best && key.length <= best.length + 1)) {
    return { path, message: `there is an unknown key (not shown). ${remedy}` };
  }
  return { path: [...path, key], atKey: true, message: `unknown key ${quoted(key)}. ${remedy}` };
}

function quotingHint(schema: Schema, value: unknown): string {
  if (typeof value !== 'string' || !/^(-?[1-9]\d*(\.\d+)?|0(\.\d+)?|true|false|null)$/.test(value)) return '';
  return !hasTypeOf(schema, value) && hasTypeOf(schema, JSON.parse(value)) ? ' Leave out the quotes.' : '';
}

function faultOf(error: ErrorObject, path: Path): Fault | null {
  const schema = error.parentSchema as Schema;
  const { data, keyword, params } = error;
  if (keyword === 'additionalProperties')
    return unknownKey(String(params.additionalProperty), schema, data, path);
  if (keyword === 'required') {
    const key = String(params.missingProperty);
    const strangers = Object.keys(data as object).filter(
      (each) => !Object.hasOwn(schema.properties ?? {}, each),
    );
    // The key is misspelt, which has a message of its own.
    if (schema.additionalProperties === false && nearest(key, strangers) !== null) return null;
    return { path, message: `"${key}" is missing. It takes ${schema.properties?.[key][EXPECTED]}.` };
  }
  const verdict = schema.check?.(data);
  if (typeof verdict === 'string') return { path, message: verdict };
  const choices =
    typeof data === 'string' && schema.type === 'string' && (schema.enum as string[] | undefined);
  const hint = choices ? didYouMean(data, choices) : quotingHint(schema, data);
  return { path, message: `found ${shown(data, path)}, but this takes ${schema[EXPECTED]}.${hint}` };
}

/** Of a choice between JSON types, only the branch of the value's own type has anything to say. */
function relevant(errors: ErrorObject[]): ErrorObject[] {
  const spoken = new Set<string>();
  return errors.filter(({ keyword, parentSchema, data, instancePath }) => {
    const schema = parentSchema as Schema;
    if (keyword === 'if' || (schema[ALTERNATIVE] && !hasTypeOf(schema, data))) return false;
    if (keyword === 'anyOf' && spoken.has(instancePath)) return false;
    for (let end = instancePath.length; end > 0; end = instancePath.lastIndexOf('/', end - 1)) {
      spoken.add(instancePath.slice(0, end));
    }
    return true;
  });
}

export function faultsIn(field: Field<unknown>, data: unknown, definitions = AS_DEFINED): Fault[] {
  const validate = validatorOf(field.schema, definitions, countValues(data) <= MOST_VALUES_FOR_ALL_FAULTS);
  if (validate(data)) return [];
  const errors = relevant(validate.errors ?? []).slice(0, 500);
  const faults = errors.flatMap((error) => faultOf(error, pathOf(data, error.instancePath)) ?? []);
  return faults.length > 0
    ? faults
    : [
        {
          path: pathOf(data, errors[0].instancePath),
          message: `"${String(errors[0].params.missingProperty)}" is missing or misspelt.`,
        },
      ];
}
