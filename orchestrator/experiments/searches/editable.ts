/** A scenario as a search changes it and writes it out: self-contained, with names in place of selections. */

import { InputError } from '../../errors.js';
import type { Plan } from '../../model/plan.js';
import type { LoadedScenario } from '../../planner/load.js';
import { childOf, filterKeys, isRawObject } from '../../schema/raw.js';
import type { RawObject } from '../../schema/raw.js';

export type Named = RawObject & { name: string };
/** A router's name, or an object with `router` and the settings of that end. */
export type End = string | (RawObject & { router: string });

export interface Editable extends RawObject {
  topology: {
    routers: Named[];
    links: (Named & { ends: End[] })[];
    lans: (Named & { routers: End[] })[];
  };
  events: RawObject[];
}

export type Load = (scenario: RawObject) => LoadedScenario;

export const routerOf = (end: End): string => (typeof end === 'string' ? end : end.router);

export const without = <Value extends RawObject>(raw: Value, ...keys: string[]): Value =>
  filterKeys(raw, (key) => !keys.includes(key)) as Value;

/** Null if the planner refuses it. */
export function loadIfValid(load: Load, scenario: RawObject): LoadedScenario | null {
  try {
    return load(scenario);
  } catch (error) {
    if (error instanceof InputError) return null;
    throw error;
  }
}

/** Makes each change in turn that leaves the plan as it is. */
function withHarmless<Scenario extends RawObject>(
  load: Load,
  scenario: Scenario,
  changes: readonly ((scenario: Scenario) => Scenario)[],
): Scenario {
  const textOf = (plan: Plan | undefined): string => JSON.stringify(plan);
  const wanted = textOf(load(scenario).plan);
  const keeps = (changed: Scenario): boolean => textOf(loadIfValid(load, changed)?.plan) === wanted;
  const all = changes.reduce((changed, change) => change(changed), scenario);
  if (keeps(all)) return all;
  return changes.reduce((kept, change) => (keeps(change(kept)) ? change(kept) : kept), scenario);
}

/** As it was written, but with the resolved scenario's placeholders for keys, and its paths of files. */
function asWritten(written: unknown, resolved: unknown): unknown {
  if (!isRawObject(written)) return written;
  const valueOf = (key: string): unknown =>
    key === 'authentication' || key === 'config'
      ? childOf(resolved, key)
      : asWritten(written[key], childOf(resolved, key));
  const entries = Object.keys(written).map((key) => [key, valueOf(key)]);
  return Object.fromEntries(entries.filter(([, value]) => value !== undefined));
}

const mapTopology = (scenario: Editable, change: (item: Named) => Named): Editable => {
  const { routers, links, lans } = scenario.topology;
  const topology = { routers: routers.map(change), links: links.map(change), lans: lans.map(change) };
  return { ...scenario, topology: topology as Editable['topology'] };
};

const withoutAddresses = (scenario: Editable): Editable =>
  mapTopology(scenario, (item) => without(item, 'routerId', 'subnet'));

/**
 * The resolved scenario, less the defaults that the author did not write. A timeout or a sample interval that was
 * not written goes on following the events.
 */
export function editableOf(load: Load, resolved: RawObject, written: RawObject): Editable {
  const unwritten = (key: string): boolean => written[key] === undefined;
  const isNeeded = (key: string, value: unknown): boolean =>
    !unwritten(key) ||
    ['name', 'topology', 'events'].includes(key) ||
    (Array.isArray(value) && value.length > 0);
  return withHarmless<Editable>(load, resolved as Editable, [
    (scenario) => without(scenario, ...['timeout', 'sampleInterval'].filter(unwritten)),
    (scenario) => ({ ...scenario, defaults: asWritten(written.defaults ?? {}, scenario.defaults) }),
    (scenario) => filterKeys(scenario, isNeeded) as Editable,
    (scenario) => ({
      ...scenario,
      events: scenario.events.map((event, index) => {
        const own = childOf(written.events, index);
        return filterKeys(event, (key) => childOf(own, key) !== undefined);
      }),
    }),
    withoutAddresses,
  ]);
}

const FIRST_KEYS = ['name', 'description', 'seed', 'runtime', 'coldStart', 'plugins', 'topology', 'defaults'];
const LAST_KEYS = ['events', 'timeout', 'duration', 'expect'];

const isEmpty = (value: unknown): boolean =>
  typeof value === 'object' && value !== null && Object.values(value).every(isEmpty);

/** For a file that people read: the keys in their usual order, and routers and links in their short forms. */
export function readable(load: Load, scenario: Editable): RawObject {
  const { routers, links, lans } = scenario.topology;
  const topology = {
    routers: routers.map((router) => (Object.keys(router).length === 1 ? router.name : router)),
    links: links.map((link) => {
      const short = link.name === link.ends.map(routerOf).join('-') ? without(link, 'name') : link;
      return Object.keys(short).length === 1 && link.ends.every((end) => typeof end === 'string')
        ? link.ends
        : short;
    }),
    lans,
  };
  const rankOf = (key: string): number =>
    FIRST_KEYS.includes(key) ? FIRST_KEYS.indexOf(key) - FIRST_KEYS.length : LAST_KEYS.indexOf(key) + 1;
  const ordered = Object.fromEntries(Object.entries(scenario).sort(([a], [b]) => rankOf(a) - rankOf(b)));
  const filled = (raw: RawObject): RawObject => filterKeys(raw, (_, value) => !isEmpty(value));
  return withHarmless<RawObject>(load, ordered, [
    (each) => ({ ...each, topology: filled(topology) }),
    (each) => filled({ ...each, defaults: filled((each.defaults ?? {}) as RawObject) }),
  ]);
}
