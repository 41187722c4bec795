/** Data as a scenario spells it, before it is read into numbers. */

export type Written = Record<string, unknown>;

/** The keys and indexes that lead to a value. */
export type Path = readonly (string | number)[];

export function isWritten(value: unknown): value is Written {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

export function childOf(parent: unknown, key: string | number): unknown {
  return typeof parent === 'object' && parent !== null && Object.hasOwn(parent, key)
    ? (parent as Written)[key]
    : undefined;
}

export function valueAt(data: unknown, path: Path): unknown {
  return path.reduce(childOf, data);
}

/** Unlike an assignment, this treats "__proto__" as a key like any other. */
export function setChild(parent: object, key: string | number, value: unknown): void {
  if (key !== '__proto__') (parent as Written)[key] = value;
  else Object.defineProperty(parent, key, { value, enumerable: true, writable: true, configurable: true });
}

/** Objects are merged key by key; anything else is replaced. */
export function merged(base: Written, over: Written): Written {
  const result = { ...base };
  for (const [key, value] of Object.entries(over)) {
    const below = childOf(base, key);
    setChild(result, key, isWritten(below) && isWritten(value) ? merged(below, value) : value);
  }
  return result;
}

export function filterKeys(written: Written, keep: (key: string, value: unknown) => boolean): Written {
  return Object.fromEntries(Object.entries(written).filter(([key, value]) => keep(key, value)));
}

export function differences(written: Written, base: Written): Written {
  return filterKeys(
    written,
    (key, value) => value !== base[key] && JSON.stringify(value) !== JSON.stringify(base[key]),
  );
}
