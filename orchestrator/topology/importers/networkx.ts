/** The text formats of NetworkX: edge lists with a Python dictionary on each line, and adjacency lists. */

import { quoted } from '../../schema/wording.js';
import type { Attributes } from './attributes.js';
import { linesOf, type Findings, type Importer } from './importer.js';
import { addEdges, mirroredOf, type AttributedEdge } from './links.js';

interface Line {
  line: number;
  names: string[];
  attributes: Attributes | null;
}

const TUPLE = /\([^()]*\)/g;

function plainValue(python: string): string {
  const text = python.trim().replace(/^(?:np|numpy)\.\w+\((.*)\)$/, '$1');
  return /^(['"]).*\1$/.test(text) ? text.slice(1, -1).replace(/\\(['"\\])/g, '$1') : text;
}

/** Nothing is evaluated: a list or dictionary within stays text. Null if it is malformed. */
function dictionaryOf(text: string): Attributes | null {
  const attributes: Attributes = new Map();
  let [depth, parts] = [0, ['']];
  for (const { 0: token, index } of text.matchAll(/'(?:[^'\\]|\\.)*'?|"(?:[^"\\]|\\.)*"?|[\w.]+|./g)) {
    if (/^[[({]$/.test(token) && depth++ === 0) continue;
    if (/^[\])}]$/.test(token)) depth--;
    if (depth === 0 || (depth === 1 && token === ',')) {
      if (parts.length === 2) attributes.set(plainValue(parts[0]), plainValue(parts[1]));
      else if (parts.join(':').trim() !== '') return null;
      if (depth === 0) return index === text.length - 1 ? attributes : null;
      parts = [''];
    } else if (depth === 1 && token === ':') parts.push('');
    else parts[parts.length - 1] += token;
  }
  return null;
}

/** A node may be a tuple such as "(0, 1)", which NetworkX writes without quotes. */
function namesIn(text: string): string[] {
  const outside = text.replace(TUPLE, '');
  const delimiter = ['\t', ';', '|', ','].find((each) => outside.includes(each)) ?? '\\s';
  const names = text.match(new RegExp(`(?:${TUPLE.source}|[^${delimiter}])+`, 'g')) ?? [];
  return names.map((name) => name.trim().normalize()).filter(Boolean);
}

function* linesIn(text: string, found: Findings): Generator<Line> {
  for (const { line, text: content } of linesOf(text)) {
    if (content[0] === '#') continue;
    found.checkLength(content, line);
    const brace = content.indexOf('{');
    const attributes = brace < 0 ? null : dictionaryOf(content.slice(brace));
    if (brace >= 0 && !attributes)
      found.error(line, `${quoted(content.slice(brace))} is no dictionary such as {'weight': 3}.`);
    else yield { line, names: namesIn(brace < 0 ? content : content.slice(0, brace)), attributes };
  }
}

function addEdge(found: Findings, edges: AttributedEdge[], [from, to]: string[], source: Line): void {
  found.addEnds({ from, to, line: source.line });
  found.checkEdgeCount(edges.length, source.line);
  edges.push({ from, to, line: source.line, attributes: source.attributes ?? new Map<string, string>() });
}

/** Neither format says whether the graph is directed, but an undirected one never lists a pair both ways. */
function finish(found: Findings, edges: AttributedEdge[]): void {
  const directed = mirroredOf(edges).length > 0;
  if (directed && found.options.directed === undefined)
    found.warnings.add(
      'a pair that is listed both ways became the two directions of one link. "directed": false makes each a link.',
    );
  for (const edge of edges) edge.directed = directed;
  addEdges(found, edges);
}

export const edgeList: Importer = {
  format: 'edgelist',
  extensions: [],
  recognises(text) {
    const first = /^[ \t]*([^#\s].{0,2000})/m.exec(text.slice(0, 10_000))?.[1] ?? '';
    return /^[^{<]*[^\s:{][\s,;|]\{(['"]|\}\s*$)|^\([^()]*,[^()]*\) \([^()]*,[^()]*\)/.test(first);
  },
  read(text, found) {
    const edges: AttributedEdge[] = [];
    for (const each of linesIn(text, found)) {
      const { names, attributes, line } = each;
      if (names.length === 2) addEdge(found, edges, names, each);
      else if (names.length === 3 && !attributes)
        addEdge(found, edges, names, { ...each, attributes: new Map([['weight', names[2]]]) });
      else
        found.error(
          line,
          `a line needs two routers, but this has ${quoted(names.join(' '))}. If names hold blanks, write the file with delimiter=";".`,
        );
    }
    finish(found, edges);
  },
};

export const adjacencyList: Importer = {
  format: 'adjlist',
  extensions: ['.adjlist'],
  recognises: (text) => /^\n?#.*\n# GMT \w{3} \w{3} /.test(text.slice(0, 4000)),
  read(text, found) {
    const edges: AttributedEdge[] = [];
    // In the multiline form a router's line counts its neighbours, and each has a line with a dictionary.
    const isMultiline = /^[^#\n].*\}[ \t]*$/m.test(text.slice(0, 20_000));
    let head = { name: '', line: 0, left: 0 };
    for (const each of linesIn(text, found)) {
      const { line, names } = each;
      const [name = '', ...rest] = names;
      if (head.left > 0 && names.length === 1) {
        addEdge(found, edges, [head.name, name], each);
        head.left--;
      } else if (name === '' || (isMultiline && (head.left > 0 || !/^\d+$/.test(rest.join(' ')))))
        throw found.fatal(
          line,
          `${head.left > 0 ? 'a neighbour' : 'a router and its neighbours'} should come here.`,
        );
      else {
        found.addEnds({ from: name, to: name, line });
        if (isMultiline) head = { name, line, left: Number(rest[0]) };
        else for (const other of rest) addEdge(found, edges, [name, other], each);
      }
    }
    if (head.left > 0)
      found.error(head.line, 'fewer neighbours follow than this promises. The file may be cut short.');
    finish(found, edges);
  },
};
