/** Finds a table's header, or names the columns of one that has none. */

import { counted } from '../../schema/limits.js';
import { quoted } from '../../schema/wording.js';
import { COST, DELAY, nameLike, plainName } from './attributes.js';
import { endColumnsOf, isPlainEnd } from './csv-columns.js';
import { filled, isNumeric, type Row } from './csv-table.js';
import { isAbsent, type Findings } from './importer.js';

export interface Table {
  names: string[];
  body: Row[];
}

const UNNAMED = ['source', 'target', 'cost', 'delay'];
const UNNAMED_CABLES = ['source', 'source interface', 'target', 'target interface'];
const INTERFACE =
  /^(e|eth?|ether(net)?|en[ops]|ge?|gi|gig|xe|te|fa|fe|hu|fo|ae|po|swp|se|serial|bond|vlan)[ -]?\d[\d/.:-]*$|^[a-z-]* ?\d+(\/\d+)+([.:]\d+)?$/i;
const isInterface = (cell = ''): boolean => INTERFACE.test(cell);

/** In a file with no header, "a,b" or "router1,router2" is a link: those names come again in other rows. */
function isHeader({ cells }: Row, others: Row[]): boolean {
  const [from, to] = endColumnsOf(cells).device.map((column): string | undefined => cells[column]);
  if (from === undefined || to === undefined || cells.some(isNumeric)) return false;
  if (cells.some((cell) => isInterface(cell))) return false;
  if (isPlainEnd(from) && isPlainEnd(to)) return true;
  const recurs = others.some((row) => row.cells.includes(from) || row.cells.includes(to));
  return cells.filter(Boolean).length > 2 || (others.length > 0 && !recurs && from.length > 1);
}

function refuseOtherTables({ cells, line }: Row, found: Findings): void {
  const names = cells.map(plainName);
  if (names.some((name) => /^terminationa(id)?$/.test(name)))
    throw found.fatal(
      line,
      'this NetBox export names no devices. Export "All Data", or add the columns "Device A" and "Device B" to the view.',
    );
  if (names[0] === 'id' && names[1] === 'label' && !names.includes('source'))
    throw found.fatal(
      line,
      'this is a table of nodes, and has no links. Export the table of edges, or the graph as GEXF.',
    );
}

/** Prose or a listing would otherwise get an error for each of its lines. */
function refuseIfNoList({ names, body }: Table, found: Findings): Table {
  const [from, to, cost] = ['source', 'target', 'cost'].map((name) => names.indexOf(name));
  const unfit = body.filter(
    ({ cells }) =>
      !cells[from] ||
      !cells[to] ||
      cells.slice(names.length).some(Boolean) ||
      !(isAbsent(cells[cost]) || /^[\s+−.,-]*\d/.test(cells[cost])),
  );
  if (unfit.length < 3 || unfit.length <= body.length / 2) return { names, body };
  throw found.fatal(
    unfit[0].line,
    `this does not look like a list of links. A row needs two routers, then perhaps a cost and a delay, or a header with "source" and "target"; this has ${quoted(unfit[0].cells.filter(Boolean).join(' '))}.`,
  );
}

function guessHeader(rows: Row[], found: Findings): Table {
  const [first, ...rest] = rows;
  refuseOtherTables(first, found);
  const margin = Math.max(
    0,
    rows.reduce((least, { cells }) => Math.min(least, cells.findIndex(Boolean)), Infinity),
  );
  const blanks = Array<string>(margin).fill('');
  const isCable = ({ cells }: Row): boolean =>
    [1, 3].every((column) => isInterface(cells[margin + column])) && !isNumeric(cells[margin + 2]);
  if (rest.every(isCable) && (isCable(first) || (rest.length > 0 && !first.cells.some(isNumeric)))) {
    found.warnings.add(
      'its first columns were taken for a device, its interface, a neighbour and its interface.',
    );
    const more = isCable(first) ? UNNAMED.slice(2) : first.cells.slice(margin + UNNAMED_CABLES.length);
    return { names: [...blanks, ...UNNAMED_CABLES, ...more], body: isCable(first) ? rows : rest };
  }
  const [from, to, ...others] = first.cells.slice(margin);
  const recurs = rest.some(({ cells }) => cells.includes(from) || cells.includes(to));
  const hasWords =
    others.some(Boolean) && !first.cells.some(isNumeric) && rest.some(({ cells }) => cells.some(isNumeric));
  if (hasWords && !recurs) {
    if (nameLike([from, to], [...COST, ...DELAY]) !== undefined) {
      throw found.fatal(
        first.line,
        'this header lacks one of the two ends. Head their columns "source" and "target".',
      );
    }
    found.warnings.add(`its columns ${quoted(from)} and ${quoted(to)} were taken for the two ends.`);
    return refuseIfNoList({ names: [...blanks, 'source', 'target', ...others], body: rest }, found);
  }
  const table = refuseIfNoList({ names: [...blanks, ...UNNAMED], body: rows }, found);
  if (from && to && !recurs && rest.length > 2 && !first.cells.some(isNumeric)) {
    found.error(
      first.line,
      `${quoted(from)} and ${quoted(to)} appear nowhere else, so this row may be a header or a link. Start the file with the header "source,target".`,
    );
  }
  return table;
}

/** Rows of one cell above the table are its title. */
export function withoutTitle(rows: Row[], found: Findings): Row[] {
  const start = rows.slice(0, 20).findIndex((row) => filled(row) >= 2);
  if (start <= 0) return rows;
  found.warnings.add(
    start === 1
      ? `line ${rows[0].line} was taken for a title.`
      : `lines ${rows[0].line} to ${rows[start - 1].line} were taken for a title.`,
  );
  return rows.slice(start);
}

export function splitHeader(rows: Row[], found: Findings): Table {
  const top = rows.slice(0, 20);
  const known = top.findIndex((row, index) => isHeader(row, rows.toSpliced(index, 1)));
  if (known < 0) return guessHeader(withoutTitle(rows, found), found);
  if (top.slice(0, known).some((row) => filled(row) >= 2))
    found.warnings.add(`${counted(known, 'row')} above the header on line ${top[known].line} passed over.`);
  return { names: top[known].cells, body: rows.slice(known + 1) };
}
