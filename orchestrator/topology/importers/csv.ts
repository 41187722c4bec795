/** A table of links: two routers in each row, and perhaps their interfaces, a cost, a delay and other settings. */

import { counted } from '../../schema/limits.js';
import { quoted } from '../../schema/wording.js';
import { plainName, type Attributes } from './attributes.js';
import { matchCables, rowsOfDataCables } from './cables.js';
import { endColumnsOf } from './csv-columns.js';
import { splitHeader, type Table } from './csv-header.js';
import { plainNumbers, readTable, type Row } from './csv-table.js';
import type { Findings, Importer } from './importer.js';
import { addEdges, mirroredOf, sourcesAmong, type AttributedEdge } from './links.js';
import { matrixIn, readMatrix } from './matrix.js';

const CONVENTIONS = { what: 'column', hasSettings: true };

/** Gephi's "Type", or a "directed" that is true or false. */
function directionColumn({ names, body }: Table): number {
  return names.findIndex((name, column) => {
    const values = { type: /^((un)?directed|mutual|)$/i, directed: /^(true|false|yes|no|1|0|)$/i };
    const key = plainName(name);
    return (
      (key === 'type' || key === 'directed') &&
      body.every(({ cells }) => values[key].test(plainName(cells[column] ?? '')))
    );
  });
}

function isSound(
  { cells, line }: Row,
  names: string[],
  ends: number[],
  delimiter: string,
  found: Findings,
): boolean {
  if (ends.some((column) => !cells[column]))
    found.error(
      line,
      `a row needs two routers, but this has ${quoted(cells.filter(Boolean).join(delimiter))}.`,
    );
  else if (cells.slice(names.length).some(Boolean))
    found.error(
      line,
      `this row has more than ${names.length} cells. Put quotes around a name or number that holds "${delimiter}", or name the columns in a header.`,
    );
  else return true;
  return false;
}

function refuseRepeatedColumns(names: string[], used: number[], found: Findings): void {
  const taken = new Set(used.filter((column) => column >= 0).map((column) => plainName(names[column])));
  const twice = names.find((name, column) => !used.includes(column) && taken.has(plainName(name)));
  if (twice !== undefined) throw found.fatal(null, `two columns are called ${quoted(twice)}. Keep one.`);
}

function nameMirroredRows(edges: AttributedEdge[], found: Findings): void {
  const mirrored = mirroredOf(edges.filter(({ directed, cable }) => directed === undefined && !cable));
  if (mirrored.length > 0 && found.options.directed === undefined)
    found.warnings.add(
      `${counted(mirrored.length, 'row')} that list a pair both ways, from line ${mirrored[0].line} on, became parallel links. "directed": true makes them the two directions of one link.`,
    );
}

function readLinks({ names, body: all }: Table, delimiter: string, found: Findings): void {
  const columns = endColumnsOf(names);
  const [from, to] = columns.device;
  const isCabling = columns.port.some((column) => column >= 0);
  const sources = sourcesAmong(names.filter(Boolean), found, CONVENTIONS);
  const hasCostByEnd = found.options.costFrom === undefined && columns.cost.every((column) => column >= 0);
  if (hasCostByEnd) {
    sources.cost = names[columns.cost[0]];
    found.warnings.add(
      `its column ${columns.cost[1] + 1}, ${quoted(names[columns.cost[1]])}, was taken for the cost of the way back. "costFrom": ${quoted(sources.cost)} gives both ways one cost.`,
    );
  }
  const costBack = hasCostByEnd ? columns.cost[1] : -1;
  const columnOf = (name: string | undefined): number => (name === undefined ? -1 : names.indexOf(name));
  const taken = Object.values(sources).map(columnOf);
  refuseRepeatedColumns(names, [from, to, ...taken, isCabling ? columns.cost[1] : -1], found);
  // Joined files repeat their header.
  const table = {
    names,
    body: all.filter(({ cells }) => cells[from] !== names[from] || cells[to] !== names[to]),
  };
  const body = isCabling ? rowsOfDataCables(table, columns, found) : table.body;
  for (const column of [columnOf(sources.cost), columnOf(sources.delay), costBack].filter(
    (each) => each >= 0,
  ))
    plainNumbers(body, column, delimiter, found);
  const direction = directionColumn(table);
  // pandas numbers its rows in a first column with no heading.
  const index = names[0] === '' && body.every(({ cells }) => /^\d*$/.test(cells[0])) ? 0 : -1;
  const structure = [from, to, ...columns.port, ...columns.portType, costBack, direction, index];
  const headings = names.map((name, column) => {
    if (structure.includes(column) && !taken.includes(column)) return null;
    return name !== '' && names.indexOf(name) === column ? name : `${name} (column ${column + 1})`.trim();
  });
  const rows = body.filter((row) => isSound(row, names, columns.device, delimiter, found));
  const edges = rows.map(({ cells, line }): AttributedEdge => {
    const attributes: Attributes = new Map();
    cells.forEach((cell, column) => cell && headings[column] && attributes.set(headings[column], cell));
    return {
      from: cells[from].normalize(),
      to: cells[to].normalize(),
      line,
      directed: cells[direction] ? /^(directed|true|yes|1)$/i.test(plainName(cells[direction])) : undefined,
      weightBack: found.number(cells[costBack], 'cost', line),
      attributes,
    };
  });
  for (const edge of edges) found.addEnds(edge);
  const ports = rows.map(({ cells }) => columns.port.map((column) => cells[column] ?? ''));
  const links = isCabling ? matchCables(edges, ports, found) : edges;
  nameMirroredRows(links, found);
  addEdges(found, links, CONVENTIONS, sources);
}

export const csv: Importer = {
  format: 'csv',
  extensions: ['.csv', '.tsv', '.txt', '.edges', '.edgelist'],
  recognises: () => false,
  read(text, found) {
    const { rows, delimiter } = readTable(text, found);
    const grid = matrixIn(rows, false);
    if (grid) readMatrix(grid, delimiter, found);
    else if (rows.length > 0) readLinks(splitHeader(rows, found), delimiter, found);
  },
};

export const matrix: Importer = {
  format: 'matrix',
  extensions: [],
  recognises: () => false,
  read(text, found) {
    const { rows, delimiter } = readTable(text, found);
    const grid = matrixIn(rows, true);
    if (!grid)
      throw found.fatal(null, 'a matrix has a row and a column of numbers for each router, named alike.');
    readMatrix(grid, delimiter, found);
  },
};
