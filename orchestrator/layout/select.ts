/** From a selection to routers or links. */

import type { Selection, SelectionRule, SelectionSize } from '../format/selection.js';
import { globMatcher, isGlob } from '../schema/glob.js';
import { counted } from '../schema/limits.js';
import { Problem } from '../schema/problems.js';
import type { Random } from '../model/random.js';
import { didYouMean, listed, quoted } from '../schema/wording.js';
import type { Path } from '../schema/raw.js';
import type { LayoutLink, LayoutRouter, Layout } from './layout.js';

export interface SelectOptions<Item> {
  path: Path;
  random: Random;
  /** Narrows what a rule draws from, as in "running". Names and "all" are taken as they stand. */
  among?: { adjective: string; test(item: Item): boolean };
}

interface Candidates<Item> {
  noun: string;
  all: Item[];
  named(name: string): Item | undefined;
  /** Sentences that help with a name that is not there. */
  hint(name: string): string;
  routersOf(item: Item): LayoutRouter[];
  areasOf(item: Item): number[];
}

type Named = { name: string; index: number };

function hopsFrom(start: LayoutRouter): Map<LayoutRouter, number> {
  const hops = new Map([[start, 0]]);
  const crossed = new Set<LayoutLink>();
  for (const [router, distance] of hops) {
    for (const { link } of router.ends) {
      if (crossed.has(link)) continue;
      crossed.add(link);
      for (const end of link.ends) if (!hops.has(end.router)) hops.set(end.router, distance + 1);
    }
  }
  return hops;
}

function byNames<Item extends Named>(
  candidates: Candidates<Item>,
  names: string[],
  pathOf: (index: number) => Path,
): Item[] {
  const faults: Problem[] = [];
  const items = new Set<Item>();
  for (const [index, name] of names.entries()) {
    const exact = candidates.named(name);
    const matches = exact || !isGlob(name) ? null : globMatcher(name);
    const found = exact ? [exact] : matches ? candidates.all.filter((item) => matches(item.name)) : [];
    for (const item of found) items.add(item);
    if (found.length > 0) continue;
    const message = `no ${candidates.noun} ${matches ? 'matches' : 'is named'} ${quoted(name)}.${candidates.hint(name)}`;
    if (faults.push(new Problem(pathOf(index), message)) >= 10) break;
  }
  if (faults.length > 0) throw new AggregateError(faults);
  return [...items];
}

function countOf(size: SelectionSize, available: number): number {
  return 'count' in size
    ? size.count
    : size.share === 0
      ? 0
      : Math.max(1, Math.round(size.share * available));
}

function byRule<Item extends Named>(
  layout: Layout,
  candidates: Candidates<Item>,
  rule: SelectionRule,
  { path, random, among }: SelectOptions<Item>,
): Item[] {
  const { area } = rule;
  let pool = candidates.all.filter((item) => area === undefined || candidates.areasOf(item).includes(area));
  if (pool.length === 0 && area !== undefined) {
    const areas = [...new Set(candidates.all.flatMap(candidates.areasOf))].sort((a, b) => a - b);
    throw new Problem(
      [...path, 'area'],
      `no ${candidates.noun} is in area ${area}. The areas are ${listed(areas.map(String))}.`,
    );
  }
  const size = rule.random ?? rule.busiest ?? rule.count;
  if (!size) return pool;
  if (among) pool = pool.filter(among.test);
  const count = countOf(size, pool.length);
  if (count === 0) throw new Problem(path, `0% selects no ${candidates.noun}. Ask for more.`);
  if (count > pool.length) {
    const which = `${area === undefined ? '' : ` in area ${area}`}${among ? ` ${among.adjective}` : ''}`;
    throw new Problem(
      path,
      `this asks for ${counted(count, candidates.noun)}, but the network has ${pool.length}${which}.`,
    );
  }
  if (rule.random) return random.sample(pool, count).sort((a, b) => a.index - b.index);
  const hops = rule.near === undefined ? null : hopsFrom(layout.routerNamed(rule.near, [...path, 'near']));
  const rankOf = (routers: LayoutRouter[]): number => {
    if (!hops) return -routers.reduce((sum, router) => sum + router.ends.length - router.monitorEnds, 0);
    const distances = routers.map((router) => hops.get(router) ?? layout.routers.length);
    return distances.reduce((a, b) => Math.min(a, b)) + distances.reduce((a, b) => Math.max(a, b));
  };
  return pool
    .map((item) => ({ item, rank: rankOf(candidates.routersOf(item)) }))
    .sort((a, b) => a.rank - b.rank)
    .slice(0, count)
    .map(({ item }) => item);
}

