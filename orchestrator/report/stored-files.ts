/** Reads back a file that stormlab wrote, and refuses one that is not as it was written. */

import { readFileSync } from 'node:fs';
import { Ajv } from 'ajv';
import type { SchemaObject } from 'ajv';
import { InputError } from '../errors.js';

type Fields = Record<string, SchemaObject>;

export const objectOf = (properties: Fields): SchemaObject => ({
  type: 'object',
  properties,
  required: Object.keys(properties),
});

export const listOf = (fields: Fields = {}): SchemaObject => ({ type: 'array', items: objectOf(fields) });

const ajv = new Ajv({ meta: false, validateSchema: false, code: { optimize: false } });

export function reading<Content>(file: string, read: (text: string) => Content): Content {
  try {
    return read(readFileSync(file, 'utf8').replace(/^\ufeff/, ''));
  } catch (error) {
    throw new InputError(`Cannot read ${file}: ${(error as Error).message}`);
  }
}

/** `newest` is the last version of the file that this release knows. */
export function readShaped<Shape>(file: string, shape: SchemaObject, newest: number): Shape {
  return reading(file, (json) => {
    const data = JSON.parse(json) as { version?: number } | null;
    if ((data?.version ?? 0) > newest) throw new Error('it was written by a later version of stormlab.');
    const fault = ajv.validate(shape, data) ? undefined : ajv.errors?.[0];
    if (fault)
      throw new Error(
        `it is not as stormlab wrote it (${fault.instancePath || 'the whole'} ${fault.message}).`,
      );
    return data as Shape;
  });
}
