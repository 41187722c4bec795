import sax from 'sax';
import { formatCount, LIMITS } from '../../scenario/limits.js';
import { quoted } from '../../scenario/wording.js';
import { addEdges, addNode, type Attributes } from './attributes.js';
import type { Findings, Importer } from './importer.js';

interface Block {
  key: string;
  line: number;
  values: Attributes;
  blocks: Block[];
}

const MOST_BLOCKS = 4 * (LIMITS.routers + LIMITS.links);

/** Far beyond any name. The rest of a longer text is not looked at. */
const LONGEST_TEXT = 10_000;

/** Only these are kept; yEd adds many more. */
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
  const top: Block = { key: '', line: 1, values: new Map(), blocks: [] };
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
      const inner: Block = { key, line, values: new Map(), blocks: [] };
      const isKept = KEPT.includes(key) && !(block.key === 'edge');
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
      block.values.set(
        key,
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

export const gml: Importer = {
  format: 'gml',
  extensions: ['.gml'],
  recognises: (text) => /^[ \t]*graph\s*\[/m.test(text.slice(0, 4000)),
  read(text, found) {
    const [graph, ...others] = blocksOf(parse(text, found), 'graph');
    if (!graph) throw found.fatal(1, 'there is no "graph [ … ]" here.');
    if (others.length > 0)
      found.warnings.add(`it holds ${others.length + 1} graphs, and only the first was read.`);
    const directed = graph.values.get('directed') === '1';
    const edges = blocksOf(graph, 'edge').flatMap(({ values, line }) => {
      const [from, to] = [values.get('source'), values.get('target')];
      if (from !== undefined && to !== undefined) return [{ from, to, line, directed, attributes: values }];
      found.error(line, 'this edge needs both a "source" and a "target".');
      return [];
    });
    const linked = new Set(edges.flatMap(({ from, to }) => [from, to]));
    for (const node of blocksOf(graph, 'node')) {
      const id = node.values.get('id');
      if (id === undefined) found.error(node.line, 'this node has no "id".');
      else if (node.values.get('isGroup') === '1' && !linked.has(id))
        found.warnings.add('its groups were dropped, and the nodes inside them kept.');
      else addNode(found, id, node.line, withDrawing(node));
    }
    addEdges(found, edges);
  },
};
