import { printable, table } from '../../report/terminal.js';
import { counted } from '../../schema/limits.js';
import type { Analysis } from '../analysis/analysis.js';
import * as words from './wording.js';

const MOST = {
  rows: 20,
  routers: 5,
  lsas: 5,
  hitters: 5,
  subjects: 4,
  episodes: 3,
  changes: 10,
  storms: 5,
  vantages: 10,
  instances: 10,
};
const WIDTH = 100;

const indent = (lines: string[]): string[] => lines.map((line) => `  ${line}`);
const wrapped = (text: string): string[] =>
  text.match(new RegExp(`\\S.{0,${WIDTH}}(?=\\s|$)|\\S+`, 'g')) ?? [];
const more = (total: number, most: number): string[] =>
  total > most ? [`and ${words.whole(total - most)} more`] : [];
const section = (title: string, lines: string[]): string[] =>
  lines.length > 0 ? ['', title, ...indent(lines)] : [];

function rowsOf({ head, rows, left }: words.Table, most = MOST.rows): string[] {
  return rows.length > 0 ? [...table([head, ...rows.slice(0, most)], left), ...more(rows.length, most)] : [];
}

function hitterLines(analysis: Analysis): string[] {
  return analysis.changes.heavyHitters
    .slice(0, MOST.hitters)
    .flatMap((hitter) => [
      `${hitter.name}: ${words.hitterWords(hitter)}`,
      ...indent([
        ...(hitter.kind === 'link' ? [] : wrapped(words.subjectWords(hitter, MOST.subjects))),
        ...hitter.episodes.slice(0, MOST.episodes).map((episode) => words.episodeWords(analysis, episode)),
        ...more(hitter.episodes.length, MOST.episodes),
      ]),
    ]);
}

function duplicateLines({ vantages }: Analysis): string[] {
  const noisy = vantages
    .filter(({ lsas }) => lsas.duplicate > 0)
    .sort((a, b) => b.lsas.duplicate - a.lsas.duplicate);
  const lines = noisy
    .slice(0, MOST.vantages)
    .flatMap(({ vantage, area, duplicates, lan }) => [
      `${vantage}, area ${area}`,
      ...indent(words.causeWords(duplicates)),
      ...(lan && duplicates.parallel > 0
        ? indent([words.originWords(lan), lan.explanation, lan.advice ?? ''].flatMap(wrapped))
        : []),
    ]);
  return [...lines, ...more(noisy.length, MOST.vantages)];
}

function sections(analysis: Analysis): string[] {
  const { changes, topology, refresh, misconfigurations } = analysis;
  const latest = changes.latest.slice(-MOST.changes);
  return [
    ...section('Misconfigurations', [
      ...misconfigurations.slice(0, MOST.changes).flatMap(({ text }) => wrapped(text)),
      ...more(misconfigurations.length, MOST.changes),
    ]),
    ...section('LSAs', rowsOf(words.classTable(analysis), Infinity)),
    ...section('Busiest routers', rowsOf(words.routerTable(analysis), MOST.routers)),
    ...section(
      'Busiest LSAs',
      rowsOf(words.busiestLsaTable({ ...analysis, busiestLsas: analysis.busiestLsas.slice(0, MOST.lsas) })),
    ),
    ...section('Heavy hitters', hitterLines(analysis)),
    ...section('Storms', [
      ...changes.storms
        .slice(0, MOST.storms)
        .map(
          (storm) =>
            `${words.episodeWords(analysis, storm)}, at most ${words.whole(storm.peakPerSecond)} in a second`,
        ),
      ...more(changes.storms.length, MOST.storms),
    ]),
    ...section(
      `Latest changes (${counted(changes.total, 'LSA')} in all)`,
      latest.map(({ atSeconds, text }) => `${words.moment(analysis, atSeconds)}  ${text}`),
    ),
    ...section('Refreshes', [
      ...rowsOf(words.predictionTable(analysis)),
      ...rowsOf(words.strategyTable(analysis)),
      ...(refresh.synchronization ? [words.synchronizationWords(analysis)] : []),
    ]),
    ...section('Duplicates', duplicateLines(analysis)),
    ...section('Topology', topology.routers.length > 0 ? wrapped(words.topologyWords(analysis)) : []),
  ];
}

export function analysisText(analysis: Analysis): string {
  const parts = words.partsOf(analysis);
  const lines = [
    ...words.headline(analysis),
    ...parts
      .slice(0, MOST.instances)
      .flatMap(({ title, part }) => [...(title === null ? [] : ['', `== ${title} ==`]), ...sections(part)]),
    ...(parts.length > MOST.instances
      ? ['', `${counted(parts.length - MOST.instances, 'more instance')} in --json.`]
      : []),
  ];
  return printable(`${lines.join('\n')}\n`);
}
