import { Gallery } from '../../report/figure.js';
import { html, htmlTable } from '../../report/html.js';
import type { Content } from '../../report/html.js';
import { page } from '../../report/page.js';
import { withNames } from '../../report/pages/map.js';
import { counted } from '../../schema/limits.js';
import type { Analysis, HeavyHitter, VantageSummary } from '../analysis/analysis.js';
import { episodesSvg, phasesSvg, spectraSvg, timelineSvg } from './figures.js';
import { MOST_MAPPED, mapDrawing } from './map.js';
import * as words from './wording.js';

const MOST = {
  sources: 10,
  areas: 12,
  hitters: 10,
  episodes: 200,
  rows: 2000,
  openRows: 20,
  vantages: 50,
  instances: 30,
};

function tableOf({ head, rows, left }: words.Table, name: string): Content {
  if (rows.length === 0) return null;
  const table = htmlTable(head, rows.slice(0, MOST.rows), left);
  const cut = rows.length > MOST.rows && `, the first ${words.whole(MOST.rows)} shown`;
  return rows.length <= MOST.openRows
    ? table
    : html`<details>
        <summary>${name} (${words.whole(rows.length)}${cut})</summary>
        ${table}
      </details>`;
}

const listOf = (items: string[]): Content =>
  html`<ul>
    ${items.map((item) => html`<li>${item}</li>`)}
  </ul>`;

function traffic(analysis: Analysis, gallery: Gallery): Content {
  const busiest = analysis.areas
    .filter(({ lsas }) => lsas.total > 0)
    .sort((a, b) => b.lsas.total - a.lsas.total);
  const shown = analysis.areas.filter((area) => busiest.slice(0, MOST.areas).includes(area));

  return [
    html`<h2>LSAs by class</h2>`,
    tableOf(words.classTable(analysis), 'By area'),
    shown.map((each) =>
      gallery.add(
        `lsas-area-${each.area}`,
        (width) => timelineSvg(analysis, [each], width),
        `LSAs over time in area ${each.area}.`,
      ),
    ),
    busiest.length > MOST.areas && html`<p class="note">These are the ${MOST.areas} busiest areas.</p>`,
    tableOf(words.routerTable(analysis), 'By router'),
    html`<h2>The LSAs that caused the most traffic</h2>`,
    tableOf(words.busiestLsaTable(analysis), 'By LSA'),
    html`<p class="note">
      Every copy in an update counts, at every vantage point, with the length of the LSA.
    </p>`,
  ];
}

function hitter(analysis: Analysis, each: HeavyHitter): Content {
  const episodes = each.episodes
    .slice(-MOST.episodes)
    .map((episode) => words.episodeWords(analysis, episode));
  return [
    html`<h3>${each.name}</h3>
      <p>${words.hitterWords(each)}.</p>`,
    each.kind !== 'link' && html`<p class="note">${words.subjectWords(each, Infinity)}</p>`,
    html`<details>
      <summary>${each.episodes.length > MOST.episodes ? 'Latest episodes' : 'Episodes'}</summary>
      ${listOf(episodes)}
    </details>`,
  ];
}

function changes(analysis: Analysis, gallery: Gallery): Content {
  const { heavyHitters, storms, latest, total } = analysis.changes;
  if (total === 0)
    return html`<h2>Changes</h2>
      <p>Nothing was seen to change.</p>`;
  const stormRows = storms.map((storm) => [
    words.episodeWords(analysis, storm),
    words.whole(storm.peakPerSecond),
  ]);
  const rows = latest
    .map(({ atSeconds, area, text }) => [words.moment(analysis, atSeconds), area, text])
    .reverse();
  return [
    html`<h2>Changes</h2>
      <p>${counted(total, 'LSA')} changed something. This page counts changes in three ways:</p>`,
    tableOf(words.changeCountTable(analysis), 'Counts'),
    html`<p>These are the likely causes, the worst first.</p>`,
    gallery.add(
      'episodes',
      (width) => episodesSvg(analysis, MOST.hitters, width),
      'The episodes of each cause, with its count of LSAs.',
    ),
    heavyHitters.slice(0, MOST.hitters).map((each) => hitter(analysis, each)),
    storms.length > 0 && html`<h3>Storms</h3>`,
    tableOf({ left: 1, head: ['storm', 'most in a second'], rows: stormRows }, 'Storms'),
    html`<h3>In words</h3>`,
    tableOf({ left: 3, head: ['time', 'area', 'change'], rows }, 'The latest changes'),
  ];
}

