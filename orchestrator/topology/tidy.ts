/** From what a file holds to an explicit topology. Whatever is changed or dropped on the way is warned of. */

import { formatDuration } from '../schema/fields/quantities.js';
import type { ExplicitTopology, RawLink } from '../format/explicit-topology.js';
import { counted, formatCount, LIMITS } from '../schema/limits.js';
import { didYouMean, listed, quoted } from '../schema/wording.js';
import { differences, filterKeys, type RawObject } from '../schema/raw.js';
import { costScale } from './costs.js';
import { fibreDelayMs, isOnEarth } from './geography.js';
import type { Findings, FoundEdge } from './importers/importer.js';

/** Leaves room for a suffix. */
const LONGEST_NAME = LIMITS.nameLength - 10;

function cleanName(text: string): string {
  const plain = text
    .slice(0, 4 * LONGEST_NAME)
    .normalize()
    .replace(/[\s\p{Cc}]+/gu, ' ')
    .trim();
  return [...plain].slice(0, LONGEST_NAME).join('');
}

/**
 * The routers' names, by node id. The first of several nodes with one label keeps it; the others become
 * "label#2" and so on.
 */
function nameNodes({ nodes, warnings }: Findings): Map<string, string> {
  const all = [...nodes.values()];
  const labels = all.map(({ label }) => cleanName(label ?? ''));
  const wanted = all.map(({ id }, index) => labels[index] || cleanName(id) || 'router');
  const taken = new Set(wanted);
  const uses = new Map<string, number>();
  const names = wanted.map((stem) => {
    let use = (uses.get(stem) ?? 0) + 1;
    while (use > 1 && taken.has(`${stem}#${use}`)) use++;
    uses.set(stem, use);
    return use === 1 ? stem : `${stem}#${use}`;
  });
  const renamed = names.filter((name, index) => name !== wanted[index]);
  const unlabelled = labels.filter((label) => label === '').length;
  if (renamed.length > 0)
    warnings.add(
      `${counted(renamed.length, 'router')} with a repeated label renamed: ${listed(renamed.map(quoted), 4)}.`,
    );
  if (unlabelled > 0 && unlabelled < all.length)
    warnings.add(`${counted(unlabelled, 'router')} with no label named by id.`);
  if (all.some(({ id, label }) => (label ?? id).length > LONGEST_NAME))
    warnings.add(`names were cut to ${LONGEST_NAME} characters.`);
  return new Map(all.map(({ id }, index) => [id, names[index]]));
}

/** In a file that names routers only in its links, a slip in one name makes a second router. */
function nameLookalikes(names: Iterable<string>, { warnings }: Findings): void {
  const first = new Map<string, string>();
  const pairs: string[] = [];
  for (const name of names) {
    const key = name
      .normalize('NFKC')
      .toLowerCase()
      .replace(/[.,;]$/, '');
    const earlier = first.get(key);
    if (earlier === undefined) first.set(key, name);
    else pairs.push(`${quoted(name)} beside ${quoted(earlier)}`);
  }
  if (pairs.length > 0)
    warnings.add(`names that differ only slightly became separate routers: ${listed(pairs, 4)}.`);
}

/** For each link, the edge for each direction. The Nth edge one way is paired with the Nth the other way. */
function pairEdges(edges: FoundEdge[], { warnings, options }: Findings): [FoundEdge, FoundEdge][] {
  const links: [FoundEdge, FoundEdge][] = [];
  const waiting = new Map<string, { links: [FoundEdge, FoundEdge][]; next: number }>();
  const isDirected = (edge: FoundEdge): boolean => options.directed ?? edge.directed ?? false;
  for (const edge of edges) {
    const { from, to, cable, weightBack } = edge;
    const isHalf = isDirected(edge) || (cable !== undefined && options.directed !== false);
    const opposite = isHalf ? waiting.get(JSON.stringify([to, from, cable])) : undefined;
    if (opposite && opposite.next < opposite.links.length) {
      opposite.links[opposite.next++][1] = edge;
      continue;
    }
    const link: [FoundEdge, FoundEdge] = [
      edge,
      weightBack === undefined ? edge : { ...edge, weight: weightBack },
    ];
    links.push(link);
    if (!isHalf) continue;
    const key = JSON.stringify([from, to, cable]);
    if (!waiting.get(key)?.links.push(link)) waiting.set(key, { links: [link], next: 0 });
  }
  const oneWay = links.filter(([there, back]) => there === back && isDirected(there)).length;
  if (oneWay > 0)
    warnings.add(`${counted(oneWay, 'link')} given in one direction only made the same in both.`);
  return links;
}

