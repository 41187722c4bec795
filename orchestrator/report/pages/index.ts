import { relative, resolve } from 'node:path';
import { InputError } from '../../errors.js';
import { Gallery } from '../figure.js';
import { html } from '../html.js';
import { page } from '../page.js';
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

/** One page for the folder of a run, a sweep or a search, or for several compared. Links start from `folderOfPage`. */
export async function reportOf(
  paths: readonly string[],
  folderOfPage = (folders: string[]): string => folders[0],
): Promise<Report> {
  const stored = await Promise.all(paths.map(readStored));
  const folders = stored.map(({ folder }) => folder);
  const twice = folders.find(
    (folder, index) => folders.findIndex((other) => resolve(other) === resolve(folder)) < index,
  );
  if (twice) throw new InputError(`${twice} is named twice.`);
  const gallery = new Gallery();
  const runs = stored.filter((each) => each.kind === 'run');
  const series = stored.filter((each) => each.kind !== 'run');
  const home = folderOfPage(folders);
  const body = [
    runs.length === 1 ? runBody(runs[0], gallery) : runs.length > 1 && comparisonBody(runs, gallery),
    series.map((each) => [
      stored.length > 1 && html`<h1 class="part">${each.folder}</h1>`,
      each.kind === 'series'
        ? seriesBody(each, gallery)
        : searchBody(each, gallery, relative(home, each.folder)),
    ]),
  ];
  const names = [...new Set(stored.map(({ result }) => result.name))];
  const title =
    stored.length === 1 ? names[0] : names.length === 1 ? `${names[0]}, compared` : 'A comparison';
  return { html: page(title, body), figures: gallery.files, folders };
}
