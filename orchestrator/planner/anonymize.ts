/** `import --anonymize`: the same network, with nothing that tells whose it is. */

import { addressAt, formatAddress, formatPrefix } from '../../router-image/ospf/address.js';
import type { Prefix } from '../../router-image/ospf/address.js';
import type { ExplicitTopology } from '../format/explicit-topology.js';
import { address, areaId, prefix } from '../schema/fields/addresses.js';
import { isRawObject, type RawObject } from '../schema/raw.js';
import { renumbering } from './renumbering.js';

/** What takes the place of each kind of value. */
interface Replacements {
  router(name: string): string;
  prefix(old: Prefix): number;
  area(id: number): number;
  tag(tag: number): number;
}

const ADDRESS_KEYS = ['routerId', 'loopback', 'address', 'forwardingAddress'];
const PREFIX_LISTS = ['prefixes', 'externals', 'ranges'];
const NAME_KEYS = ['routers', 'links', 'ends', 'router', 'name'];
/** Their objects have keys of the scenario's. Any other object is a setting of a link, by router. */
const STRUCTURES = ['', 'routers', 'links', 'lans', 'ends', 'areas', 'virtualLinks', 'ospf', ...PREFIX_LISTS];

/** A run is moved a prefix at a time, and stays one run as far as they still follow each other. */
function movedRuns(entry: unknown, to: Replacements): unknown[] {
  const { prefix: text, count = 1, ...rest } = isRawObject(entry) ? entry : { prefix: entry };
  const old = { ...prefix.read(text), count: count as number };
  const runs: (Prefix & { count: number })[] = [];
  for (let index = 0; index < old.count; index++) {
    const moved = to.prefix({ address: addressAt(old, index), length: old.length });
    const last = runs.at(-1);
    if (last && moved === addressAt(last, last.count)) last.count++;
    else runs.push({ address: moved, length: old.length, count: 1 });
  }
  const settings = replaced(rest, '', to) as RawObject;
  return runs.map((run) =>
    isRawObject(entry)
      ? { prefix: formatPrefix(run), ...(run.count > 1 && { count: run.count }), ...settings }
      : formatPrefix(run),
  );
}

function replaced(value: unknown, key: string, to: Replacements): unknown {
  if (Array.isArray(value))
    return PREFIX_LISTS.includes(key)
      ? value.flatMap((each) => movedRuns(each, to))
      : value.map((each) => replaced(each, key, to));
  if (isRawObject(value)) {
    const isDropped = (name: string): boolean =>
      name === 'position' || (name === 'name' && key !== 'routers');
    return Object.fromEntries(
      Object.entries(value).flatMap(([name, child]) => {
        if (!STRUCTURES.includes(key)) return [[to.router(name), replaced(child, key, to)]];
        return isDropped(name) ? [] : [[name, replaced(child, name, to)]];
      }),
    );
  }
  if (NAME_KEYS.includes(key)) return to.router(value as string);
  if (ADDRESS_KEYS.includes(key))
    return formatAddress(to.prefix({ address: address.read(value), length: 32 }));
  if (key === 'subnet') return movedRuns(value, to)[0];
  if (key === 'area' || key === 'id') return to.area(areaId.read(value));
  return key === 'tag' ? to.tag(value as number) : value;
}

/** 0 stays 0, and the others count from 1 in their order. */
function ranks(values: Set<number>): (value: number) => number {
  const places = new Map([...values.add(0)].sort((a, b) => a - b).map((value, index) => [value, index]));
  return (value) => places.get(value) as number;
}

/** Every order that OSPF breaks a tie by is kept, so the routes are the same but for their names. */
export function anonymized(topology: ExplicitTopology): ExplicitTopology {
  const names = new Map(
    topology.routers.map((each, index) => [
      (typeof each === 'string' ? each : each.name).normalize(),
      `r${index + 1}`,
    ]),
  );
  const router = (name: string): string => names.get(name.normalize()) as string;
  const prefixes: Prefix[] = [];
  const [areas, tags] = [new Set<number>(), new Set<number>()];
  // The first pass only gathers.
  replaced(topology, '', {
    router,
    prefix: (old) => prefixes.push(old),
    area: (id) => areas.add(id).size,
    tag: (tag) => tags.add(tag).size,
  });
  return replaced(topology, '', {
    router,
    prefix: renumbering(prefixes),
    area: ranks(areas),
    tag: ranks(tags),
  }) as ExplicitTopology;
}
