/** Puts a study's results into the docs, so that no figure there is copied by hand. */

import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { SeriesOptions } from '../../orchestrator/experiments/series/options.js';
import { PACKAGE_ROOT } from '../../orchestrator/package-root.js';

export interface StudyOptions extends Pick<SeriesOptions, 'repeat' | 'force' | 'onProgress'> {
  /** With any, it is no longer the study that the docs describe. */
  sets: string[];
}

export const scenarioFile = (name: string): string => join(PACKAGE_ROOT, 'scenarios', `${name}.json`);
export const runFolder = (name: string): string => join(PACKAGE_ROOT, 'runs', 'studies', name);

export function shown(value: number | boolean | null): string {
  if (value === null || value === Infinity) return 'never';
  if (typeof value === 'boolean') return value ? 'yes' : 'no';
  return value.toLocaleString(
    'en-US',
    value < 100 ? { maximumSignificantDigits: 3 } : { maximumFractionDigits: 0 },
  );
}

/** Replaces what stands between `<!-- name -->` and `<!-- end -->` in a page of the docs, and prints it. */
export function publishTable(
  page: string,
  name: string,
  [head, ...rows]: string[][],
  { sets }: StudyOptions,
): void {
  const table = [head, head.map(() => '---'), ...rows].map((cells) => `| ${cells.join(' | ')} |`).join('\n');
  console.log(`${table}\n`);
  if (sets.length > 0) return;
  const file = join(PACKAGE_ROOT, 'docs', page);
  const text = readFileSync(file, 'utf8');
  const start = text.indexOf(`<!-- ${name} -->`);
  if (start < 0) throw new Error(`${file} has no place for the table "${name}".`);
  const rest = text.slice(text.indexOf('<!-- end -->', start));
  writeFileSync(file, `${text.slice(0, start)}<!-- ${name} -->\n\n${table}\n\n${rest}`);
}

export function publishFigure(name: string, svg: string, { sets }: StudyOptions): void {
  const folder = sets.length > 0 ? runFolder('figures') : join(PACKAGE_ROOT, 'docs', 'figures');
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, `${name}.svg`), svg);
  console.log(`Drew ${join(folder, `${name}.svg`)}`);
}
