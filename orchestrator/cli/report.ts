import { existsSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { Option } from 'commander';
import type { Command } from 'commander';
import { InputError } from '../errors.js';
import { printable } from '../report/terminal.js';
import { collect } from './run.js';

interface Flags {
  out?: string;
  svg?: string;
  size?: 'page' | 'column';
  x?: string;
  y?: string[];
  name?: string[];
  runs?: boolean;
  json?: boolean;
}

function pageIn(out: string): string {
  if (/\.html?$/i.test(out)) return out;
  if (existsSync(out) && statSync(out).isFile())
    throw new InputError(`--out takes a folder or a file that ends in .html, and ${out} is another file.`);
  return join(out, 'report.html');
}

async function report(paths: string[], { out, svg, size, x, y, name, runs, json }: Flags): Promise<void> {
  if (size && svg === undefined)
    throw new InputError(
      '--size is that of the files of --svg, which is not given. The page has both sizes.',
    );
  const [{ reportOf, runFoldersOf }, { checkWritable, writeWhole }, { makeFreshFolder }] = await Promise.all([
    import('../report/pages/index.js'),
    import('../files/write.js'),
    import('../experiments/run-folder.js'),
  ]);
  const runPages: string[] = [];
  for (const folder of runs ? await runFoldersOf(paths) : []) {
    const file = join(folder, 'report.html');
    checkWritable(file, folder);
    writeWhole(file, (await reportOf([folder])).html);
    runPages.push(file);
  }
  let page = '';
  const { html, figures, folders } = await reportOf(
    paths,
    (read) => {
      page = pageIn(out ?? (read.length === 1 ? read[0] : makeFreshFolder('comparison')));
      return dirname(page);
    },
    { x, y, names: name, size },
  );
  const drawings = svg === undefined ? [] : [...figures].map(([file, text]) => [join(svg, file), text]);
  const files = [[page, html], ...drawings];
  for (const [file] of files) checkWritable(file, folders[0]);
  for (const [file, text] of files) writeWhole(file, text);
  const written = { report: page, figures: drawings.map(([file]) => file), ...(runs && { runs: runPages }) };
  process.stdout.write(
    json
      ? `${JSON.stringify(written, null, 2)}\n`
      : [...runPages, ...files.map(([file]) => file)].map((file) => `Wrote ${printable(file)}\n`).join(''),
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
    .addOption(
      new Option(
        '--size <size>',
        'of those files: page (the default), or column, which is 3.5 inches wide',
      ).choices(['page', 'column']),
    )
    .option(
      '--y <metric>',
      "a series' chart of this metric, in place of the usual ones; may be repeated",
      collect,
    )
    .option(
      '--x <path or metric>',
      'the horizontal axis of those charts: a path that was varied, or another metric',
    )
    .option('--name <label>', 'what to call each folder, in their order', collect)
    .option('--runs', 'also write a page for each run of a series, and link them')
    .option('--json', 'print the paths that were written as JSON')
    .action(report);
}
