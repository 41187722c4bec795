/** The nodes, links and bridges of a containerlab file. Images, commands and configurations are not looked at. */

import { faultsIn } from '../../scenario/check.js';
import { EXPECTED } from '../../scenario/fields/field.js';
import { LINK_SETTINGS } from '../../scenario/format/link-settings.js';
import { parseYaml } from '../../scenario/files/yaml.js';
import { counted } from '../../scenario/limits.js';
import { listed, quoted } from '../../scenario/wording.js';
import { childOf, isWritten, valueAt, type Path } from '../../scenario/written.js';
import { errorOfLines } from '../../scenario/problems.js';
import type { Findings, Importer } from './importer.js';

const BRIDGES = ['bridge', 'ovs-bridge'];
/** In the place of a node, these lead out of the lab. */
const OUTSIDE = ['host', 'mgmt-net', 'macvlan'];

function nodeOf(endpoint: unknown): string | null {
  const node = childOf(endpoint, 'node');
  if (typeof node === 'string' || typeof node === 'number') return String(node);
  return typeof endpoint === 'string' ? endpoint.split(':')[0].trim() : null;
}

function kindOf(topology: unknown, node: unknown): unknown {
  const group = valueAt(topology, ['groups', String(childOf(node, 'group'))]);
  return childOf(node, 'kind') ?? childOf(group, 'kind') ?? valueAt(topology, ['defaults', 'kind']);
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
    const document = parseYaml(text, found.file);
    if (document.faults.length > 0) throw errorOfLines(document.faults);
    const lineOf = (...path: Path): number =>
      text.slice(0, document.offsetsOf([{ path: ['topology', ...path] }])[0]).split('\n').length;
    const topology = childOf(document.data, 'topology');
    const [nodes, links] = [childOf(topology, 'nodes'), childOf(topology, 'links') ?? []];
    if (!isWritten(nodes)) throw found.fatal(lineOf(), 'a containerlab file has "nodes" under "topology".');
    if (!Array.isArray(links)) throw found.fatal(lineOf('links'), '"links" must be a list.');
    const bridges = new Set(
      Object.keys(nodes).filter((name) => BRIDGES.includes(String(kindOf(topology, nodes[name])))),
    );
    for (const id of Object.keys(nodes)) if (!bridges.has(id)) found.addNode({ id, line: 1 });
    const toBridges: string[][] = [];
    let outward = 0;
    links.forEach((link: unknown, index) => {
      const endpoints = childOf(link, 'endpoints');
      const names = Array.isArray(endpoints) ? endpoints.map(nodeOf).filter((name) => name !== null) : [];
      const strangers = names.filter((name) => !Object.hasOwn(nodes, name));
      const unknown = strangers.find((name) => !OUTSIDE.includes(name));
      if (childOf(link, 'endpoint') !== undefined) outward++;
      else if (names.length !== 2)
        found.error(lineOf('links', index), 'a link needs two "endpoints", such as ["a:eth1", "b:eth1"].');
      else if (unknown !== undefined)
        found.error(lineOf('links', index), `there is no node ${quoted(unknown)}.`);
      else if (strangers.length > 0) outward++;
      else if (names.some((name) => bridges.has(name))) toBridges.push(names);
      else {
        const mtu = childOf(link, 'mtu');
        const fits = mtu !== undefined && faultsIn(LINK_SETTINGS.mtu, mtu).length === 0;
        if (mtu !== undefined && !fits)
          found.warnings.add(`an MTU that is not ${LINK_SETTINGS.mtu.schema[EXPECTED]} was dropped.`);
        found.addEdge({ from: names[0], to: names[1], line: 1, extra: fits ? { mtu } : {} });
      }
    });
    if (outward > 0) found.warnings.add(`${counted(outward, 'link')} out of the lab dropped.`);
    addLans(found, bridges, toBridges);
  },
};
