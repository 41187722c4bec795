/** The settings of resolved scenarios in words: how several differ, and how one differs from the defaults. */

import { InputError } from '../../errors.js';
import { loadScenarioObject } from '../../planner/load.js';
import { counted } from '../../schema/limits.js';
import { childOf, isRawObject, valueAt } from '../../schema/raw.js';
import type { RawObject } from '../../schema/raw.js';
import { listed } from '../../schema/wording.js';
import { shortened } from '../figure.js';

const LONGEST = 200;
/** Where more routers or links than this differ in one key, they share a row. */
const MOST_APART = 3;
/** These say which router or link it is, and not how it is set. */
const IDENTITY = new Set(['name', 'routerId', 'position', 'ends', 'routers', 'subnet', 'router']);

/** A path, and its value in each scenario. */
type Row = string[];

/** A folder of an earlier release has no key for what did not yet exist. */
const keyOf = (value: unknown): string =>
  JSON.stringify(value === false || (Array.isArray(value) && value.length === 0) ? null : (value ?? null));

const allEqual = (values: readonly unknown[]): boolean => new Set(values.map(keyOf)).size === 1;

function inWords(value: unknown): string {
  if (value === undefined) return 'not set';
  if (value === null) return 'none';
  if (typeof value === 'boolean') return value ? 'on' : 'off';
  const nested = (child: unknown): string =>
    typeof child === 'object' && child !== null ? `(${inWords(child)})` : inWords(child);
  if (Array.isArray(value)) return value.map(nested).join(', ') || 'none';
  if (!isRawObject(value)) return String(value);
  return Object.entries(value)
    .map(([key, child]) => `${key} ${nested(child)}`)
    .join(', ');
}

/** Long texts are cut around the place where they first differ. */
function cells(values: readonly unknown[]): string[] {
  const isSwitch = values.some((value) => value === false || value === undefined);
  const texts = values.map((value) =>
    isSwitch && isRawObject(value) && !('type' in value)
      ? `on${inWords(value) && ': '}${inWords(value)}`
      : inWords(value),
  );
  const long = texts.filter((text) => text.length > LONGEST);
  let same = 0;
  while (new Set(long).size > 1 && long.every((text) => text[same] === long[0][same])) same++;
  const start = same > LONGEST / 2 ? same - 20 : 0;
  return texts.map((text) =>
    shortened(text.length > LONGEST && start > 0 ? `…${text.slice(start)}` : text, LONGEST),
  );
}

function membership(lists: readonly string[][]): string[] {
  const sets = lists.map((names) => new Set(names));
  return lists.map((names) => {
    const own = names.filter((name) => !sets.every((set) => set.has(name)));
    return `${names.length.toLocaleString('en-US')}${own.length > 0 ? `, with ${listed(own)}` : ''}`;
  });
}

function namedDifferences(lists: readonly RawObject[][], path: string): Row[] {
  const names = lists.map((list) => list.map(({ name }) => String(name)));
  const byName = lists.map((list, turn) => new Map(list.map((item, index) => [names[turn][index], item])));
  const shared = names[0].filter((name) => byName.every((items) => items.has(name)));
  const sameMembers = names.every(({ length }) => length === shared.length);
  const byKey = new Map<string, [string, string[]][]>();
  for (const name of shared) {
    // Addresses are allotted in order, so they shift with any change of members.
    const items = byName.map((each) => ({
      ...each.get(name),
      position: null,
      ...(!sameMembers && { subnet: null, routerId: null }),
    }));
    for (const [key, ...texts] of differences(items))
      byKey.set(key, [...(byKey.get(key)?.slice(0, MOST_APART) ?? []), [name, texts]]);
  }
  const rows = [...byKey].flatMap(([key, found]): Row[] =>
    found.length <= MOST_APART
      ? found.map(([name, texts]) => [`${path}.${name}.${key}`, ...texts])
      : [
          [
            `${path}.*.${key}`,
            ...lists.map(
              (_, turn) =>
                `${found
                  .slice(0, MOST_APART)
                  .map(([name, texts]) => `${name}: ${texts[turn]}`)
                  .join('; ')}; …`,
            ),
          ],
        ],
  );
  return sameMembers ? rows : [[path, ...membership(names)], ...rows];
}

