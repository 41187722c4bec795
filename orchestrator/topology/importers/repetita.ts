/** REPETITA: a table of nodes, then a table of directed edges that name nodes by their row. */

import { formatCount } from '../../schema/limits.js';
import { linesOf, type Findings, type Importer } from './importer.js';
import { addEdges, type AttributedEdge } from './links.js';

/** A wide-area network in which no link took this many microseconds would fit in one town. */
const MOST_PLAUSIBLE_MS = 200;

function addNode(found: Findings, [label, ...place]: string[], line: number): void {
  const [x, y] = place.map((each) => found.number(each, 'coordinate', line));
  const position = x === undefined || y === undefined || (x === 0 && y === 0) ? undefined : { x, y };
  found.addNode({ id: String(found.nodes.size), line, label, position });
}

function edgeOf(found: Findings, [, from, to, weight, bw, delay]: string[], line: number): AttributedEdge {
  const attributes = new Map(Object.entries({ weight, bw }));
  return { from, to, line, directed: true, delayMs: found.delayMs(delay, 'delay_us', line), attributes };
}

const TABLES = {
  NODES: ['label', 'x', 'y'],
  EDGES: ['label', 'src', 'dest', 'weight', 'bw', 'delay'],
};

/** The format's unit is the microsecond, but its Rocketfuel files kept their milliseconds. */
function correctUnit(found: Findings): void {
  const isTiny = ({ delayMs = 0 }): boolean => delayMs * 1000 < MOST_PLAUSIBLE_MS;
  const isPlaced = [...found.nodes.values()].some(({ position }) => position);
  if (
    found.options.delayUnit ||
    isPlaced ||
    !found.edges.every(isTiny) ||
    !found.edges.some(({ delayMs }) => delayMs)
  )
    return;
  for (const edge of found.edges) edge.delayMs &&= edge.delayMs * 1000;
  found.warnings.add(
    `every delay is below ${MOST_PLAUSIBLE_MS}, so they were taken as milliseconds, not microseconds. "delayUnit" says otherwise.`,
  );
}

export const repetita: Importer = {
  format: 'repetita',
  extensions: ['.graph'],
  recognises: (text) => /^\s*NODES\s+\d/.test(text),
  read(text, found) {
    const tables: { name: keyof typeof TABLES; line: number; promised: number; rows: number }[] = [];
    const edges: AttributedEdge[] = [];
    for (const { line, text: content } of linesOf(text)) {
      const cells = content.split(/\s+/, 8);
      const table = tables.at(-1);
      if ((cells[0] === 'NODES' || cells[0] === 'EDGES') && cells.length === 2 && tables.length < 2) {
        tables.push({ name: cells[0], line, promised: Number(cells[1]), rows: 0 });
        continue;
      }
      if (content[0] === '#') continue;
      if (!table) throw found.fatal(line, 'a REPETITA file starts with "NODES" and their number.');
      const columns = TABLES[table.name];
      if (table.rows === 0 && cells[0] === columns[0] && cells[1] === columns[1]) continue;
      table.rows++;
      found.checkEdgeCount(edges.length, line);
      if (cells.length !== columns.length)
        found.error(line, `a line here has ${columns.length} parts: ${columns.join(' ')}.`);
      else if (table.name === 'NODES') addNode(found, cells, line);
      else edges.push(edgeOf(found, cells, line));
    }
    for (const { name, line, promised, rows } of tables) {
      if (rows !== promised)
        found.error(
          line,
          `${name} promises ${formatCount(promised)} lines, but ${formatCount(rows)} follow. The file may be cut short.`,
        );
    }
    if (tables.length < 2)
      found.error(1, 'there must be both a NODES and an EDGES table. The file may be cut short.');
    addEdges(found, edges, { what: 'column', isFixed: true, rateUnit: 'kbit' });
    correctUnit(found);
  },
};
