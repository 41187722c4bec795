/** The table of a series' runs, to which the points of its charts lead. */

import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { shortPaths, textOfValue } from '../../model/series-labels.js';
import type { RunRecord } from '../../model/series.js';
import { counted } from '../../schema/limits.js';
import { html, htmlTable } from '../html.js';
import type { Content } from '../html.js';
import { LOAD_MEASURES, titleOf } from '../measures.js';
import { outcomeOf, runLine } from '../series-text.js';
import { formatMetric } from '../terminal.js';
import type { RunLink } from './curves.js';
import { addressOf, folded, note, section } from './parts.js';
import type { StoredSeries } from './stored.js';

export function runLinks(runs: readonly RunRecord[], prefix: string): (run: RunRecord) => RunLink {
  const numbers = new Map(runs.map((run, index) => [run, index + 1]));
  return (run) => ({ href: `#${prefix}run-${numbers.get(run)}`, title: runLine(run) });
}

export function runsSection(
  { result: { runs }, folder }: StoredSeries,
  way: string,
  prefix: string,
): Content {
  const paths = Object.keys(runs[0].values);
  const has = (run: RunRecord, file: string): boolean =>
    run.folder !== null && existsSync(join(folder, run.folder, file));
  const files = (run: RunRecord): Content =>
    Object.entries({ page: 'report.html', result: 'result.json', scenario: 'scenario.json' }).map(
      ([text, file]) =>
        has(run, file) && html`<a href="${addressOf(join(way, run.folder ?? '', file))}">${text}</a> `,
    );
  const rows = runs.map((run, index) => [
    html`<span id="${prefix}run-${index + 1}">${index + 1}</span>`,
    ...paths.map((path) => textOfValue(run.values[path])),
    run.seed,
    outcomeOf(run),
    files(run),
    ...LOAD_MEASURES.map((name) => formatMetric(name, run.metrics?.[name] ?? null)),
  ]);
  const head = ['', ...shortPaths(paths), 'Seed', 'Outcome', 'Open', ...LOAD_MEASURES.map(titleOf)];
  return section(
    'Every run',
    folded(counted(runs.length, 'run'), htmlTable(head, rows, paths.length + 4)),
    runs.some((run) => has(run, 'result.json') && !has(run, 'report.html')) &&
      note('stormlab report --runs, on this folder, gives each run a page of its own and links it here.'),
  );
}
