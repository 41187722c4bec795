/** An edge list: two routers in each row, and perhaps a cost, a delay and other settings of the link. */

import { faultsIn } from '../../scenario/check.js';
import type { Field } from '../../scenario/fields/field.js';
import { LINK_SETTINGS } from '../../scenario/format/link-settings.js';
import { linkName } from '../../scenario/format/selection.js';
import { counted } from '../../scenario/limits.js';
import { listed, quoted } from '../../scenario/wording.js';
import type { Written } from '../../scenario/written.js';
import { COST, DELAY, measuresIn, nameLike, plainName } from './attributes.js';
import { plainNumbers, readTable, type Row } from './csv-table.js';
import type { Findings, Importer } from './importer.js';

const endLike = (words: string, mark: string): RegExp[] => [
  new RegExp(`^(${words})(node|router|device|id|name)?$`),
  new RegExp(`^(node|router|device|end|endpoint|site)?(${mark})(end|side)?$`),
];
const FROM = endLike('source|src|from|start|origin|local', 'a|1|u');
const TO = endLike('target|dst|dest|destination|to|end|remote|neighbou?r', 'b|2|v|z');

const { area, mtu, loss, jitterMs, rate } = LINK_SETTINGS;
const SETTINGS: Record<string, Field<unknown>> = { name: linkName, area, mtu, loss, jitter: jitterMs, rate };

/** What the columns are in a file with no header. */
const UNNAMED = ['source', 'target', 'cost', 'delay'];

const filled = ({ cells }: Row): number => cells.filter(Boolean).length;
const isNumeric = (cell: string): boolean => /^[+-]?[\d.,]+ ?([uµm]?s)?$/i.test(cell);

/** In a file with no header, "a,b" or "router1,router2" is a link: those names come again below. */
function isHeader({ cells }: Row, below: Row[]): boolean {
  const [from, to] = [nameLike(cells, FROM), nameLike(cells, TO)];
  if (from === undefined || to === undefined || cells.some(isNumeric)) return false;
  if (FROM[0].test(plainName(from)) && TO[0].test(plainName(to))) return true;
  const recurs = below.some((row) => row.cells.includes(from) || row.cells.includes(to));
  return cells.filter(Boolean).length > 2 || (below.length > 0 && !recurs && from.length > 1);
}

function splitHeader(rows: Row[], found: Findings): { names: string[]; body: Row[] } {
  const top = rows.slice(0, 20);
  const known = top.findIndex((row, index) => isHeader(row, rows.slice(index + 1)));
  if (known >= 0) {
    const above = top.slice(0, known).find((row) => filled(row) >= Math.max(2, filled(top[known])));
    if (above)
      found.warnings.add(`${counted(known, 'row')} above the header on line ${top[known].line} passed over.`);
    return { names: top[known].cells, body: rows.slice(known + 1) };
  }
  const start = Math.max(
    0,
    top.findIndex((row) => filled(row) >= 2),
  );
  if (start > 0) found.warnings.add(`line ${rows[0].line} was taken for a title.`);
  const [first, ...rest] = rows.slice(start);
  const margin = rows
    .slice(start)
    .reduce((least, { cells }) => Math.min(least, cells.findIndex(Boolean)), Infinity);
  const unnamed = [...Array<string>(Math.max(0, margin)).fill(''), ...UNNAMED];
  const [from, to, ...others] = first.cells.slice(Math.max(0, margin));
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
    return { names: [...unnamed.slice(0, -2), ...others], body: rest };
  }
  if (from && to && !recurs && rest.length > 2 && !first.cells.some(isNumeric)) {
    found.error(
      first.line,
      `${quoted(from)} and ${quoted(to)} appear nowhere else, so this row may be a header or a link. Start the file with the header "source,target".`,
    );
  }
  return { names: unnamed, body: [first, ...rest] };
}

function settingsIn(row: Row, columns: [string, number][], found: Findings): Written {
  const settings: Written = {};
  for (const [key, column] of columns.filter((entry) => row.cells[entry[1]])) {
    const cell = key === 'name' ? row.cells[column] : row.cells[column].replace(/^(\d+),(?!\d{3}\D)/, '$1.');
    const value = key !== 'name' && /^\d+(\.0+)?$/.test(cell) ? Number(cell) : cell;
    const [fault] = faultsIn(SETTINGS[key], value);
    if (fault) found.error(row.line, `${key}: ${fault.message}`);
    else settings[key] = value;
  }
  return settings;
}

export const csv: Importer = {
  format: 'csv',
  extensions: ['.csv', '.tsv', '.txt', '.edges', '.edgelist'],
  recognises: () => false,
  read(text, found) {
    const { rows, delimiter } = readTable(text, found);
    if (rows.length === 0) return;
    const { names, body: all } = splitHeader(rows, found);
    const columnOf = (name: string | undefined): number => (name === undefined ? -1 : names.indexOf(name));
    const { cost, delay } = measuresIn(names.filter(Boolean), found);
    const [from, to, costs, delays] = [nameLike(names, FROM), nameLike(names, TO), cost, delay].map(columnOf);
    const extras = Object.keys(SETTINGS)
      .map((key): [string, number] => [key, columnOf(nameLike(names, [new RegExp(`^(link)?${key}$`)]))])
      .filter(([, column]) => column >= 0);
    const used = [from, to, costs, delays, ...extras.map(([, column]) => column)];
    const twice = names.find(
      (name, column) =>
        !used.includes(column) &&
        used.some((other) => other >= 0 && plainName(names[other]) === plainName(name)),
    );
    if (twice !== undefined) throw found.fatal(null, `two columns are called ${quoted(twice)}. Keep one.`);
    const unused = names.filter((name, column) => name !== '' && !used.includes(column));
    if (unused.length > 0)
      found.warnings.add(
        `${unused.length > 1 ? 'the columns' : 'the column'} ${listed(unused.map(quoted))} passed over.`,
      );
    // Joined files repeat their header.
    const body = all.filter(({ cells }) => cells[from] !== names[from] || cells[to] !== names[to]);
    for (const column of [costs, delays].filter((each) => each >= 0))
      plainNumbers(body, column, delimiter, found);
    for (const row of body) {
      const { cells, line } = row;
      if (!cells[from] || !cells[to])
        found.error(
          line,
          `a row needs two routers, but this has ${quoted(cells.filter(Boolean).join(delimiter))}.`,
        );
      else if (cells.slice(names.length).some(Boolean))
        found.error(
          line,
          `this row has more than ${names.length} cells. Put quotes around a name or number that holds "${delimiter}", or name the columns in a header.`,
        );
      else {
        found.addEdgeWithNodes({
          from: cells[from].normalize(),
          to: cells[to].normalize(),
          line,
          weight: found.number(cells[costs], 'cost', line),
          delayMs: found.delayMs(cells[delays], delay ?? '', line),
          extra: settingsIn(row, extras, found),
        });
      }
    }
  },
};
