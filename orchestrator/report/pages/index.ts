import { existsSync } from 'node:fs';
import { join, relative, resolve } from 'node:path';
import { InputError } from '../../errors.js';
import { Gallery } from '../figure.js';
import { html } from '../html.js';
import { page } from '../page.js';
import { counted } from '../../schema/limits.js';
import { axesOf } from './axes.js';
import type { AskedAxes } from './axes.js';
import { comparisonBody } from './comparison.js';
import { runBody } from './run.js';
import { searchBody } from './search.js';
import { seriesBody } from './series.js';
import { readStored } from './stored.js';

export interface Report {
  html: string;
  /** Each figure as SVG, by file name. */
  figures: ReadonlyMap<string, string>;
  /** Those that were read. */
  folders: string[];
}

export interface ReportOptions extends AskedAxes {
  /** For the folders, in their order. */
  names?: readonly string[];
  /** Of the figures that are returned. The page has both sizes. */
  size?: 'page' | 'column';
}

function checkOptions({ names, x, y }: ReportOptions, stored: readonly { kind: string }[]): void {
  if (names && names.length !== stored.length)
    throw new InputError(
      `There are ${counted(stored.length, 'folder')} and ${names.length} of --name. Give one for each, in their order.`,
    );
  if (names && new Set(names).size < names.length) throw new InputError('Two folders have the same --name.');
  if ((x !== undefined || y) && !stored.some(({ kind }) => kind === 'series'))
    throw new InputError(
      '--x and --y choose the axes of a sweep or a threshold, and no such folder is named.',
    );
}

/** One page for the folder of a run, a sweep or a search, or for several compared. Links start from `folderOfPage`. */
export async function reportOf(
  paths: readonly string[],
  folderOfPage = (folders: string[]): string => folders[0],
  options: ReportOptions = {},
): Promise<Report> {
  const stored = await Promise.all(paths.map(readStored));
  const folders = stored.map(({ folder }) => folder);
  const twice = folders.find(
    (folder, index) => folders.findIndex((other) => resolve(other) === resolve(folder)) < index,
  );
  if (twice) throw new InputError(`${twice} is named twice.`);
  checkOptions(options, stored);
  const nameOf = (each: (typeof stored)[number]): string =>
    options.names?.[stored.indexOf(each)] ?? each.folder;
  const runs = stored.filter((each) => each.kind === 'run');
  const series = stored.filter((each) => each.kind !== 'run');
  const axes = series.map((each) => (each.kind === 'series' ? axesOf(options, each.result.vary) : {}));
  const gallery = new Gallery();
  const home = folderOfPage(folders);
  const body = [
    runs.length === 1
      ? runBody(runs[0], gallery)
      : runs.length > 1 && comparisonBody(runs, gallery, options.names && runs.map(nameOf)),
    series.map((each, turn) => {
      const [way, prefix] = [relative(home, each.folder), turn > 0 ? `series-${turn + 1}-` : ''];
      return [
        stored.length > 1 && html`<h1 class="part">${nameOf(each)}</h1>`,
        each.kind === 'series'
          ? seriesBody(each, gallery, { axes: axes[turn], way, prefix })
          : searchBody(each, gallery, way),
      ];
    }),
  ];
  const names = [...new Set(stored.map(({ result }) => result.name))];
  const title =
    stored.length === 1
      ? (options.names?.[0] ?? names[0])
      : names.length === 1
        ? `${names[0]}, compared`
        : 'A comparison';
  return {
    html: page(title, body),
    figures: options.size === 'column' ? gallery.columnFiles : gallery.files,
    folders,
  };
}

/** The folders of the runs of those sweeps and thresholds. */
export async function runFoldersOf(paths: readonly string[]): Promise<string[]> {
  const series = (await Promise.all(paths.map(readStored))).filter((each) => each.kind === 'series');
  if (series.length === 0)
    throw new InputError(
      '--runs writes pages for the runs of a sweep or a threshold, and no such folder is named.',
    );
  const folders = series.flatMap(({ folder, result }) =>
    result.runs.flatMap((run) => (run.folder ? join(folder, run.folder) : [])),
  );
  return [...new Set(folders)].filter((folder) => existsSync(join(folder, 'result.json')));
}