function usableEdges(found: Findings, names: Map<string, string>): FoundEdge[] {
  for (const { from, to, line } of found.edges) {
    for (const id of new Set([from, to].filter((each) => !names.has(each)))) {
      found.error(
        line,
        `this link names the node ${quoted(id)}, which is not defined.${/^\d+$/.test(id) ? '' : didYouMean(id, names.keys())}`,
      );
    }
  }
  found.finish();
  const loops = found.edges.filter(({ from, to }) => from === to);
  const where = listed([...new Set(loops.map(({ from }) => quoted(names.get(from) ?? from)))], 4);
  if (loops.length > 0)
    found.warnings.add(`${counted(loops.length, 'link')} from a router to itself dropped, at ${where}.`);
  return found.edges.filter(({ from, to }) => from !== to);
}

function delayByDistance({ nodes, warnings }: Findings): (edge: FoundEdge) => number | undefined {
  const placed = [...nodes.values()].flatMap(({ geographic, position }) =>
    geographic && position ? [position] : [],
  );
  if (!placed.every(isOnEarth)) {
    warnings.add('its coordinates are not longitudes and latitudes, so they give no delays.');
    return () => undefined;
  }
  return (edge) => {
    const [a, b] = [nodes.get(edge.from), nodes.get(edge.to)].map((node) =>
      node?.geographic ? node.position : undefined,
    );
    return a && b && fibreDelayMs(a, b);
  };
}

function linkOf(ends: string[], own: RawObject[], extra: RawObject = {}): RawLink {
  const uneven = { ...differences(own[0], own[1]), ...differences(own[1], own[0]) };
  const rawEnds = ends.map((router, index) =>
    Object.keys(uneven).length === 0 ? router : { router, ...filterKeys(own[index], (key) => key in uneven) },
  );
  return { ends: rawEnds, ...filterKeys(own[0], (key) => !(key in uneven)), ...extra };
}

export function tidyFindings(found: Findings): ExplicitTopology {
  const wanted = found.options;
  const warn = (message: string): void => void found.warnings.add(message);
  const names = nameNodes(found);
  nameLookalikes(names.values(), found);
  const edges = usableEdges(found, names);
  if (names.size === 0)
    throw found.fatal(null, ['it holds no routers.', ...[...found.warnings].slice(0, 1)].join(' Note: '));
  const pairs = pairEdges(edges, found);
  if (pairs.length + found.lans.length === 0) warn('it holds no links.');
  if (pairs.length > LIMITS.links)
    throw found.fatal(
      null,
      `it has ${formatCount(pairs.length)} links, and the limit is ${formatCount(LIMITS.links)}.`,
    );
  const costOf = wanted.costs
    ? costScale(
        [...new Set(pairs.flat())].flatMap(({ weight }) => weight ?? []),
        warn,
      )
    : null;
  const distanceOf = wanted.delays ? delayByDistance(found) : null;
  const settingsOf = (edge: FoundEdge, opposite: FoundEdge): RawObject => {
    const weight = edge.weight ?? opposite.weight;
    const delayMs = distanceOf ? (edge.delayMs ?? opposite.delayMs ?? distanceOf(edge)) : undefined;
    return {
      ...(costOf && weight !== undefined && { cost: costOf(weight) }),
      ...(delayMs !== undefined && { delay: formatDuration(Number(delayMs.toFixed(3))) }),
      ...filterKeys({ ...opposite.extra, ...edge.extra }, (key) => key !== 'name'),
    };
  };
  const settings = pairs.map(([there, back]) => [settingsOf(there, back), settingsOf(back, there)]);
  for (const [key, lack] of Object.entries({
    cost: 'no weight',
    delay: 'no delay, and an end with no coordinates,',
  })) {
    const lacking = settings.filter(([own]) => !(key in own)).length;
    if (lacking > 0 && lacking < pairs.length)
      warn(`${counted(lacking, 'link')} with ${lack} left to defaults.link.${key}.`);
  }
  const nameOf = (id: string): string => names.get(id) ?? id;
  return {
    routers: [...found.nodes.values()].map(({ id, position, extra }) => {
      const own = { ...(position && { position }), ...extra };
      return Object.keys(own).length > 0 ? { name: nameOf(id), ...own } : nameOf(id);
    }),
    links: pairs.map(([{ from, to, extra }, back], index) =>
      linkOf(
        [from, to].map(nameOf),
        settings[index],
        filterKeys({ ...back.extra, ...extra }, (key) => key === 'name'),
      ),
    ),
    lans: found.lans.map(({ name, members }) => ({
      name: cleanName(name) || undefined,
      routers: members.map(nameOf),
    })),
  };
}
