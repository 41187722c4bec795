/** The nodes, links and bridges of a containerlab file. */

import { faultsIn } from '../../schema/check.js';
import { EXPECTED } from '../../schema/fields/field.js';
import { LINK_SETTINGS } from '../../format/link-settings.js';
import { parseYaml } from '../../files/yaml.js';
import { counted } from '../../schema/limits.js';
import { didYouMean, listed, quoted } from '../../schema/wording.js';
import { childOf, filterKeys, isRawObject, valueAt, type Path, type RawObject } from '../../schema/raw.js';
import { errorOfLines } from '../../schema/problems.js';
import { attributesOf, type Attributes } from './attributes.js';
import { addRouters, settingsOfNode, stringOf } from './containerlab-nodes.js';
import type { Findings, Importer } from './importer.js';
import { leftOut } from './left-out.js';
import { addEdges, type AttributedEdge } from './links.js';

const BRIDGES = ['bridge', 'ovs-bridge'];
/** In the place of a node, these lead out of the lab. */
const OUTSIDE = ['host', 'mgmt-net', 'macvlan'];
const SECTIONS = ['nodes', 'links', 'kinds', 'defaults', 'groups'];
const TOP_KEYS = ['topology', 'name', 'prefix', 'mgmt', 'settings'];

function nodeOf(endpoint: unknown): string | null {
  const node = childOf(endpoint, 'node');
  if (typeof node === 'string') return node;
  return typeof endpoint === 'string' ? endpoint.split(':')[0].trim() : null;
}

/** The line of each offset, in one pass where they ascend. */
function linesAt(text: string, offsets: number[]): number[] {
  let [line, at] = [1, 0];
  return offsets.map((offset) => {
    for (; at < offset; at++) if (text[at] === '\n') line++;
    return line;
  });
}

/** All but what says which nodes it joins. */
function attributesOfLink(link: unknown): Attributes {
  const without = (part: unknown, keys: string[]): RawObject =>
    filterKeys(isRawObject(part) ? part : {}, (key) => !keys.includes(key));
  const attributes = attributesOf(without(link, ['endpoints', 'type', 'mtu']));
  for (const endpoint of childOf(link, 'endpoints') as unknown[])
    attributesOf(without(endpoint, ['node', 'interface', 'mac']), 'endpoints.', attributes);
  return attributes;
}

function mtuOf(link: unknown, found: Findings): RawObject {
  if (childOf(link, 'mtu') === undefined) return {};
  const mtu = Number(stringOf(childOf(link, 'mtu')));
  if (faultsIn(LINK_SETTINGS.mtu, mtu).length === 0) return { mtu };
  found.warnings.add(`an MTU that is not ${LINK_SETTINGS.mtu.schema[EXPECTED]} was dropped.`);
  return {};
}

/** A section that is indented wrongly would leave a lab with no links, and no sign of why. */
function checkSections(data: unknown, lineOf: (path: Path) => number, found: Findings): void {
  const keysAt = (path: Path): string[] => {
    const part = valueAt(data, path);
    return isRawObject(part) ? Object.keys(part) : [];
  };
  const lacks = (key: string): boolean => (valueAt(data, ['topology', key]) ?? null) === null;
  const misplaced = [['nodes'], ['links'], ['topology', 'nodes', 'links']].find(
    (path) =>
      lacks(path[path.length - 1]) &&
      (path[0] === 'nodes' ? keysAt(path).length > 0 : Array.isArray(valueAt(data, path))),
  );
  if (misplaced)
    throw found.fatal(
      lineOf(misplaced),
      `"${misplaced.at(-1)}" belongs right under "topology". Check its indentation.`,
    );
  for (const key of keysAt([]).filter((each) => !TOP_KEYS.includes(each)))
    found.warnings.add(
      leftOut('key', [key]) + (SECTIONS.includes(key) ? ' It belongs under "topology".' : ''),
    );
  for (const key of keysAt(['topology']).filter((each) => !SECTIONS.includes(each)))
    found.warnings.add(leftOut('key', [`topology.${key}`]) + didYouMean(key, SECTIONS));
}

