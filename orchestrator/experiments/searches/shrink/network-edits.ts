/** Taking routers and links out of a scenario, with all that names them. */

import { UnionFind } from '../../../model/union-find.js';
import { isRawObject } from '../../../schema/raw.js';
import type { RawObject } from '../../../schema/raw.js';
import { routerOf } from '../editable.js';
import type { Editable, End } from '../editable.js';

const listAt = (holder: RawObject, key: string): RawObject[] =>
  Array.isArray(holder[key]) ? (holder[key] as RawObject[]) : [];

const namesIn = (value: unknown): string[] => [value].flat().filter((name) => typeof name === 'string');

/** The routers on each link and LAN, by its name. */
function membersOf({ topology: { links, lans } }: Editable): Map<string, string[]> {
  return new Map([
    ...links.map(({ name, ends }): [string, string[]] => [name, ends.map(routerOf)]),
    ...lans.map(({ name, routers }): [string, string[]] => [name, routers.map(routerOf)]),
  ]);
}

/** The routers that events act on, and those on the links that they act on. */
export function routersInEvents(scenario: Editable): Set<string> {
  const members = membersOf(scenario);
  return new Set(
    scenario.events.flatMap(({ routers, links }) => [
      ...namesIn(routers),
      ...namesIn(links).flatMap((link) => members.get(link) ?? []),
    ]),
  );
}

/** Those farthest from any event first, so that a run of them can go without parting the rest. */
export function routersByDistance(scenario: Editable): string[] {
  const neighbors = new Map(scenario.topology.routers.map(({ name }): [string, string[]] => [name, []]));
  for (const routers of membersOf(scenario).values())
    for (const router of routers) neighbors.get(router)?.push(...routers);
  const reached = routersInEvents(scenario);
  for (const start of [null, ...neighbors.keys()]) {
    if (start !== null && reached.has(start)) continue;
    if (start !== null) reached.add(start);
    for (const router of reached) for (const next of neighbors.get(router) ?? []) reached.add(next);
  }
  return [...reached].filter((name) => neighbors.has(name)).reverse();
}

export function piecesOf(scenario: Editable): number {
  const indexes = new Map(scenario.topology.routers.map(({ name }, index) => [name, index]));
  const joined = new UnionFind();
  let pieces = indexes.size;
  for (const [first, ...others] of membersOf(scenario).values())
    for (const other of others)
      pieces -= Number(joined.union(indexes.get(first) ?? 0, indexes.get(other) ?? 0));
  return pieces;
}

/** Drops the names of what has gone from events, monitors, virtual links and flows, and whatever that leaves empty. */
function withTopology(scenario: Editable, topology: Editable['topology']): Editable {
  const left = new Set([...topology.routers, ...topology.links, ...topology.lans].map(({ name }) => name));
  const { routers, links, lans } = scenario.topology;
  const isGone = (name: unknown): boolean => gone.has(name as string);
  const gone = new Set(
    [...routers, ...links, ...lans].map(({ name }) => name).filter((name) => !left.has(name)),
  );
  const pruned = (item: RawObject): RawObject[] => {
    const result = { ...item };
    for (const key of ['routers', 'links', 'from', 'to', 'router', 'link', 'lan', 'ends']) {
      const value = item[key];
      if (!Array.isArray(value) || key === 'ends') {
        if (namesIn(value).some(isGone)) return [];
        continue;
      }
      result[key] = value.filter((name) => !isGone(name));
      if (value.every(isGone)) return [];
    }
    return [result];
  };
  const lists = ['events', 'monitors', 'virtualLinks', 'traffic'].filter((key) => key in scenario);
  const smaller = {
    ...scenario,
    topology,
    ...Object.fromEntries(lists.map((key) => [key, listAt(scenario, key).flatMap(pruned)])),
  };
  if (!('areas' in scenario)) return smaller;
  const used = areasIn([topology, scenario.defaults, scenario.events]).add('0');
  return { ...smaller, areas: listAt(scenario, 'areas').filter(({ id }) => used.has(areaText(id))) };
}

