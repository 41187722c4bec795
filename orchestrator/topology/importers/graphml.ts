import { counted } from '../../scenario/limits.js';
import { addEdges, addNode, type Attributes } from './attributes.js';
import type { Findings, Importer } from './importer.js';
import { childrenOf, descendantsOf, parseXml, type Element } from './xml.js';

/** yEd's styles, which make up most of its files. */
const DECORATION = [
  'Fill',
  'BorderStyle',
  'Shape',
  'LabelModel',
  'ModelParameter',
  'Path',
  'LineStyle',
  'Arrows',
  'BendStyle',
  'Resources',
];
const MOST_KEYS = 500;
/** Each default is copied to every node or edge. */
const MOST_DEFAULTS = 20;

function attributeReader(
  root: Element,
  domain: 'node' | 'edge',
  found: Findings,
): (element: Element) => Attributes {
  const keys = childrenOf(root, 'key').filter(({ attributes }) =>
    [domain, 'all', undefined].includes(attributes.for),
  );
  if (keys.length > MOST_KEYS)
    throw found.fatal(keys[MOST_KEYS].line, `there are more than ${MOST_KEYS} keys, which is the limit.`);
  const names = new Map(keys.map(({ attributes }) => [attributes.id, attributes['attr.name']]));
  const defaults = keys.flatMap((key) =>
    childrenOf(key, 'default')
      .slice(0, 1)
      .map(({ text }): [string, string] => [key.attributes['attr.name'] ?? '', text]),
  );
  if (defaults.length > MOST_DEFAULTS)
    throw found.fatal(root.line, `more than ${MOST_DEFAULTS} keys have a default, which is the limit.`);
  return (element) => {
    const attributes = new Map(defaults);
    for (const { attributes: own, text } of childrenOf(element, 'data')) {
      const name = names.get(own.key) ?? own.key;
      if (name && text !== '') attributes.set(name, text);
    }
    return attributes;
  };
}

/** yEd keeps a node's label and place in its drawing, where y runs downward. */
function addDrawing(node: Element, attributes: Attributes): Attributes {
  const label = descendantsOf(node, 'NodeLabel').find(({ text }) => text.trim() !== '');
  if (label && !attributes.has('label')) attributes.set('label', label.text);
  const { x, y } = descendantsOf(node, 'Geometry')[0]?.attributes ?? {};
  if (x && y && !attributes.has('x')) attributes.set('x', x).set('y', String(-Number(y)));
  return attributes;
}

export const graphml: Importer = {
  format: 'graphml',
  extensions: ['.graphml'],
  recognises: (text) => /^\s*</.test(text) && /<(\w+:)?graphml[\s>]/.test(text),
  read(text, found) {
    const root = parseXml(text, found, DECORATION);
    const [graph, ...others] = childrenOf(root, 'graph');
    if (root.name !== 'graphml' || !graph)
      throw found.fatal(root.line, 'there is no <graph> inside a <graphml> here.');
    if (others.length > 0)
      found.warnings.add(`it holds ${others.length + 1} graphs, and only the first was read.`);
    const [ofNode, ofEdge] = [attributeReader(root, 'node', found), attributeReader(root, 'edge', found)];
    const edges = descendantsOf(graph, 'edge').flatMap((edge) => {
      const {
        source,
        target,
        directed = String(graph.attributes.edgedefault === 'directed'),
      } = edge.attributes;
      if (source !== undefined && target !== undefined) {
        return [
          {
            from: source,
            to: target,
            line: edge.line,
            directed: directed === 'true',
            attributes: ofEdge(edge),
          },
        ];
      }
      found.error(edge.line, 'this edge needs both a "source" and a "target".');
      return [];
    });
    const linked = new Set(edges.flatMap(({ from, to }) => [from, to]));
    for (const node of descendantsOf(graph, 'node')) {
      const { id } = node.attributes;
      const isGroup = childrenOf(node, 'graph').length > 0;
      if (id === undefined) found.error(node.line, 'this node has no "id".');
      else if (isGroup && !linked.has(id))
        found.warnings.add('its groups were dropped, and the nodes inside them kept.');
      else
        addNode(
          found,
          id,
          node.line,
          addDrawing({ ...node, children: childrenOf(node, 'data') }, ofNode(node)),
        );
    }
    addEdges(found, edges);
    const hyperedges = descendantsOf(graph, 'hyperedge');
    if (hyperedges.length > 0)
      found.warnings.add(
        `${counted(hyperedges.length, 'hyperedge')} dropped. Add them as "lans" after \`stormlab import\`.`,
      );
  },
};
