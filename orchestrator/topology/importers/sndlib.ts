/** SNDlib networks, in the native format and in XML. Demands and capacities are not read. */

import { linesOf, type Findings, type Importer } from './importer.js';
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

/** Most instances give every link a routing cost of 0, which means that they have none. */
function dropZeroCosts({ edges }: Findings): void {
  if (edges.every(({ weight }) => !weight)) for (const edge of edges) edge.weight = undefined;
}

function readRow(found: Findings, section: string, cells: string[], line: number): void {
  const hasPair = cells[1] === '(' && cells[4] === ')';
  if (section === 'NODES') {
    if (cells.length === 1 || hasPair) addNode(found, cells[0], line, cells.slice(2, 4), true);
    else found.error(line, 'a node is written as: name ( longitude latitude ).');
  } else if (section === 'LINKS') {
    if (hasPair)
      found.addEdge({
        from: cells[2],
        to: cells[3],
        line,
        weight: found.number(cells[7], 'routing cost', line),
      });
    else found.error(line, 'a link is written as: name ( source target ), then its capacity and costs.');
  }
}

export const sndlibNative: Importer = {
  format: 'sndlib',
  extensions: [],
  recognises: (text) => /^\s*\?SNDlib/.test(text) || /^[ \t]*NODES[ \t]*\(/m.test(text.slice(0, 4000)),
  read(text, found) {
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
      else if (section) readRow(found, section.name, cells, line);
    }
    if (section)
      found.error(section.line, `${section.name} is never closed with ). The file may be cut short.`);
    dropZeroCosts(found);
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
    for (const link of descendantsOf(root, 'link')) {
      const [from, to, cost] = ['source', 'target', 'routingCost'].map((name) => textOf(link, name));
      if (from && to)
        found.addEdge({ from, to, line: link.line, weight: found.number(cost, 'routing cost', link.line) });
      else found.error(link.line, 'this link needs both a <source> and a <target>.');
    }
    dropZeroCosts(found);
  },
};
