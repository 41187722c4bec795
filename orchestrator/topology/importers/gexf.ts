/** GEXF, as Gephi and NetworkX write it. */

import { addNode, type Attributes } from './attributes.js';
import { GROUP, readGroups } from './drawing.js';
import type { Findings, Importer } from './importer.js';
import { addEdges, type AttributedEdge } from './links.js';
import { childrenOf, defaultsOf, descendantsOf, parseXml, type Element } from './xml.js';

const STRUCTURE = ['source', 'target', 'type'];

function attributeReader(graph: Element, domain: string, found: Findings): (element: Element) => Attributes {
  const declared = childrenOf(graph, 'attributes')
    .filter(({ attributes }) => attributes.class === domain)
    .flatMap((each) => childrenOf(each, 'attribute'));
  const titles = new Map(declared.map(({ attributes }) => [attributes.id, attributes.title]));
  const defaults = defaultsOf(declared, 'title', found);
  return (element) => {
    const attributes = new Map(defaults);
    for (const [name, value = ''] of Object.entries(element.attributes))
      if (!STRUCTURE.includes(name)) attributes.set(name, value);
    const seen = new Set<string>();
    for (const values of childrenOf(element, 'attvalues')) {
      for (const { attributes: own } of values.children) {
        const id = own.for ?? own.id ?? '';
        if (seen.has(id)) found.warnings.add('of values that change over time, the last was taken.');
        seen.add(id);
        attributes.set(titles.get(id) ?? id, own.value ?? '');
      }
    }
    if (childrenOf(element, 'spells').length > 0) attributes.set('spells', 'present');
    const { x, y } = childrenOf(element, 'position')[0]?.attributes ?? {};
    return x && y ? attributes.set('x', x).set('y', y) : attributes;
  };
}

export const gexf: Importer = {
  format: 'gexf',
  extensions: ['.gexf'],
  recognises: (text) => /^\s*</.test(text) && /<gexf[\s>]/.test(text.slice(0, 4000)),
  read(text, found) {
    const root = parseXml(text, found, ['meta', 'color', 'size', 'shape', 'thickness']);
    const [graph] = childrenOf(root, 'graph');
    if (!graph) throw found.fatal(root.line, 'there is no <graph> inside a <gexf> here.');
    const [ofNode, ofEdge] = ['node', 'edge'].map((domain) => attributeReader(graph, domain, found));
    const edges = descendantsOf(graph, 'edge').flatMap((edge): AttributedEdge[] => {
      const { source: from, target: to, type = graph.attributes.defaultedgetype } = edge.attributes;
      if (from !== undefined && to !== undefined)
        return [{ from, to, line: edge.line, directed: type === 'directed', attributes: ofEdge(edge) }];
      found.error(edge.line, 'this edge needs both a "source" and a "target".');
      return [];
    });
    // The format's default weight is 1, and Gephi writes only the others.
    if (edges.some(({ attributes }) => attributes.has('weight')))
      for (const { attributes } of edges) if (!attributes.has('weight')) attributes.set('weight', '1');
    const nodes = descendantsOf(graph, 'node');
    const groups = nodes.flatMap((node) => {
      const { id = '', label = id } = node.attributes;
      const members = childrenOf(childrenOf(node, 'nodes')[0], 'node').map(
        (each) => each.attributes.id ?? '',
      );
      return members.length > 0 ? [{ id, label, members }] : [];
    });
    const dropped = readGroups(found, groups, edges);
    for (const node of nodes) {
      const { id } = node.attributes;
      if (id === undefined) found.error(node.line, 'this node has no "id".');
      else if (!dropped.has(id)) addNode(found, id, node.line, ofNode(node));
    }
    addEdges(found, edges, { unnamed: groups.length > 0 ? [GROUP] : [] });
  },
};
