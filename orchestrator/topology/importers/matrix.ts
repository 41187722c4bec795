/** An adjacency matrix, as Gephi, pandas and NumPy write it. A row holds the costs from its router. */

import { counted } from '../../schema/limits.js';
import { quoted } from '../../schema/wording.js';
import { filled, isNumeric, plainNumbers, type Row } from './csv-table.js';
import { isAbsent, isNumber, type Findings } from './importer.js';
import { addEdges } from './links.js';

export interface Matrix {
  line: number;
  columns: string[];
  /** Each starts with its router's name. */
  rows: Row[];
}

const isNoLink = (cell = ''): boolean =>
  isAbsent(cell) || /^(0+([.,]0*)?(e[+-]?\d+)?|inf(inity)?|∞|[–—])$/i.test(cell);

function withoutTrailingBlanks(cells: string[]): string[] {
  return cells.slice(0, cells.findLastIndex(Boolean) + 1);
}

/** A header that lacks its corner, or has a number in it, could also be a link between numbered routers. */
function labelled([header, ...rows]: Row[]): Matrix | null {
  const labels = new Set(rows.map((row) => row.cells[0]));
  const byLowerCase = new Map([...labels].map((label) => [label.toLowerCase(), label]));
  const cells = withoutTrailingBlanks(header.cells).map((cell) =>
    labels.has(cell) ? cell : (byLowerCase.get(cell.toLowerCase()) ?? cell),
  );
  const hasCorner = !labels.has(cells[0]);
  const columns = cells.slice(hasCorner ? 1 : 0);
  if (columns.length < 2 || (hasCorner ? isNumeric(cells[0]) : columns.some(isNumeric))) return null;
  const named = new Set(columns);
  const isSquare = labels.size === named.size && columns.every((name) => labels.has(name));
  const holdsNumbers = rows.every((row) =>
    row.cells.slice(1).every((cell) => isNoLink(cell) || /^[\d.,-]/.test(cell)),
  );
  const isWide = rows.some((row) => row.cells.length > columns.length);
  // With an empty corner it is a matrix even if rows are missing or misspelt, which reading then reports.
  const isFramed =
    cells[0] === '' &&
    !labels.has('') &&
    ([...labels].filter((name) => named.has(name)).length > labels.size / 2 ||
      (holdsNumbers && rows.length === columns.length && ![...labels].some(isNumeric)));
  return isFramed || (isSquare && holdsNumbers && isWide) ? { line: header.line, columns, rows } : null;
}

/** Up to four columns of numbers are also a list of links, so only a symmetric one is taken for a matrix. */
function unlabelled(rows: Row[], isAsked: boolean): Matrix | null {
  const size = rows.length;
  const isSquare = rows.every(
    ({ cells }) => cells.length === size && cells.every((cell) => isNumber(cell) || isNoLink(cell)),
  );
  if (!isSquare) return null;
  const isSymmetric = (): boolean =>
    rows.every(
      ({ cells }, row) =>
        isNoLink(cells[row]) && cells.every((cell, column) => cell === rows[column].cells[row]),
    );
  if (!isAsked && (size < 3 || (size < 5 && !isSymmetric()))) return null;
  return {
    line: rows[0].line,
    columns: rows.map((_, index) => String(index)),
    rows: rows.map(({ line, cells }, index) => ({ line, cells: [String(index), ...cells] })),
  };
}

/** The matrix in a table, if there is one. A title above it is skipped. */
export function matrixIn(all: Row[], isAsked: boolean): Matrix | null {
  const rows = all.slice(
    Math.max(
      0,
      all.slice(0, 20).findIndex((row) => filled(row) >= 2),
    ),
  );
  return rows.length < 2 ? null : (labelled(rows) ?? unlabelled(rows, isAsked));
}

export function readMatrix({ line, columns, rows }: Matrix, delimiter: string, found: Findings): void {
  for (const id of columns) found.addNode({ id: id.normalize(), line });
  const entries: Row[] = [];
  const listed = new Set<string>();
  for (const { line: at, cells } of rows) {
    const [from, ...values] = withoutTrailingBlanks(cells);
    if (!found.nodes.has(from.normalize()))
      found.error(at, `no column is headed ${quoted(from)}, as this row is.`);
    else if (listed.has(from)) found.error(at, `${quoted(from)} has a row already. Keep one.`);
    else if (values.length > columns.length)
      found.error(at, `this row has more than ${counted(columns.length, 'value')}.`);
    else {
      values.forEach((value, column) => {
        if (isNoLink(value)) return;
        found.checkEdgeCount(entries.length, at);
        entries.push({ line: at, cells: [from.normalize(), columns[column].normalize(), value] });
      });
    }
    listed.add(from);
  }
  const lacking = columns.find((name) => !listed.has(name));
  if (lacking !== undefined)
    found.warnings.add(`${quoted(lacking)} has a column but no row. The file may be cut short.`);
  plainNumbers(entries, 2, delimiter, found);
  addEdges(
    found,
    entries.map(({ line: at, cells: [from, to, value] }) => ({
      from,
      to,
      line: at,
      directed: true,
      attributes: new Map([['weight', value]]),
    })),
    { otherCost: 'weight', isFixed: true },
    // Its one set of numbers may be the delays.
    found.options.delayFrom === undefined ? undefined : { delay: 'weight' },
  );
}