/** Bridges that are linked to each other are one LAN, named after the first. */
function addLans(found: Findings, bridges: Set<string>, cables: string[][]): void {
  const ports = new Map([...bridges].map((name) => [name, [] as string[]]));
  for (const [a, b] of cables) {
    ports.get(a)?.push(b);
    ports.get(b)?.push(a);
  }
  const seen = new Set<string>();
  for (const name of bridges) {
    if (seen.has(name)) continue;
    const joined = new Set([name]);
    const members: string[] = [];
    for (const bridge of joined) {
      seen.add(bridge);
      for (const other of ports.get(bridge) ?? []) {
        if (bridges.has(other)) joined.add(other);
        else members.push(other);
      }
    }
    const distinct = [...new Set(members)];
    if (joined.size > 1)
      found.warnings.add(`the bridges ${listed([...joined].map(quoted))} are linked, and became one LAN.`);
    if (distinct.length < members.length)
      found.warnings.add(`a router with several ports on ${quoted(name)} keeps one.`);
    if (distinct.length > 0) found.lans.push({ name, members: distinct });
    else found.warnings.add(`the bridge ${quoted(name)} has no router on it, and was dropped.`);
  }
}

export const containerlab: Importer = {
  format: 'containerlab',
  extensions: ['.yml', '.yaml'],
  recognises: (text) => /^topology:[ \t]*(#.*)?$/m.test(text) && /^[ \t]+nodes:/m.test(text),
  read(text, found) {
    const template = /^[ \t]*\{\{/m.exec(text);
    if (template)
      throw found.fatal(
        text.slice(0, template.index).split('\n').length,
        'this is a template, and nothing in a file is executed. Let containerlab render it first.',
      );
    const document = parseYaml(text, found.file, 'as text');
    if (document.faults.length > 0) throw errorOfLines(document.faults);
    const lineAt = (path: Path): number =>
      text.slice(0, document.offsetsOf([{ path, atKey: typeof path.at(-1) === 'string' }])[0]).split('\n')
        .length;
    const lineOf = (...path: Path): number => lineAt(['topology', ...path]);
    checkSections(document.data, lineAt, found);
    const topology = childOf(document.data, 'topology');
    const [nodes, links] = [childOf(topology, 'nodes'), childOf(topology, 'links') ?? []];
    if (!isRawObject(nodes)) throw found.fatal(lineOf(), 'a containerlab file has "nodes" under "topology".');
    if (!Array.isArray(links)) throw found.fatal(lineOf('links'), '"links" must be a list.');
    const all = Object.keys(nodes).map((name): [string, RawObject] => [
      name,
      settingsOfNode(topology, nodes[name]),
    ]);
    const bridges = new Set(
      all.filter(([, { kind }]) => BRIDGES.includes(stringOf(kind))).map(([name]) => name),
    );
    const edges: AttributedEdge[] = [];
    const linked = new Set<string>();
    const toBridges: string[][] = [];
    const lineOfLink = linesAt(
      text,
      document.offsetsOf(links.map((_, index) => ({ path: ['topology', 'links', index] }))),
    );
    let outward = 0;
    links.forEach((link: unknown, index) => {
      const endpoints = childOf(link, 'endpoints');
      const names = Array.isArray(endpoints) ? endpoints.map(nodeOf).filter((name) => name !== null) : [];
      for (const name of [...names, nodeOf(childOf(link, 'endpoint'))]) if (name !== null) linked.add(name);
      const strangers = names.filter((name) => !Object.hasOwn(nodes, name));
      const unknown = strangers.find((name) => !OUTSIDE.includes(name));
      if (childOf(link, 'endpoint') !== undefined) outward++;
      else if (names.length !== 2)
        found.error(lineOfLink[index], 'a link needs two "endpoints", such as ["a:eth1", "b:eth1"].');
      else if (unknown !== undefined) found.error(lineOfLink[index], `there is no node ${quoted(unknown)}.`);
      else if (strangers.length > 0) outward++;
      else if (names.some((name) => bridges.has(name))) {
        toBridges.push(names);
        const keys = [...Object.keys(mtuOf(link, found)), ...attributesOfLink(link).keys()];
        if (keys.length > 0) found.warnings.add(`on links to a bridge, ${leftOut('key', keys)}`);
      } else {
        const [from, to] = names;
        edges.push({
          from,
          to,
          line: lineOfLink[index],
          extra: mtuOf(link, found),
          attributes: attributesOfLink(link),
        });
      }
    });
    if (outward > 0) found.warnings.add(`${counted(outward, 'link')} out of the lab dropped.`);
    addLans(found, bridges, toBridges);
    addRouters(
      found,
      all.filter(([name]) => !bridges.has(name)),
      linked,
    );
    addEdges(found, edges, { isFixed: true });
  },
};
