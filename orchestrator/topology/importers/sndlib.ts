/** SNDlib networks, in the native format and in XML. */

import { listed } from '../../schema/wording.js';
import { linesOf, type Findings, type Importer } from './importer.js';
import { addEdges, type AttributedEdge } from './links.js';
import { childrenOf, descendantsOf, parseXml, type Element } from './xml.js';

function addNode(
  found: Findings,
  id: string,
  line: number,
  place: (string | undefined)[],
  geographic: boolean,
): void {
  const [x, y] = place.map((each) => found.number(each, 'coordinate', line));
  found.addNode({
    id,
    line,
    geographic,
    position: x === undefined || y === undefined ? undefined : { x, y },
  });
}

/** What only a network's planner needs, by what shows that a file has it. */
const PLANNING = {
  demands: /^[ \t]*DEMANDS[ \t]*\(\s*[^\s)]|<demand[\s>]/m,
  'admissible paths': /^[ \t]*ADMISSIBLE_PATHS[ \t]*\(\s*[^\s)]|<admissiblePath[\s>]/m,
  'modules that could be added': /\d[ \t]+\([ \t]*\d|<addModule>/,
};

/** `numbers` are in the order of the native format. One that is 0 on every link stands for none. */
function edgeOf([from, to]: string[], line: number, numbers: (string | undefined)[]): AttributedEdge {
  const names = ['capacity', 'capacityCost', 'routingCost', 'setupCost'];
  return { from, to, line, attributes: new Map(names.map((name, index) => [name, numbers[index] ?? ''])) };
}

function finish(found: Findings, edges: AttributedEdge[], text: string): void {
  for (const name of [...(edges[0]?.attributes.keys() ?? [])]) {
    if (edges.every(({ attributes }) => Number(attributes.get(name)) === 0))
      for (const { attributes } of edges) attributes.delete(name);
  }
  for (const edge of edges)
    edge.weight = found.number(edge.attributes.get('routingCost'), 'routing cost', edge.line);
  addEdges(found, edges, { isFixed: true, unnamed: found.options.costFrom ? [] : ['routingCost'] });
  const held = Object.entries(PLANNING).flatMap(([name, pattern]) => (pattern.test(text) ? [name] : []));
  if (held.length > 0) found.warnings.add(`its ${listed(held)} were left out.`);
}

function readRow(
  found: Findings,
  edges: AttributedEdge[],
  section: string,
  cells: string[],
  line: number,
): void {
  const hasPair = cells[1] === '(' && cells[4] === ')';
  found.checkEdgeCount(edges.length, line);
  if (section === 'NODES') {
    if (cells.length === 1 || hasPair) addNode(found, cells[0], line, cells.slice(2, 4), true);
    else found.error(line, 'a node is written as: name ( longitude latitude ).');
  } else if (hasPair)
    edges.push(
      edgeOf(
        cells.slice(2, 4),
        line,
        cells.slice(5, 9).map((cell) => cell.replace(/[()]/, '')),
      ),
    );
  else found.error(line, 'a link is written as: name ( source target ), then its capacity and costs.');
}

export const sndlibNative: Importer = {
  format: 'sndlib',
  extensions: [],
  recognises: (text) => /^\s*\?SNDlib/.test(text) || /^[ \t]*NODES[ \t]*\(/m.test(text.slice(0, 4000)),
  read(text, found) {
    const edges: AttributedEdge[] = [];
    let section: { name: string; line: number } | null = null;
    for (const { line, text: content } of linesOf(text)) {
      const cells = content
        .slice(0, 2000)
        .replace(/#.*/, '')
        .match(/[()]|[^\s()]+/g);
      if (!cells || content[0] === '?') continue;
      if (/^(NODES|LINKS)$/.test(cells[0]) && cells[1] === '(' && cells.length === 2)
        section = { name: cells[0], line };
      else if (cells[0] === ')') section = null;
      else if (section) readRow(found, edges, section.name, cells, line);
    }
    if (section)
      found.error(section.line, `${section.name} is never closed with ). The file may be cut short.`);
    finish(found, edges, text);
  },
};

export const sndlibXml: Importer = {
  format: 'sndlib-xml',
  extensions: [],
  recognises: (text) => /^\s*</.test(text) && /<(\w+:)?networkStructure[\s>]/.test(text),
  read(text, found) {
    const root = parseXml(text, found, ['demands', 'additionalModules']);
    const textOf = (parent: Element | undefined, name: string): string | undefined =>
      childrenOf(parent, name)[0]?.text.trim();
    for (const nodes of descendantsOf(root, 'nodes')) {
      for (const node of childrenOf(nodes, 'node')) {
        const place = ['x', 'y'].map((axis) => textOf(childrenOf(node, 'coordinates')[0], axis));
        if (node.attributes.id === undefined) found.error(node.line, 'this node has no "id".');
        else
          addNode(found, node.attributes.id, node.line, place, nodes.attributes.coordinatesType !== 'pixel');
      }
    }
    const edges = descendantsOf(root, 'link').flatMap((link) => {
      const [from, to, ...costs] = ['source', 'target', 'routingCost', 'setupCost'].map((name) =>
        textOf(link, name),
      );
      const installed = ['capacity', 'cost'].map((name) =>
        textOf(childrenOf(link, 'preInstalledModule')[0], name),
      );
      if (from && to) return [edgeOf([from, to], link.line, [...installed, ...costs])];
      found.error(link.line, 'this link needs both a <source> and a <target>.');
      return [];
    });
    finish(found, edges, text);
  },
};