/** What a selection costs, in passes over all routers or links. */
function searchesIn(candidates: Pick<Candidates<Named>, 'named'>, selection: Selection): number {
  if (typeof selection === 'object' && !Array.isArray(selection)) return selection.random ? 2 : 10;
  const patterns = [selection]
    .flat()
    .filter((name) => name === 'all' || (isGlob(name) && !candidates.named(name)));
  return patterns.reduce((sum, pattern) => sum + 4 + pattern.length / 2, 0);
}

function select<Item extends Named>(
  layout: Layout,
  candidates: Candidates<Item>,
  selection: Selection,
  options: SelectOptions<Item>,
): Item[] {
  const { path } = options;
  if (candidates.all.length === 0) throw new Problem(path, `the network has no ${candidates.noun}s.`);
  layout.spend(searchesIn(candidates, selection) * candidates.all.length, path);
  if (selection === 'all') return candidates.all;
  if (typeof selection === 'string') return byNames(candidates, [selection], () => path);
  if (Array.isArray(selection)) return byNames(candidates, selection, (index) => [...path, index]);
  return byRule(layout, candidates, selection, options);
}

function generalHint(name: string, noun: string, names: string[]): string {
  if (name === 'all') return ' For every one, write "all" without the brackets.';
  return didYouMean(name, names) || ` The ${noun}s are ${listed(names)}.`;
}

export function selectRouters(
  layout: Layout,
  selection: Selection,
  options: SelectOptions<LayoutRouter>,
): LayoutRouter[] {
  const candidates: Candidates<LayoutRouter> = {
    noun: 'router',
    all: layout.routers,
    named: (name) => layout.routersByName.get(name),
    hint: (name) => generalHint(name, 'router', [...layout.routersByName.keys()]),
    routersOf: (router) => [router],
    areasOf: (router) => [router.homeArea, ...router.areas],
  };
  return select(layout, candidates, selection, options);
}

/** The ways to read a name as "a-b", where a is a router. */
function splits(layout: Layout, name: string): { router: LayoutRouter; rest: string }[] {
  return [...name.matchAll(/-/g)].flatMap(({ index }) => {
    const router = layout.routersByName.get(name.slice(0, index));
    return router ? [{ router, rest: name.slice(index + 1) }] : [];
  });
}

export function selectLinks(
  layout: Layout,
  selection: Selection,
  options: SelectOptions<LayoutLink>,
): LayoutLink[] {
  const reversed = (name: string): LayoutLink | undefined => {
    const [, stem, suffix] = /^(.*?)(#\d+)?$/s.exec(name) ?? [];
    return splits(layout, stem)
      .map(({ router, rest }) => layout.linksByName.get(`${rest}-${router.name}${suffix ?? ''}`))
      .find(Boolean);
  };
  const candidates: Candidates<LayoutLink> = {
    noun: 'link',
    all: layout.links,
    named: (name) => layout.linksByName.get(name) ?? reversed(name),
    hint(name) {
      const router = splits(layout, name).at(-1)?.router ?? layout.routersByName.get(name);
      if (!router?.ends.length) return generalHint(name, 'link', [...layout.linksByName.keys()]);
      return ` ${router.name} has ${listed(
        router.ends.map(({ link }) => link.name),
        8,
      )}.`;
    },
    routersOf: ({ ends }) => ends.map(({ router }) => router),
    areasOf: ({ ends }) => ends.map(({ settings }) => settings.area),
  };
  return select(layout, candidates, selection, options);
}

/** The ends of the selected links; with `from`, only that router's. */
export function selectEnds(
  layout: Layout,
  selection: Selection,
  from: string | undefined,
  options: SelectOptions<LayoutLink>,
): { links: LayoutLink[]; ends: LayoutLink['ends'] } {
  if (from === undefined) {
    const links = selectLinks(layout, selection, options);
    return { links, ends: links.flatMap(({ ends }) => ends) };
  }
  const fromPath = [...options.path.slice(0, -1), 'from'];
  const sender = layout.routerNamed(from, fromPath);
  const own = new Map(sender.ends.map((end) => [end.link, end]));
  const { among } = options;
  const links = selectLinks(layout, selection, {
    ...options,
    among: {
      adjective: `on ${sender.name}${among ? ` ${among.adjective}` : ''}`,
      test: (link) => own.has(link) && (among?.test(link) ?? true),
    },
  });
  const byName = [selection]
    .flat()
    .every((each) => typeof each === 'string' && each !== 'all' && !isGlob(each));
  const strangers = links.filter((link) => !own.has(link));
  if (strangers.length === links.length || (byName && strangers.length > 0)) {
    throw new Problem(
      fromPath,
      `${quoted(from)} is not on ${listed(
        strangers.map(({ name }) => name),
        4,
        'or',
      )}. Name one of the ends.`,
    );
  }
  const ends = links.flatMap((link) => own.get(link) ?? []);
  return { links: ends.map(({ link }) => link), ends };
}
