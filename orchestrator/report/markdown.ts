const row = (cells: readonly string[]): string =>
  `| ${cells.map((cell) => cell.replace(/[|<\\`[]/g, '\\$&').replace(/\s+/g, ' ')).join(' | ')} |`;

/** Its lines, and an empty one. A cell cannot end its row, or hold HTML or a link. */
export const markdownTable = (head: readonly string[], rows: readonly (readonly string[])[]): string[] => [
  row(head),
  `|${'---|'.repeat(head.length)}`,
  ...rows.map(row),
  '',
];
