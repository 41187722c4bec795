/** Keeps the valid parts of a faulty scenario, so that its other errors are found in the same pass. */

import { faultsIn, type Definitions, type Fault } from '../schema/check.js';
import { scenarioFormat, type Scenario } from './scenario-format.js';
import { isRawObject, valueAt, type RawObject } from '../schema/raw.js';

const LISTS = ['events', 'overrides'] as const;

/** The scenario without the keys that have faults. Null where dropping them would change the topology. */
export function withoutFaultyParts(
  raw: RawObject,
  faults: Fault[],
  definitions: Definitions,
): Scenario | null {
  const rest = structuredClone(raw);
  const refused = { events: new Set<unknown>(), overrides: new Set<unknown>() };
  for (const { path } of faults) {
    const list = LISTS.find((name) => name === path[0]);
    if (list && path.length > 1) refused[list].add(path[1]);
    else if (path[0] === 'topology' && path.length <= 2) return null;
    else {
      // A faulty entry of a list takes the whole key with it, and a faulty timer those that it is judged with.
      const depth = path.includes('ospf')
        ? path.indexOf('ospf')
        : path.findLastIndex((step) => typeof step === 'string');
      const parent = valueAt(rest, path.slice(0, depth));
      if (depth < 0 || (path[0] === 'topology' && (depth < 2 || path[depth] === 'name'))) return null;
      if (isRawObject(parent)) Reflect.deleteProperty(parent, path[depth]);
    }
  }
  const lists = LISTS.map((name) => ({ name, entries: (rest[name] ?? []) as RawObject[] }));
  const bare = { ...rest, events: [], overrides: [] };
  const sound = lists.map(({ name, entries }) => [
    name,
    entries.filter((_, index) => !refused[name].has(index)),
  ]);
  if (faultsIn(scenarioFormat, { ...bare, ...Object.fromEntries(sound) }, definitions).length > 0)
    return null;
  const scenario = scenarioFormat.read(bare);
  // Holes keep the others at their own indexes, and `forEach` passes over them.
  for (const { name, entries } of lists) {
    entries.forEach((entry, index) => refused[name].has(index) || (scenario[name][index] = entry));
  }
  return scenario;
}
