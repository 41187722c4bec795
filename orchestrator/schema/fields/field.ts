/** One definition of a key gives its JSON Schema, its help, its default and its conversion. */

import type { SchemaObject } from 'ajv';

/** Notes on a schema for messages and the reference. JSON leaves out symbols, so none is published. */
export const EXPECTED = Symbol('what would be right, as a noun phrase');
export const ALTERNATIVE = Symbol('one branch of a choice by JSON type');
export const DEFINITION = Symbol('the name and schema that a $ref stands for');
export const VARIANTS = Symbol('the schemas of a choice by key');

/** True, false, or a whole message. JSON leaves out functions too. */
export type Check = (raw: unknown) => boolean | string;

export interface Schema extends SchemaObject {
  [EXPECTED]?: string;
  [ALTERNATIVE]?: true;
  [DEFINITION]?: { name: string; schema: Schema };
  [VARIANTS]?: Record<string, Schema>;
  check?: Check;
  properties?: Record<string, Schema>;
  anyOf?: Schema[];
}

export class Field<T> {
  constructor(
    readonly schema: Schema,
    /** Converts a value that the schema has passed. */
    readonly read: (raw: unknown) => T,
    /** The same value as a scenario would write it, with every default written out. */
    readonly fill: (raw: unknown) => unknown = (raw) => raw,
    readonly required = true,
  ) {}

  /** This field with a default, written as in a scenario. */
  or(fallback: unknown): Field<T> {
    const given = (raw: unknown): unknown => (raw === undefined ? fallback : raw);
    return new Field(
      { ...this.schema, default: fallback },
      (raw) => this.read(given(raw)),
      (raw) => this.fill(given(raw)),
      false,
    );
  }

  optional(): Field<T | undefined> {
    return new Field(
      this.schema,
      (raw) => (raw === undefined ? undefined : this.read(raw)),
      (raw) => (raw === undefined ? undefined : this.fill(raw)),
      false,
    );
  }

  map<U>(convert: (value: T) => U): Field<U> {
    return new Field(this.schema, (raw) => convert(this.read(raw)), this.fill, this.required);
  }

  /** For a long list that many routers may share: each is converted once. */
  shared(): Field<T> {
    const once = <U>(convert: (raw: unknown) => U): ((raw: unknown) => U) => {
      const results = new WeakMap<object, U>();
      return (raw) => {
        if (!results.has(raw as object)) results.set(raw as object, convert(raw));
        return results.get(raw as object) as U;
      };
    };
    return new Field(this.schema, once(this.read), once(this.fill), this.required);
  }

  help(description: string): Field<T> {
    return this.with({ description });
  }

  expecting(phrase: string): Field<T> {
    return this.with({ [EXPECTED]: phrase });
  }

  with(keywords: Partial<Schema>): Field<T> {
    return new Field({ ...this.schema, ...keywords }, this.read, this.fill, this.required);
  }

  /** Written once among the schema's definitions, however often it is used. */
  named(name: string): Field<T> {
    const schema = {
      $ref: `#/definitions/${name}`,
      [EXPECTED]: this.schema[EXPECTED],
      [DEFINITION]: { name, schema: this.schema },
    };
    return new Field(schema as unknown as Schema, this.read, this.fill, this.required);
  }
}

/** The key in a scenario is the name here without its "Ms", as the value there carries its unit. */
export type Fields<T> = { [Name in keyof T]-?: Field<T[Name]> };

export type ValueOf<F> = F extends Field<infer T> ? T : never;

export type AnyFields = Record<string, Field<unknown>>;

export type ValuesOf<F> = { [Name in keyof F]: ValueOf<F[Name]> };

export const keyOf = (name: string): string => name.replace(/Ms$/, '');
