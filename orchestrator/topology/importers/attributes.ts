/** The names under which GraphML, GML and CSV files give the same things. */

import { listed, quoted } from '../../scenario/wording.js';
import type { Findings, FoundEdge, FoundNode } from './importer.js';

export type Attributes = Map<string, string>;

/** Without case, spaces or punctuation. */
export const plainName = (name: string): string =>
  name
    .normalize()
    .toLowerCase()
    .replace(/[^\p{L}\d]/gu, '');

export const COST = [/^(ospf|igp|link)?cost$/, /^(ospf|igp|link)?metric$/, /^(ospf|igp|link)?weight$/];
export const DELAY = [/^(link|oneway)?delay([uµμm]?s)?$/, /^(link|oneway)?latency([uµμm]?s)?$/];

/** The first of the names to fit one of the patterns, taken in their order. */
export function nameLike(names: Iterable<string>, patterns: RegExp[]): string | undefined {
  const all = [...names];
  for (const pattern of patterns) {
    const name = all.find((each) => pattern.test(plainName(each)));
    if (name !== undefined) return name;
  }
  return undefined;
}

/** Which of the names that a file's edges use hold the cost and the delay. */
export function measuresIn(names: Iterable<string>, found: Findings): { cost?: string; delay?: string } {
  const all = [...new Set(names)];
  const pick = (asked: string | undefined, patterns: RegExp[]): string | undefined => {
    const name =
      asked === undefined
        ? nameLike(all, patterns)
        : all.find((each) => plainName(each) === plainName(asked));
    if (asked === undefined || name !== undefined) return name;
    throw found.fatal(
      null,
      `its links have nothing called ${quoted(asked)}. They have ${listed(all.map(quoted), 12) || 'no attributes'}.`,
    );
  };
  return { cost: pick(found.options.costFrom, COST), delay: pick(found.options.delayFrom, DELAY) };
}

export function addNode(found: Findings, id: string, line: number, attributes: Attributes): void {
  const value = (...patterns: RegExp[]): string | undefined =>
    attributes.get(nameLike(attributes.keys(), patterns) ?? '');
  const pair = (x: RegExp, y: RegExp): FoundNode['position'] => {
    const [across, up] = [x, y].map((pattern) => found.number(value(pattern), 'coordinate', line));
    return across === undefined || up === undefined ? undefined : { x: across, y: up };
  };
  const onEarth = pair(/^(longitude|lon|long|lng)$/, /^(latitude|lat)$/);
  const label = value(/^label$/, /^name$/, /^hostname$/);
  found.addNode({
    id,
    line,
    label,
    position: onEarth ?? pair(/^x$/, /^y$/),
    geographic: onEarth !== undefined,
  });
}

export function addEdges(found: Findings, edges: (FoundEdge & { attributes: Attributes })[]): void {
  const { cost, delay } = measuresIn(
    edges.flatMap(({ attributes }) => [...attributes.keys()]),
    found,
  );
  for (const { attributes, ...edge } of edges) {
    found.addEdge({
      ...edge,
      weight: cost === undefined ? undefined : found.number(attributes.get(cost), 'weight', edge.line),
      delayMs: delay === undefined ? undefined : found.delayMs(attributes.get(delay), delay, edge.line),
    });
  }
}
