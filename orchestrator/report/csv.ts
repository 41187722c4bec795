export type Cell = string | number | boolean | null | undefined;

/** RFC 4180. Null is an empty cell, and text that a spreadsheet would run as a formula gets a leading apostrophe. */
function csvCell(cell: Cell): string {
  if (typeof cell !== 'string') return String(cell ?? '');
  const text = /^\s*[=+\-@]|^[\t\r]/.test(cell) ? `'${cell}` : cell;
  return /[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

export function csvLine(cells: readonly Cell[]): string {
  return cells.map(csvCell).join(',');
}

/** The first row's keys are the columns. */
export function csvTable<Row extends Record<keyof Row, Cell>>(rows: readonly Row[]): string {
  const columns = Object.keys(rows.at(0) ?? {}) as (keyof Row & string)[];
  const lines = [columns, ...rows.map((row) => columns.map((column) => row[column]))];
  return lines.map((cells) => `${csvLine(cells)}\n`).join('');
}
