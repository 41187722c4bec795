/** From delimited text, as people and spreadsheets save it, to rows of cells. */

import { CsvError, parse } from 'csv-parse/sync';
import { formatCount, LIMITS } from '../../schema/limits.js';
import { quoted } from '../../schema/wording.js';
import { linesOf, type Findings } from './importer.js';

export interface Row {
  line: number;
  cells: string[];
}

const MOST_ROWS = 2 * LIMITS.links + 100;
const LONGEST_RECORD = 100_000;
const DELIMITERS = ['\t', ';', '|', ','];

export const filled = ({ cells }: Row): number => cells.filter(Boolean).length;
export const isNumeric = (cell: string): boolean => /^[+-]?[\d.,]+ ?([uµm]?s)?$/i.test(cell);

/** The first of the candidates that most lines hold outside quotes. A space stands for any run of blanks. */
function delimiterOf(text: string): string {
  const declared = /^"?sep=(.)"?\n/i.exec(text)?.[1];
  if (declared && DELIMITERS.includes(declared)) return declared;
  const sample = text
    .slice(0, 50_000)
    .replace(/"[^"\n]*"/g, '')
    .split('\n')
    .filter((line) => /^\s*[^#\s]/.test(line))
    .slice(0, 200);
  // The header of a matrix, whose rows may be mostly empty cells.
  if (/^(\t[^\t,;|]+){2,}$/.test(sample[0] ?? '') && /^\S[^\t]*\t/.test(sample[1] ?? '')) return '\t';
  const counts = DELIMITERS.map(
    (delimiter) =>
      sample.filter((line) =>
        delimiter === '\t' ? /[^\s,;|] *\t *[^\s,;|]/.test(line) : line.includes(delimiter),
      ).length,
  );
  const most = Math.max(...counts);
  return most > 0 && most >= sample.length / 3
    ? DELIMITERS[counts.findIndex((count) => count >= 0.8 * most)]
    : ' ';
}

/** A spreadsheet marks text that looks like a formula or a number with ="…" or an apostrophe. */
const cleaned = (cell: string): string =>
  cell
    .replace(/[\u200b\ufeff]/g, '')
    .trim()
    .replace(/^="(.*)"$/s, '$1')
    .replace(/^'(?=[=+\-@\d])/, '');

export function readTable(text: string, found: Findings): { rows: Row[]; delimiter: string } {
  const delimiter = delimiterOf(text);
  // Only lines that hold something go to the parser, which is slow to pass over the others.
  const lines: { line: number; text: string }[] = [];
  for (const each of linesOf(text, delimiter === '\t' ? (line) => line.trimEnd() : undefined)) {
    found.checkLength(each.text, each.line);
    if (/^(#(\s|#|$)|"?sep=."?$|[\s,;|"]*$)/i.test(each.text)) continue;
    if (lines.push(each) > MOST_ROWS)
      throw found.fatal(
        each.line,
        `there are more than ${formatCount(LIMITS.links)} links, which is the limit.`,
      );
  }
  const rows: Row[] = [];
  let cellCount = 0;
  const lineAt = (number: number): number => lines[Math.min(number, lines.length) - 1]?.line ?? 1;
  const body = lines.map((each) =>
    delimiter === ' ' ? each.text.replace(/("[^"]*")|\s+/g, (_, kept?: string) => kept ?? ' ') : each.text,
  );
  let parsedLines = 0;
  try {
    parse(body.join('\n'), {
      delimiter,
      record_delimiter: '\n',
      relax_column_count: true,
      relax_quotes: true,
      trim: !' \t'.includes(delimiter),
      max_record_size: LONGEST_RECORD,
      on_record(cells: string[], { lines: last }) {
        if ((cellCount += cells.length) > 2 * LIMITS.values)
          throw found.fatal(
            lineAt(last),
            `there are more than ${formatCount(2 * LIMITS.values)} cells, which is the limit.`,
          );
        rows.push({ line: lineAt(parsedLines + 1), cells: cells.map(cleaned) });
        parsedLines = last;
        return null;
      },
    });
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    throw found.fatal(
      lineAt(parsedLines + 1),
      'a quote in this row is never closed, or has text right after it.',
    );
  }
  return { rows, delimiter };
}

const DOUBTFUL = /^[1-9]\d{0,2}[.,]\d{3}$/;

/** Rewrites a column's numbers with a decimal point and no grouping. The column as a whole shows which mark is which. */
export function plainNumbers(rows: Row[], column: number, delimiter: string, found: Findings): void {
  const split = ({ cells }: Row): string[] =>
    /^([\d.,]*)(.*)$/s.exec((cells[column] ?? '').replace(/(?<=\d)[\s'’](?=\d{3}(\D|$))/g, ''))?.slice(1) ??
    [];
  const shown = rows
    .map((row) => split(row)[0])
    .find((digits) => /[.,]/.test(digits) && !DOUBTFUL.test(digits));
  const marks = shown?.match(/[.,]/g) ?? [];
  const isGrouping = marks.length > 1 && marks.every((mark) => mark === marks[0]);
  const decimal = found.options.decimal ?? (isGrouping ? (marks[0] === '.' ? ',' : '.') : marks.at(-1));
  for (const row of rows) {
    const [digits, rest] = split(row);
    if (digits === '') continue;
    const [whole, ...fraction] = digits.split(decimal ?? '.');
    const isDoubtful =
      decimal === undefined && DOUBTFUL.test(digits) && (delimiter === ';' || digits.includes(','));
    const isSound =
      fraction.length < 2 &&
      /^(\d*|[1-9]\d{0,2}([.,]\d{3})+)$/.test(whole) &&
      /^\d*$/.test(fraction.join(''));
    if (isDoubtful) {
      found.error(
        row.line,
        `${quoted(digits)} could be a fraction or in the thousands. Set "decimal" to "." or ",".`,
      );
    } else if (!isSound) {
      found.error(
        row.line,
        `${quoted(digits)} is no number in a column whose decimal mark is "${decimal ?? '.'}". Write them all alike.`,
      );
    }
    row.cells[column] =
      isDoubtful || !isSound ? '' : [whole.replace(/[.,]/g, ''), ...fraction].join('.') + rest;
  }
}
