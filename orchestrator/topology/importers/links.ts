/** From edges with named attributes to edges with a cost, a delay and settings. Every format goes through here. */

import { listed, quoted } from '../../schema/wording.js';
import type { RawObject } from '../../schema/raw.js';
import { COST, DELAY, nameLike, plainName, type Attributes } from './attributes.js';
import { isAbsent, isNumber, type Findings, type FoundEdge, type RateUnit } from './importer.js';
import { couldMatter, nameUnusedOfLinks } from './left-out.js';
import { readSetting, SETTINGS, type Setting } from './link-values.js';

export type AttributedEdge = FoundEdge & { attributes: Attributes };

/** What a format means by its attributes. */
export interface Conventions {
  /** The format's word for an attribute, such as "column". */
  what?: string;
  /** An attribute that holds the costs if none of the usual does, and if it holds only numbers. */
  otherCost?: string;
  /** An attribute called after a setting gives it without being asked to. */
  hasSettings?: boolean;
  /** The format fixes the attributes, so an option that names another has no effect and is no error. */
  isFixed?: boolean;
  rateUnit?: RateUnit;
  /** Attributes that need no warning if they are not used. */
  unnamed?: string[];
}

/** The attribute that holds each. */
export type Sources = Partial<Record<'cost' | 'delay' | Setting, string>>;

/** Enough to tell what kind of value an attribute holds. */
const MOST_SAMPLED = 200;

export function sourcesAmong(names: string[], found: Findings, conventions: Conventions): Sources {
  const pick = (key: keyof Sources, patterns: RegExp[]): string | undefined => {
    const asked = key === 'name' ? undefined : found.options[`${key}From`];
    if (asked === undefined) return nameLike(names, patterns);
    const name = names.find((each) => plainName(each) === plainName(asked));
    if (name !== undefined) return name;
    const lack = `its links have nothing called ${quoted(asked)}. They have ${listed(names.map(quoted), 12) || 'no attributes'}.`;
    if (!conventions.isFixed) throw found.fatal(null, lack);
    found.warnings.add(`"${key}From": ${quoted(asked)} has no effect: ${lack}`);
    return nameLike(names, patterns);
  };
  const sources: Sources = { cost: pick('cost', COST), delay: pick('delay', DELAY) };
  for (const key of SETTINGS)
    sources[key] = pick(key, conventions.hasSettings ? [new RegExp(`^(link)?${key}$`)] : []);
  return sources;
}

function valuesByName(edges: AttributedEdge[]): Map<string, Set<string>> {
  const all = new Map<string, Set<string>>();
  for (const { attributes } of edges) {
    for (const [name, value] of attributes) {
      const values = all.get(name) ?? new Set();
      all.set(name, values);
      if (values.size < MOST_SAMPLED && !isAbsent(value)) values.add(value);
    }
  }
  return all;
}

export function addEdges(
  found: Findings,
  edges: AttributedEdge[],
  conventions: Conventions = {},
  given?: Sources,
): void {
  const { what = 'link attribute', otherCost = '', unnamed = [] } = conventions;
  const rateUnit = found.options.rateUnit ?? conventions.rateUnit;
  const values = valuesByName(edges);
  const sources = given ?? sourcesAmong([...values.keys()], found, conventions);
  const holdsNumbers = ({ attributes }: AttributedEdge): boolean =>
    isAbsent(attributes.get(otherCost)) || isNumber(attributes.get(otherCost) ?? '');
  const isFree =
    otherCost !== '' && values.get(otherCost)?.size && !Object.values(sources).includes(otherCost);
  if (sources.cost === undefined && found.options.costs && isFree && edges.every(holdsNumbers)) {
    sources.cost = otherCost;
    found.warnings.add(
      `each link's ${quoted(otherCost)} was taken as its cost. "costs": false leaves them out.`,
    );
  }
  const { cost, delay } = sources;
  for (const { attributes, ...edge } of edges) {
    const extra: RawObject = { ...edge.extra };
    for (const key of SETTINGS) {
      const name = sources[key];
      const text = name === undefined ? undefined : attributes.get(name);
      if (!name || !text || (key !== 'name' && isAbsent(text))) continue;
      const reading = readSetting(key, text, name, rateUnit);
      if (reading.fault !== undefined) found.error(edge.line, `${key}: ${reading.fault}`);
      else if (reading.value !== undefined) extra[key] = reading.value;
    }
    found.addEdge({
      ...edge,
      ...(cost !== undefined && { weight: found.number(attributes.get(cost), 'cost', edge.line) }),
      ...(delay !== undefined && { delayMs: found.delayMs(attributes.get(delay), delay, edge.line) }),
      extra,
    });
  }
  const used = [...Object.values(sources), ...unnamed, ...(found.options.costs ? [] : [otherCost])];
  const unused = [...values].filter(
    ([name, { size }]) => size > 0 && !used.includes(name) && couldMatter(name),
  );
  nameUnusedOfLinks(found, what, new Map(unused), rateUnit);
}

/** The edges that have another in the opposite direction. */
export function mirroredOf<Edge extends FoundEdge>(edges: Edge[]): Edge[] {
  const pairs = new Set(edges.map(({ from, to }) => JSON.stringify([from, to])));
  return edges.filter(({ from, to }) => from !== to && pairs.has(JSON.stringify([to, from])));
}