const isNamedList = (value: unknown): value is RawObject[] =>
  Array.isArray(value) && value.every((item) => isRawObject(item) && typeof item.name === 'string');

const isNameList = (value: unknown): value is string[] =>
  Array.isArray(value) && value.every((item) => typeof item === 'string');

/** A row for each setting in which they differ. */
export function differences(values: readonly unknown[], path = ''): Row[] {
  if (allEqual(values)) return [];
  if (values.every(isNamedList)) return namedDifferences(values, path);
  if (
    values.every(isNameList) &&
    values.some(({ length }) => length > 12) &&
    !allEqual(values.map((list) => list.toSorted()))
  )
    return [[path, ...membership(values)]];
  const opens =
    path === 'events' ||
    values.every((value) => isRawObject(value) || (value === undefined && /(^|\.)ospf$/.test(path)));
  const types = values.map((value) => childOf(value, 'type'));
  if (!opens || !allEqual(types)) return [[path, ...cells(values)]];
  const keys = new Set(values.flatMap((value) => Object.keys(value ?? {})));
  return [...keys].flatMap((key) =>
    differences(
      values.map((value) => childOf(value, key)),
      path ? `${path}.${key}` : key,
    ),
  );
}

/** What a scenario resolves to that sets nothing but a profile. Null for a profile that this release lacks. */
function defaultsWith(profile: unknown): RawObject | null {
  try {
    const router = profile === undefined ? {} : { profile };
    return loadScenarioObject({ topology: { routers: ['a'] }, defaults: { router } }).resolved;
  } catch (error) {
    if (error instanceof InputError) return null;
    throw error;
  }
}

export const profileOf = (scenario: unknown): unknown => valueAt(scenario, ['defaults', 'router', 'profile']);

/** Each as its path, its value, the default, and whether the profile or the scenario set it. */
export function changedDefaults(scenario: unknown): Row[] {
  const part = (whole: unknown): RawObject =>
    Object.fromEntries(
      ['coldStart', 'warmUp', 'duration', 'defaults'].map((key) => [key, childOf(whole, key)]),
    );
  const plain = defaultsWith(undefined);
  const profile = profileOf(scenario);
  const profiled = (profile !== profileOf(plain) && defaultsWith(profile)) || plain;
  return differences([part(scenario), part(plain)])
    .filter(([path]) => valueAt(scenario, path.split('.')) !== undefined)
    .map((row) => {
      const path = row[0].split('.');
      const byProfile =
        path.at(-1) !== 'profile' && allEqual([valueAt(scenario, path), valueAt(profiled, path)]);
      return [...row, byProfile ? 'profile' : 'scenario'];
    });
}

/** What single routers and links set for themselves, each as the setting, its value and where. */
export function ownSettings(scenario: unknown): Row[] {
  const settingsOf = (item: unknown): [string, unknown][] =>
    Object.entries(isRawObject(item) ? item : {}).flatMap(([key, value]): [string, unknown][] =>
      key === 'ospf'
        ? settingsOf(value).map(([own, each]) => [`ospf.${own}`, each])
        : IDENTITY.has(key)
          ? []
          : [[key, value]],
    );
  return Object.entries({ routers: 'router', links: 'link', lans: 'LAN' }).flatMap(([list, noun]) => {
    const items = valueAt(scenario, ['topology', list]);
    const places = new Map<string, Map<string, Set<string>>>();
    for (const item of isNamedList(items) ? items : []) {
      const ends = [item.ends ?? item.routers].flat();
      for (const [key, value] of [item, ...ends].flatMap(settingsOf)) {
        const [byValue, text] = [
          places.get(key) ?? new Map<string, Set<string>>(),
          shortened(inWords(value) || 'on', LONGEST),
        ];
        places.set(key, byValue.set(text, (byValue.get(text) ?? new Set<string>()).add(String(item.name))));
      }
    }
    const where = (names: Set<string>): string =>
      names.size > 6 ? counted(names.size, noun) : listed([...names]);
    return [...places].flatMap(([key, byValue]) =>
      byValue.size > MOST_APART
        ? [
            [
              key,
              counted(byValue.size, 'different value'),
              where(new Set([...byValue.values()].flatMap((names) => [...names]))),
            ],
          ]
        : [...byValue].map(([value, names]) => [key, value, where(names)]),
    );
  });
}