function refreshes(analysis: Analysis, gallery: Gallery): Content {
  const { spectra, synchronization } = analysis.refresh;
  return [
    html`<h2>Refreshes</h2>`,
    tableOf(words.predictionTable(analysis), 'Predicted and counted'),
    tableOf(words.strategyTable(analysis), 'Strategies'),
    spectra.length > 0
      ? gallery.add(
          'spectrum',
          (width) => spectraSvg(spectra, width),
          'The power spectrum of refreshes, by strategy. Peaks after the first are its harmonics.',
        )
      : html`<p>A spectrum needs at least four refresh periods.</p>`,
    html`<p>${words.synchronizationWords(analysis)}</p>`,
    synchronization &&
      gallery.add(
        'phases',
        (width) => phasesSvg({ routers: synchronization }, width),
        'Independent routers lie along the diagonal; synchronised ones make a cliff.',
      ),
  ];
}

function vantage({ vantage, area, lsas, duplicates, lan }: VantageSummary): Content {
  return [
    html`<h3>${vantage}, area ${area}: ${counted(lsas.duplicate, 'duplicate')}</h3>`,
    listOf(words.causeWords(duplicates)),
    lan && html`<p>${lan.explanation} ${duplicates.parallel > 0 && words.originWords(lan)}</p>`,
    lan?.advice && duplicates.parallel > 0 && html`<p class="advice">${lan.advice}</p>`,
  ];
}

function topology(analysis: Analysis, gallery: Gallery): Content {
  const { length } = analysis.topology.routers;
  return [
    html`<h2>Topology</h2>
      <p>${words.topologyWords(analysis)}</p>`,
    length > 0 &&
      length <= MOST_MAPPED &&
      withNames(
        gallery.add(
          'topology',
          mapDrawing(analysis.topology),
          'Dots are routers, hollow where their LSA was not seen, and squares LANs. Lines differ by area. Tap one for its name.',
        ),
      ),
  ];
}

function sections(analysis: Analysis, gallery: Gallery): Content {
  const faults = analysis.misconfigurations.map(({ text }) => text);
  return [
    faults.length > 0 && [html`<h2>Misconfigurations</h2>`, listOf(faults)],
    analysis.lsas.total > 0 && [
      traffic(analysis, gallery),
      changes(analysis, gallery),
      refreshes(analysis, gallery),
      html`<h2>Duplicates</h2>`,
      analysis.vantages
        .toSorted((a, b) => b.lsas.duplicate - a.lsas.duplicate)
        .slice(0, MOST.vantages)
        .map(vantage),
      topology(analysis, gallery),
    ],
  ];
}

export function analysisPage(analysis: Analysis): string {
  const { sources, warnings } = analysis;
  const rest = sources.length > MOST.sources && ` and ${sources.length - MOST.sources} more`;
  const gallery = new Gallery();
  const parts = words.partsOf(analysis);
  return page('LSA traffic', [
    html`<p class="note">${sources.slice(0, MOST.sources).join(', ')}${rest}</p>`,
    words.headline(analysis).map((line) => html`<p>${line}</p>`),
    analysis.skippedFrames.length > words.KINDS_NAMED &&
      tableOf(words.skippedTable(analysis), 'Skipped frames'),
    warnings.map((warning) => html`<p class="warning">${warning}</p>`),
    parts
      .slice(0, MOST.instances)
      .map(({ title, part }) => [title !== null && html`<h1>${title}</h1>`, sections(part, gallery)]),
    parts.length > MOST.instances &&
      html`<p class="note">These are the first ${MOST.instances} instances. The JSON has all.</p>`,
  ]);
}
