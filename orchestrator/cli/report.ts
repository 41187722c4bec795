import { existsSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { Command } from 'commander';
import { InputError } from '../errors.js';
import { printable } from '../report/terminal.js';

interface Flags {
  out?: string;
  svg?: string;
  json?: boolean;
}

function pageIn(out: string): string {
  if (/\.html?$/i.test(out)) return out;
  if (existsSync(out) && statSync(out).isFile())
    throw new InputError(`--out takes a folder or a file that ends in .html, and ${out} is another file.`);
  return join(out, 'report.html');
}

async function report(paths: string[], { out, svg, json }: Flags): Promise<void> {
  const [{ reportOf }, { checkWritable, writeWhole }, { makeFreshFolder }] = await Promise.all([
    import('../report/pages/index.js'),
    import('../files/write.js'),
    import('../experiments/run-folder.js'),
  ]);
  let page = '';
  const { html, figures, folders } = await reportOf(paths, (read) => {
    page = pageIn(out ?? (read.length === 1 ? read[0] : makeFreshFolder('comparison')));
    return dirname(page);
  });
  const drawings = svg === undefined ? [] : [...figures].map(([name, text]) => [join(svg, name), text]);
  const files = [[page, html], ...drawings];
  for (const [file] of files) checkWritable(file, folders[0]);
  for (const [file, text] of files) writeWhole(file, text);
  const written = { report: page, figures: drawings.map(([file]) => file) };
  process.stdout.write(
    json
      ? `${JSON.stringify(written, null, 2)}\n`
      : files.map(([file]) => `Wrote ${printable(file)}\n`).join(''),
  );
}

export function register(program: Command): void {
  program
    .command('report')
    .description('write one HTML page for a run, a sweep or a search, or for several compared')
    .argument('<dir...>', 'their folders')
    .option(
      '--out <file>',
      'the page (default: report.html in the folder, or for several in a new one under runs/)',
    )
    .option('--svg <dir>', 'also write each figure as an SVG file there')
    .option('--json', 'print the paths that were written as JSON')
    .action(report);
}
