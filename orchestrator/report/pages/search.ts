/** The page of a survey, a hunt and the other searches. */

import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import * as Plot from '@observablehq/plot';
import type { HuntResult, SearchResult } from '../../model/searches.js';
import { counted } from '../../schema/limits.js';
import { COLOURS, svgOf } from '../figure.js';
import type { Gallery } from '../figure.js';
import { html, htmlTable } from '../html.js';
import type { Content } from '../html.js';
import { runsIn, textOf } from '../searches/account.js';
import type { Cell, Section } from '../searches/account.js';
import { LEAST_NEAR, MARGINS, nearnessOf } from '../searches/hunt.js';
import { accountOf, searchNotes, trialOutcome } from '../searches/index.js';
import { harmMap } from './harm-map.js';
import { addressOf, capped, folded, note, section, verdictBox, warningBox } from './parts.js';
import type { StoredSearch } from './stored.js';

const MOST = { rows: 2000, rowsUnfolded: 15, runs: 500, scenarioCharacters: 8000 };

/** From a path in the search's folder to an address that works on the page. */
type Address = (path: string) => string;

const linked = (cell: Cell, address: Address): Content =>
  typeof cell === 'string' || !cell.path
    ? textOf(cell)
    : html`<a href="${address(cell.path)}">${cell.text}</a>`;

const codeBlock = (text: string): Content => html`<pre>${text}</pre>`;

function sectionOf({ title, code, table, lines = [] }: Section, address: Address): Content {
  const rowsOf = (rows: Cell[][]): Content =>
    table &&
    htmlTable(
      table.head,
      rows.map((row) => row.map((cell) => linked(cell, address))),
      table.left,
    );
  const rest = table?.rows.slice(MOST.rowsUnfolded) ?? [];
  return section(
    title,
    code && codeBlock(code.join('\n')),
    table && rowsOf(table.rows.slice(0, MOST.rowsUnfolded)),
    table &&
      rest.length > 0 &&
      folded(`${rest.length.toLocaleString('en-US')} more`, capped(rest, MOST.rows, table.file, rowsOf)),
    lines.map((line) => html`<p>${linked(line, address)}</p>`),
  );
}

function nearMissChart({ nearMisses, found }: HuntResult, gallery: Gallery): Content {
  if (nearMisses.length < 2 || nearMisses.every((miss) => nearnessOf(miss) < LEAST_NEAR)) return null;
  const margins = Object.entries(MARGINS) as [keyof typeof MARGINS, string][];
  const dots = nearMisses.flatMap((miss) =>
    margins.flatMap(([margin, label]) =>
      miss[margin] > 0 ? { run: miss.run, share: 100 * miss[margin], label } : [],
    ),
  );
  const last = nearMisses[nearMisses.length - 1].run;
  const svg = (width: number): string =>
    svgOf(
      {
        width,
        height: 260,
        x: { label: 'Run', domain: [0, last + 1], tickFormat: 'd', ticks: Math.min(last, 10) },
        y: { label: '% of the limit', grid: true, zero: true },
        marks: [Plot.ruleY([0, 100]), Plot.dot(dots, { x: 'run', y: 'share', fill: 'label', r: 3 })],
      },
      Object.fromEntries(margins.map(([, label], index) => [label, COLOURS[index]])),
    );
  const caption =
    `How near each run came${found ? ', before the one that failed' : ''}. A silence is at 0 at the Hello ` +
    'interval, and at 100% at the dead interval.';
  return section('Near misses', gallery.add('near-misses', svg, caption));
}

function shrunkFile(folder: string): Content {
  const file = join(folder, 'shrunk.json');
  const text = existsSync(file) ? readFileSync(file, 'utf8') : '';
  return text !== '' && text.length <= MOST.scenarioCharacters && section('shrunk.json', codeBlock(text));
}

function runsTable({ trials }: SearchResult, address: Address): Content {
  const rows = trials.map((trial) => [
    trial.values.stage,
    linked(
      { text: trial.values.tried, path: trial.page ?? (trial.folder && `${trial.folder}/result.json`) },
      address,
    ),
    trialOutcome(trial),
  ]);
  return folded(
    counted(rows.length, 'run'),
    capped(rows, MOST.runs, 'runs.csv', (shown) => htmlTable(['Stage', 'Tried', 'Outcome'], shown, 3)),
  );
}

/** `way` leads from the page's folder to the search's. */
export function searchBody({ result, folder }: StoredSearch, gallery: Gallery, way: string): Content {
  const address: Address = (path) => addressOf(join(way, path));
  const { verdict, sections } = accountOf(result);
  return [
    verdictBox(verdict, result.status === 'passed' ? 'plain' : 'bad'),
    note(`stormlab ${result.kind}: ${runsIn(result)}, seed ${result.seed}.`),
    warningBox('Before you act on this', searchNotes(result)),
    result.kind === 'survey' && harmMap(result, gallery),
    sections.map((each) => sectionOf(each, address)),
    result.kind === 'hunt' && nearMissChart(result, gallery),
    result.kind === 'shrink' && shrunkFile(folder),
    result.trials.length > 0 && section('Every run', runsTable(result, address)),
  ];
}
