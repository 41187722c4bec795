import sax from 'sax';
import { formatCount, LIMITS } from '../../schema/limits.js';
import { quoted } from '../../schema/wording.js';
import { addNode, type Attributes } from './attributes.js';
import {
  addLabels,
  followArrows,
  GROUP,
  LABEL,
  nameOppositeArrows,
  readGroups,
  type Group,
} from './drawing.js';
import type { Findings, Importer } from './importer.js';
import { nameUnusedOfGraph } from './left-out.js';
import { addEdges, type AttributedEdge } from './links.js';

interface Block {
  key: string;
  line: number;
  values: Attributes;
  /** What its keys start with, where they are kept among those of the block around it. */
  prefix: string;
  blocks: Block[];
}

const MOST_BLOCKS = 8 * (LIMITS.routers + LIMITS.links);

/** Far beyond any name. The rest of a longer text is not looked at. */
const LONGEST_TEXT = 10_000;

/** The values of any other block count as those of the block around it, under keys such as "ospf.cost". */
const KEPT = ['graph', 'node', 'edge', 'graphics', 'LabelGraphics'];

/** The names of HTML, which GML uses too. */
const { ENTITIES } = sax as unknown as { ENTITIES: Record<string, string> };

function unescaped(text: string): string {
  return text.replace(
    /&(?:#(\d{1,7})|#x([\da-f]{1,6})|(\w{2,8}));/gi,
    (whole, decimal?: string, hex?: string, name?: string) => {
      if (name) return Object.hasOwn(ENTITIES, name) ? ENTITIES[name] : whole;
      const code = decimal ? Number(decimal) : parseInt(hex ?? '', 16);
      return code <= 0x10ffff ? String.fromCodePoint(code) : whole;
    },
  );
}

function parse(text: string, found: Findings): Block {
  const top: Block = { key: '', line: 1, values: new Map(), prefix: '', blocks: [] };
  const open = [top];
  let [line, values, blocks] = [1, 0, 0];
  let key: string | null = null;
  for (const [token] of text.matchAll(/\n|#[^\n]*|"[^"]*"?|[[\]]|[^\s"[\]]+/g)) {
    const block = open[open.length - 1];
    if (token === '\n') line++;
    else if (token[0] === '#') continue;
    else if (key === null && token === ']' && open.length > 1) open.pop();
    else if (key === null) {
      if (!/^[\p{L}_]/u.test(token))
        throw found.fatal(
          line,
          `found ${quoted(token)} where a key such as "node" should be. Look for a stray quote or bracket.`,
        );
      key = token;
    } else if (token === ']') throw found.fatal(line, `${quoted(key)} has no value.`);
    else if (token === '[') {
      const isKept = KEPT.includes(key);
      const inner: Block = isKept
        ? { key, line, values: new Map(), prefix: '', blocks: [] }
        : { key, line, values: block.values, prefix: `${block.prefix}${key.slice(0, 100)}.`, blocks: [] };
      if (isKept && ++blocks > MOST_BLOCKS)
        throw found.fatal(
          line,
          `there are more than ${formatCount(MOST_BLOCKS)} blocks, which is the limit.`,
        );
      if (isKept) block.blocks.push(inner);
      if (open.push(inner) > LIMITS.nesting)
        throw found.fatal(line, `this is nested more than ${LIMITS.nesting} deep, which is the limit.`);
      key = null;
    } else {
      const isText = token[0] === '"';
      if (isText && (token.length < 2 || !token.endsWith('"')))
        throw found.fatal(line, 'this text has no closing quote.');
      if (++values > LIMITS.values)
        throw found.fatal(
          line,
          `there are more than ${formatCount(LIMITS.values)} values, which is the limit.`,
        );
      if (block.key === 'edge' && block.values.has(key))
        found.warnings.add(
          'where an edge has one key several times, as for a list, the last value was taken.',
        );
      block.values.set(
        block.prefix + key,
        isText ? unescaped(token.slice(1, Math.min(token.length - 1, LONGEST_TEXT))) : token,
      );
      for (let at = token.indexOf('\n'); at >= 0; at = token.indexOf('\n', at + 1)) line++;
      key = null;
    }
  }
  const unclosed = open[open.length - 1];
  if (unclosed !== top)
    throw found.fatal(
      unclosed.line,
      `this ${quoted(unclosed.key)} is never closed with ]. The file may be cut short.`,
    );
  if (key !== null) throw found.fatal(line, `${quoted(key)} has no value.`);
  return top;
}

const blocksOf = (block: Block, key: string): Block[] => block.blocks.filter((each) => each.key === key);

/** yEd and Gephi keep a node's place in its drawing, where y runs downward. */
function withDrawing(node: Block): Attributes {
  const [drawing] = blocksOf(node, 'graphics');
  const [x, y] = [drawing?.values.get('x'), drawing?.values.get('y')];
  const label = blocksOf(node, 'LabelGraphics')[0]?.values.get('text');
  if (label && !node.values.get('label')) node.values.set('label', label);
  return x && y && !node.values.has('x') ? node.values.set('x', x).set('y', String(-Number(y))) : node.values;
}

/** The arrowheads at the source and the target, by the value of "arrow". */
const ARROWS = new Map([
  ['first', ['standard', 'none']],
  ['last', ['none', 'standard']],
]);

function edgeOf(block: Block, byDefault: boolean, isDrawn: boolean, found: Findings): AttributedEdge[] {
  const { values: attributes, line } = block;
  const [from, to, own] = ['source', 'target', 'directed'].map((key) => {
    const value = attributes.get(key);
    attributes.delete(key);
    return value;
  });
  if (from === undefined || to === undefined) {
    found.error(line, 'this edge needs both a "source" and a "target".');
    return [];
  }
  const edge = { from, to, line, directed: own === undefined ? byDefault : own === '1', attributes };
  const labels = blocksOf(block, 'LabelGraphics').map(({ values }) => values.get('text') ?? '');
  if (isDrawn || labels.length > 0)
    addLabels(edge, labels.length > 0 ? labels : [attributes.get(LABEL) ?? '']);
  const style = blocksOf(block, 'graphics')[0]?.values;
  if (isDrawn && style) {
    const [source, target] = ARROWS.get(style.get('arrow') ?? '') ?? [];
    followArrows(edge, style.get('sourceArrow') ?? source, style.get('targetArrow') ?? target);
  }
  for (const key of attributes.keys()) if (key.startsWith('edgeAnchor.')) attributes.delete(key);
  return [edge];
}

function groupsAmong(nodes: Block[]): Group[] {
  const groups = new Map<string | undefined, Group>();
  for (const { values } of nodes.filter((node) => node.values.get('isGroup') === '1')) {
    const id = values.get('id') ?? '';
    groups.set(id, { id, label: values.get(LABEL) || id, members: [] });
  }
  for (const { values } of nodes) {
    groups.get(values.get('gid'))?.members.push(values.get('id') ?? '');
    for (const key of ['gid', 'isGroup']) values.delete(key);
  }
  return [...groups.values()];
}

export const gml: Importer = {
  format: 'gml',
  extensions: ['.gml'],
  recognises: (text) => /^[ \t]*graph\s*\[/m.test(text.slice(0, 4000)),
  read(text, found) {
    const top = parse(text, found);
    const [graph, ...others] = blocksOf(top, 'graph');
    if (!graph) throw found.fatal(1, 'there is no "graph [ … ]" here.');
    if (others.length > 0)
      found.warnings.add(`it holds ${others.length + 1} graphs, and only the first was read.`);
    const directed = graph.values.get('directed') === '1';
    const isDrawn = /yFiles/i.test(top.values.get('Creator') ?? '');
    const edges = blocksOf(graph, 'edge').flatMap((edge) => edgeOf(edge, directed, isDrawn, found));
    const nodes = blocksOf(graph, 'node');
    const groups = groupsAmong(nodes);
    const dropped = readGroups(found, groups, edges);
    for (const node of nodes) {
      const id = node.values.get('id');
      if (id === undefined) found.error(node.line, 'this node has no "id".');
      else if (!dropped.has(id)) addNode(found, id, node.line, withDrawing(node));
    }
    if (isDrawn) nameOppositeArrows(found, edges);
    // Gephi writes an edge's weight as its "value".
    addEdges(found, edges, {
      otherCost: isDrawn ? LABEL : 'value',
      unnamed: groups.length > 0 ? [GROUP] : [],
    });
    nameUnusedOfGraph(found, graph.values.keys());
  },
};
