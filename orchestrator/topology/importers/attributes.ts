/** The names under which files of different formats give the same things. */

import { isRawObject } from '../../schema/raw.js';
import { isAbsent, type Findings, type FoundNode } from './importer.js';

export type Attributes = Map<string, string>;

/** Without case, spaces or punctuation. */
export const plainName = (name: string): string =>
  name
    .normalize('NFKC')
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

/** The values of an object from JSON or YAML. One within another is called "outer.inner". */
export function attributesOf(data: unknown, prefix = '', into: Attributes = new Map()): Attributes {
  for (const [key, value] of Object.entries(isRawObject(data) ? data : {})) {
    if (isRawObject(value)) attributesOf(value, `${prefix}${key}.`, into);
    else into.set(prefix + key, typeof value === 'string' ? value : JSON.stringify(value));
  }
  return into;
}

export function addNode(found: Findings, id: string, line: number, attributes: Attributes): void {
  const used = new Set<string | undefined>();
  const nameOf = (...patterns: RegExp[]): string => nameLike(attributes.keys(), patterns) ?? '';
  const pair = (...patterns: RegExp[]): FoundNode['position'] => {
    const names = patterns.map((pattern) => nameOf(pattern));
    const [x, y] = names.map((name) => found.number(attributes.get(name), 'coordinate', line));
    if (x === undefined || y === undefined) return undefined;
    for (const name of names) used.add(name);
    return { x, y };
  };
  const onEarth = pair(/^(longitude|lon|long|lng)$/, /^(latitude|lat)$/);
  const label = attributes.get(nameOf(/^label$/, /^name$/, /^hostname$/));
  const position = onEarth ?? pair(/^x$/, /^y$/);
  found.addNode({ id, line, label, position, geographic: onEarth !== undefined });
  used.add('x').add('y');
  for (const [name, value] of attributes)
    if (
      !used.has(name) &&
      !isAbsent(value) &&
      !(/^(label|name|hostname|value)$/i.test(name) && [label, id].includes(value))
    )
      found.unusedOfNodes.add(name);
}