const areaText = (id: unknown): string =>
  String(
    String(id)
      .split('.')
      .reduce((value, octet) => 256 * value + Number(octet), 0),
  );

function areasIn(value: unknown, found = new Set<string>()): Set<string> {
  if (isRawObject(value) && 'area' in value) found.add(areaText(value.area));
  if (typeof value === 'object' && value !== null)
    for (const child of Object.values(value)) areasIn(child, found);
  return found;
}

export function withoutLinks(scenario: Editable, names: ReadonlySet<string>): Editable {
  const { routers, links, lans } = scenario.topology;
  const stays = ({ name }: { name: string }): boolean => !names.has(name);
  return withTopology(scenario, { routers, links: links.filter(stays), lans: lans.filter(stays) });
}

export function withoutRouters(scenario: Editable, names: ReadonlySet<string>): Editable {
  const { routers, links, lans } = scenario.topology;
  const stays = (end: End): boolean => !names.has(routerOf(end));
  return withTopology(scenario, {
    routers: routers.filter(({ name }) => stays(name)),
    links: links.filter(({ ends }) => ends.every(stays)),
    lans: lans
      .map((lan) => ({ ...lan, routers: lan.routers.filter(stays) }))
      .filter((lan) => lan.routers.length > 0),
  });
}

/** A link that was named after its ends is named after those that it has now. */
function renamed(scenario: Editable, before: Editable): Editable {
  const wasPlain = new Set(
    before.topology.links.flatMap(({ name, ends }) =>
      name.replace(/#\d+$/, '') === ends.map(routerOf).join('-') ? name : [],
    ),
  );
  const taken = new Set(membersOf(scenario).keys());
  const names = new Map<unknown, string>();
  for (const { name, ends } of scenario.topology.links) {
    const plain = ends.map(routerOf).join('-');
    if (!wasPlain.has(name) || name.replace(/#\d+$/, '') === plain) continue;
    let free = plain;
    for (let copy = 2; taken.has(free); copy++) free = `${plain}#${copy}`;
    taken.add(free);
    names.set(name, free);
  }
  const nameOf = <Name>(name: Name): Name | string => names.get(name) ?? name;
  const following = (item: RawObject): RawObject => ({
    ...item,
    ...(Array.isArray(item.links) && { links: item.links.map(nameOf) }),
    ...('link' in item && { link: nameOf(item.link) }),
  });
  const links = scenario.topology.links.map((link) => ({ ...link, name: nameOf(link.name) }));
  return {
    ...scenario,
    topology: { ...scenario.topology, links },
    events: scenario.events.map(following),
    ...('monitors' in scenario && { monitors: listAt(scenario, 'monitors').map(following) }),
  };
}

/** Each router hands a neighbour those of its links that the neighbour lacks, and goes. Unlike a removal, that keeps a ring closed. */
export function mergedIntoNeighbors(scenario: Editable, names: ReadonlySet<string>): Editable {
  const named = new Set(scenario.events.flatMap(({ links }) => namesIn(links)));
  let { links } = scenario.topology;
  for (const name of names) {
    const way = links.find((link) => !named.has(link.name) && link.ends.map(routerOf).includes(name));
    const heir = way?.ends.map(routerOf).find((other) => other !== name);
    if (heir === undefined) continue;
    const moved = (end: End): End =>
      routerOf(end) !== name ? end : typeof end === 'string' ? heir : { ...end, router: heir };
    const far = (link: (typeof links)[number], from: string): string | undefined =>
      link.ends.some((end) => routerOf(end) === from)
        ? link.ends.map(routerOf).find((other) => other !== from)
        : undefined;
    const linked = new Set([heir, ...links.flatMap((link) => far(link, heir) ?? [])]);
    links = links
      .filter((link) => !linked.has(far(link, name) ?? ''))
      .map((link) => ({ ...link, ends: link.ends.map(moved) }));
  }
  const relinked = withTopology(scenario, { ...scenario.topology, links });
  return renamed(withoutRouters(relinked, names), scenario);
}
