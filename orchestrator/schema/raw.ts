/** An object as a scenario file has it, before its fields are converted: "5s", not 5000. */

export type RawObject = Record<string, unknown>;

/** The keys and indexes that lead to a value. */
export type Path = readonly (string | number)[];

export function isRawObject(value: unknown): value is RawObject {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

export function childOf(parent: unknown, key: string | number): unknown {
  return typeof parent === 'object' && parent !== null && Object.hasOwn(parent, key)
    ? (parent as RawObject)[key]
    : undefined;
}

export function valueAt(data: unknown, path: Path): unknown {
  return path.reduce(childOf, data);
}

/** Unlike an assignment, this treats "__proto__" as a key like any other. */
export function setChild(parent: object, key: string | number, value: unknown): void {
  if (key !== '__proto__') (parent as RawObject)[key] = value;
  else Object.defineProperty(parent, key, { value, enumerable: true, writable: true, configurable: true });
}

/** Objects are merged key by key; anything else is replaced. */
export function merged(base: RawObject, over: RawObject): RawObject {
  const result = { ...base };
  for (const [key, value] of Object.entries(over)) {
    const below = childOf(base, key);
    setChild(result, key, isRawObject(below) && isRawObject(value) ? merged(below, value) : value);
  }
  return result;
}

export function filterKeys(raw: RawObject, keep: (key: string, value: unknown) => boolean): RawObject {
  return Object.fromEntries(Object.entries(raw).filter(([key, value]) => keep(key, value)));
}

export function differences(raw: RawObject, base: RawObject): RawObject {
  return filterKeys(
    raw,
    (key, value) => value !== base[key] && JSON.stringify(value) !== JSON.stringify(base[key]),
  );
}
