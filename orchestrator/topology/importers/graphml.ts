import { counted } from '../../schema/limits.js';
import { addNode, type Attributes } from './attributes.js';
import {
  addLabels,
  followArrows,
  GROUP,
  LABEL,
  nameOppositeArrows,
  OTHER_LABELS,
  readGroups,
  type Group,
} from './drawing.js';
import type { Findings, Importer } from './importer.js';
import { nameUnusedOfGraph } from './left-out.js';
import { addEdges, type AttributedEdge } from './links.js';
import { childrenOf, defaultsOf, descendantsOf, parseXml, type Element } from './xml.js';

/** yEd's styles, which make up most of its files. */
const DECORATION = [
  'Fill',
  'BorderStyle',
  'Shape',
  'LabelModel',
  'ModelParameter',
  'Path',
  'LineStyle',
  'PreferredPlacementDescriptor',
  'BendStyle',
  'Resources',
];
const MOST_KEYS = 500;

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
  const defaults = defaultsOf(keys, 'attr.name', found);
  return (element) => {
    const attributes = new Map(defaults);
    for (const { attributes: own, text } of childrenOf(element, 'data')) {
      const name = names.get(own.key) ?? own.key;
      if (name && text !== '') attributes.set(name, text);
    }
    return attributes;
  };
}

/** An element's own data, without the graph that a group holds. */
const drawingOf = (element: Element): Element => ({ ...element, children: childrenOf(element, 'data') });

/** The desktop yEd has a <NodeLabel> or <EdgeLabel>, and yEd Live a <Label>. */
function labelsOf(element: Element, name: string): string[] {
  const drawing = drawingOf(element);
  return [name, 'Label', 'Label.Text']
    .flatMap((each) => descendantsOf(drawing, each))
    .map(({ text, attributes }) => attributes.Text ?? text)
    .filter((text) => text.trim() !== '');
}

/** yEd keeps a node's label and place in its drawing, where y runs downward. */
function addDrawing(node: Element, attributes: Attributes): Attributes {
  const labels = labelsOf(node, 'NodeLabel');
  if (labels.length > 0 && !attributes.has(LABEL)) attributes.set(LABEL, labels[0]);
  const others = labels.filter((label) => label !== attributes.get(LABEL));
  if (others.length > 0) attributes.set(OTHER_LABELS, others.join(' / '));
  const { x, y } = descendantsOf(drawingOf(node), 'Geometry')[0]?.attributes ?? {};
  if (x && y && !attributes.has('x')) attributes.set('x', x).set('y', String(-Number(y)));
  return attributes;
}

function groupsAmong(nodes: Element[], ofNode: (node: Element) => Attributes): Group[] {
  return nodes.flatMap((node) =>
    childrenOf(node, 'graph').map((inner) => {
      const { id = '' } = node.attributes;
      return {
        id,
        label: (ofNode(node).get(LABEL) ?? labelsOf(node, 'NodeLabel')[0] ?? id).trim(),
        members: childrenOf(inner, 'node').map(({ attributes }) => attributes.id ?? ''),
      };
    }),
  );
}

/** An edge is directed as the graph that holds it says, unless it says otherwise itself. */
function edgesOf(
  graph: Element,
  inherited: boolean,
  ofEdge: (edge: Element) => Attributes,
  found: Findings,
): AttributedEdge[] {
  const { edgedefault } = graph.attributes;
  const byDefault = edgedefault === undefined ? inherited : edgedefault === 'directed';
  return graph.children.flatMap((element): AttributedEdge[] => {
    if (element.name !== 'edge') return edgesOf(element, byDefault, ofEdge, found);
    const { source: from, target: to, directed = String(byDefault) } = element.attributes;
    if (from === undefined || to === undefined) {
      found.error(element.line, 'this edge needs both a "source" and a "target".');
      return [];
    }
    const edge = {
      from,
      to,
      line: element.line,
      directed: /^(true|1)$/.test(directed),
      attributes: ofEdge(element),
    };
    if (!edge.attributes.has(LABEL)) addLabels(edge, labelsOf(element, 'EdgeLabel'));
    const [arrows] = descendantsOf(element, 'Arrows');
    if (arrows) followArrows(edge, arrows.attributes.source, arrows.attributes.target);
    return [edge];
  });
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
    const edges = edgesOf(graph, false, ofEdge, found);
    const nodes = descendantsOf(graph, 'node');
    const groups = groupsAmong(nodes, ofNode);
    const dropped = readGroups(found, groups, edges);
    for (const node of nodes) {
      const { id } = node.attributes;
      if (id === undefined) found.error(node.line, 'this node has no "id".');
      else if (!dropped.has(id)) addNode(found, id, node.line, addDrawing(node, ofNode(node)));
    }
    const isDrawn = Object.values(root.attributes).some((value) => value?.includes('yworks.com'));
    if (isDrawn) nameOppositeArrows(found, edges);
    addEdges(found, edges, {
      otherCost: isDrawn ? LABEL : undefined,
      unnamed: groups.length > 0 ? [GROUP] : [],
    });
    const names = new Map(
      childrenOf(root, 'key').map(({ attributes }) => [attributes.id, attributes['attr.name']]),
    );
    nameUnusedOfGraph(
      found,
      childrenOf(graph, 'data').map(({ attributes }) => names.get(attributes.key) ?? ''),
    );
    const hyperedges = descendantsOf(graph, 'hyperedge');
    if (hyperedges.length > 0)
      found.warnings.add(
        `${counted(hyperedges.length, 'hyperedge')} dropped. Add them as "lans" after \`stormlab import\`.`,
      );
  },
};
