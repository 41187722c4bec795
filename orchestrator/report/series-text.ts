/** A sweep or a search in words and cells, for the terminal and the page alike. */

import { definitionOf } from '../model/metrics.js';
import { labelOf, shortPaths, textOfValue } from '../model/series-labels.js';
import type {
  Estimate,
  RunRecord,
  SeriesProgress,
  SweepResult,
  Threshold,
  ThresholdResult,
  Values,
} from '../model/series.js';
import { formatMetric, printable, table } from './terminal.js';
import { LOAD_MEASURES, timesOf, titleOf } from './measures.js';
import type { Measure } from './measures.js';
import { expectationLine, formatSeconds } from './verdict.js';
import { counted } from '../schema/limits.js';

type Series = SweepResult | ThresholdResult;

const MOST_NOTES = 30;
const MOST_NAMED = 4;

export interface Cells {
  head: string[];
  rows: string[][];
  /** How many columns are text. */
  left: number;
}

export const isOf = (values: Values, run: RunRecord): boolean =>
  Object.entries(values).every(([path, value]) => JSON.stringify(run.values[path]) === JSON.stringify(value));

/** The labels of the cases whose scenarios have no events. */
const eventlessCases = (runs: readonly RunRecord[]): Set<string> =>
  new Set(runs.filter(({ events }) => events === 0).map(({ values }) => labelOf(values)));

const valueCells = (values: Values): string[] => Object.values(values).map(textOfValue);

export const withUnit = (value: number, { search }: ThresholdResult): string =>
  `${value.toLocaleString('en-US', { maximumSignificantDigits: 12 })}${search.unit}`;

/** The text for a threshold that lies outside the range searched, such as "> 2,400". */
function beyond(result: ThresholdResult, side: 'below' | 'above'): string {
  const { from, to } = result.search;
  return side === 'below'
    ? `< ${withUnit(Math.min(from, to), result)}`
    : `> ${withUnit(Math.max(from, to), result)}`;
}

function sampleCells(result: ThresholdResult, { searches }: Threshold): { text: string; rank: number }[] {
  const rising = result.search.to > result.search.from;
  return searches.map(({ outcome, survived }) => {
    if (outcome === 'unfinished') return { text: '?', rank: NaN };
    if (outcome === 'found') return { text: withUnit(survived ?? 0, result), rank: survived ?? 0 };
    const above = (outcome === 'all-survive') === rising;
    return { text: beyond(result, above ? 'above' : 'below'), rank: (above ? 1 : -1) * Number.MAX_VALUE };
  });
}

/** The median and the ends of its interval. One that lies outside the range says on which side. */
export function thresholdTexts(result: ThresholdResult, threshold: Threshold): [string, string, string] {
  const samples = sampleCells(result, threshold).filter(({ rank }) => !Number.isNaN(rank));
  const sorted = samples.sort((a, b) => Math.sign(a.rank - b.rank)).map(({ text }) => text);
  const middle = [...new Set([sorted.at((sorted.length - 1) >> 1), sorted.at(sorted.length >> 1)])].join(
    ' or ',
  );
  const text = (value: number | null, otherwise?: string): string =>
    value === null ? otherwise || '?' : withUnit(value, result);
  const { median, low, high } = threshold;
  const allOneSide = sorted.at(0) === sorted.at(-1) ? middle : undefined;
  const outside = (end: number): string | undefined =>
    allOneSide ?? (/^[<>]/.test(sorted.at(end) ?? '') ? sorted.at(end) : middle);
  return [text(median, middle), text(low, outside(0)), text(high, outside(-1))];
}

function thresholdCells(result: ThresholdResult): Cells {
  const repeated = result.repeat > 1;
  const rows = result.thresholds.map((threshold) => {
    const [median, low, high] = thresholdTexts(result, threshold);
    const samples = sampleCells(result, threshold).map(({ text }) => text);
    const failed = threshold.searches[0].failed;
    const rest = repeated
      ? [
          `${low} to ${high}`,
          samples.length > 10 ? `${samples.slice(0, 10).join('  ')} …` : samples.join('  '),
        ]
      : [failed === null ? '-' : withUnit(failed, result)];
    return [...valueCells(threshold.values), median, ...rest];
  });
  const head = [
    ...shortPaths(result.vary),
    repeated ? 'Median threshold' : 'Threshold',
    ...(repeated ? ['Interval', 'By seed'] : ['Fails at']),
  ];
  return { head, rows, left: result.vary.length };
}

/** Where every run converged, a null means only that there is no such figure. */
export function sweepText(name: Measure, value: number | null, someNeverConverged: boolean): string {
  return value === null && definitionOf(name).nullMeansNever && someNeverConverged
    ? 'never'
    : formatMetric(name, value);
}

function sweepCells({ vary, cases, runs, repeat }: SweepResult): Cells {
  const judged = runs.some(({ status }) => status === 'failed');
  const names = [...timesOf(runs), ...LOAD_MEASURES];
  const eventless = eventlessCases(runs);
  const rows = cases.map(({ values, runs: count, converged, passed, metrics }) => [
    ...valueCells(values),
    `${converged}/${count}`,
    ...(judged ? [`${passed}/${count}`] : []),
    ...names.map((name) => {
      if (name === 'convergenceSeconds' && eventless.has(labelOf(values))) return 'no events';
      const { median, low, high }: Estimate = metrics[name];
      const text = (value: number | null): string => sweepText(name, value, converged < count);
      return text(low) === text(high) ? text(median) : `${text(median)} (${text(low)} to ${text(high)})`;
    }),
  ]);
  const headings = names.map((name) =>
    repeat > 1 ? `Median ${titleOf(name).toLowerCase()}` : titleOf(name),
  );
  const head = [...shortPaths(vary), 'Converged', ...(judged ? ['Passed'] : []), ...headings];
  return { head, rows, left: vary.length };
}

export const seriesCells = (result: Series): Cells =>
  result.kind === 'sweep' ? sweepCells(result) : thresholdCells(result);

/** What the table's figures are. */
export function seriesLegend(result: Series): string {
  if (result.repeat === 1) return 'One seed for each case. --repeat gives medians and intervals.';
  const estimates =
    result.kind === 'sweep'
      ? result.cases.map(({ metrics }) => metrics.convergenceSeconds)
      : result.thresholds;
  const levels = estimates.map(({ confidence }) => Math.floor(100 * confidence));
  const level = `${new Set(levels).size > 1 ? 'at least ' : ''}${Math.min(...levels)}%`;
  return `Medians over ${result.repeat} seeds. An interval holds the true median with ${level} confidence.`;
}

const SURVIVAL_TEXTS: Record<ThresholdResult['survive'], string> = {
  converged: 'the network still converges',
  expect: 'every expectation holds',
  settled: 'the network still settles',
};

function thresholdVerdict(result: ThresholdResult): string {
  const { search, thresholds, survive } = result;
  const subject = `${result.repeat > 1 ? `As the median of ${result.repeat} seeds, the` : 'The'} ${search.to > search.from ? 'largest' : 'smallest'} ${search.path} at which ${SURVIVAL_TEXTS[survive]}`;
  const inWords = (each: Threshold): string => {
    const median = thresholdTexts(result, each)[0]
      .replace(/</g, 'below')
      .replace(/>/g, 'above')
      .replace('?', 'not known');
    return result.vary.length > 0 ? `${median} with ${labelOf(each.values)}` : median;
  };
  if (thresholds.length <= MOST_NAMED) return `${subject} is ${thresholds.map(inWords).join('; ')}.`;
  const found = thresholds
    .filter(({ median }) => median !== null)
    .sort((a, b) => (a.median ?? 0) - (b.median ?? 0));
  const outside = thresholds.length - found.length;
  const rest = outside > 0 ? ` In ${counted(outside, 'case')} none was found in the range.` : '';
  if (found.length === 0) return `${subject} was not found in the range.`;
  return `${subject} runs from ${inWords(found[0])} to ${inWords(found[found.length - 1])}.${rest}`;
}

function sweepVerdict({ cases, runs, repeat }: SweepResult): string {
  const ended = cases.reduce((sum, each) => sum + each.runs, 0);
  const converged = cases.reduce((sum, each) => sum + each.converged, 0);
  const failed = runs.filter(({ status }) => status === 'failed').length;
  const [name] = timesOf(runs);
  const eventless = eventlessCases(name === 'convergenceSeconds' ? runs : []);
  const seconds = ({ metrics, values }: (typeof cases)[number]): number =>
    eventless.has(labelOf(values)) ? Infinity : (metrics[name].median ?? Infinity);
  const subject = name === 'coldStartSeconds' ? 'Its start' : 'That';
  const timed = cases.filter((each) => seconds(each) < Infinity).sort((a, b) => seconds(a) - seconds(b));
  const inWords = (index: number): string =>
    `${formatSeconds(seconds(timed[index]))} with ${labelOf(timed[index].values)}`;
  return [
    `The network converged in ${converged} of ${counted(ended, 'run')}.`,
    timed.length > 1 &&
      seconds(timed[0]) < seconds(timed[timed.length - 1]) &&
      `${subject} took${repeat > 1 ? ', in the median,' : ''} from ${inWords(0)} to ${inWords(timed.length - 1)}.`,
    failed > 0 && `An expectation failed in ${counted(failed, 'run')}.`,
  ]
    .filter(Boolean)
    .join(' ');
}

/** Such as "at least 2,000". */
export function floorText(result: ThresholdResult): string {
  return `at ${result.search.to > result.search.from ? 'least' : 'most'} ${withUnit(result.floor ?? 0, result)}`;
}

export function floorLine(result: ThresholdResult, threshold: Threshold): string {
  const where = result.vary.length > 0 ? ` with ${labelOf(threshold.values)}` : '';
  return `The threshold should be ${floorText(result)}, and is ${thresholdTexts(result, threshold)[0]}${where}.`;
}

function floorVerdict(result: ThresholdResult): string | false {
  const { thresholds } = result;
  const short = thresholds.filter(({ reachesFloor }) => reachesFloor === false);
  if (short.length > 1)
    return `The threshold should be ${floorText(result)}, and is not in ${short.length} cases.`;
  if (short.length === 1) return floorLine(result, short[0]);
  return (
    thresholds.every(({ reachesFloor }) => reachesFloor) && `It is ${floorText(result)}, as it should be.`
  );
}

export function seriesVerdict(result: Series): string {
  const errors = result.runs.filter(({ status }) => status === 'error').length;
  return [
    result.status === 'interrupted' &&
      `The ${result.kind === 'sweep' ? 'sweep' : 'search'} was interrupted, so these results are partial.`,
    result.kind === 'sweep' ? sweepVerdict(result) : thresholdVerdict(result),
    result.kind === 'threshold' && floorVerdict(result),
    errors > 0 && `${counted(errors, 'run')} ended with an error.`,
    result.message,
  ]
    .filter(Boolean)
    .join(' ');
}

const nameOfRun = ({ values, seed }: RunRecord): string => labelOf({ ...values, seed });

/** All that a reader should know before quoting the table. */
export function seriesNotes(result: Series): string[] {
  const notes = [
    ...(result.kind === 'threshold' ? result.thresholds : []).flatMap(({ values, notes: own }) =>
      own.map((note) => (result.vary.length > 0 ? `${labelOf(values)}. ${note}` : note)),
    ),
    ...result.runs.flatMap((run: RunRecord) =>
      (run.status === 'error' ? [run.message?.split('\n')[0]] : run.warnings).map(
        (text) => `${nameOfRun(run)}: ${text}`,
      ),
    ),
  ];
  const more = notes.length - MOST_NOTES;
  return more > 0 ? [...notes.slice(0, MOST_NOTES), `And ${more} more in ${result.kind}.json.`] : notes;
}

export function seriesSummary(result: Series): string {
  const { head, rows, left } = seriesCells(result);
  const notes = seriesNotes(result);
  const lines = [
    seriesVerdict(result),
    `${result.name}: ${counted(result.runs.length, 'run')}`,
    '',
    ...table([head, ...rows], left),
    '',
    seriesLegend(result),
    ...(notes.length > 0 ? ['', ...notes] : []),
  ];
  return printable(`${lines.join('\n')}\n`);
}

function endingOf({ metrics, endedBy, events, durationSeconds }: RunRecord): string {
  if (endedBy === 'mismatch') return 'never converged: the ends of a link disagree';
  if (endedBy === 'start-timeout') return 'never converged after its start';
  if (!metrics?.converged)
    return `did not converge${durationSeconds === null ? '' : ` in ${formatSeconds(durationSeconds)}`}`;
  if (events !== 0) return `converged in ${formatSeconds(metrics.convergenceSeconds ?? 0)}`;
  const { coldStartSeconds: seconds } = metrics;
  return seconds === null
    ? 'began at rest, and had no events'
    : `converged ${formatSeconds(seconds)} after its start`;
}

export function outcomeOf(run: RunRecord): string {
  const { status, endedBy, message, durationSeconds, broken } = run;
  if (status === 'error') return `ended with an error: ${message}`;
  // Its other expectations may have failed only because it was cut short.
  if (endedBy === 'stopped-early')
    return `was ended early, at ${formatSeconds(durationSeconds ?? 0)}: ${message?.replace(/\.$/, '')}`;
  const failures = status === 'failed' ? (broken?.map(expectationLine) ?? ['an expectation failed']) : [];
  return [endingOf(run), ...failures].join('; ');
}

export const runLine = (run: RunRecord): string => `${nameOfRun(run)}: ${outcomeOf(run)}`;

export function progressLine({ done, total, remainingSeconds }: SeriesProgress, exact: boolean): string {
  const count = `${done} of ${exact ? '' : 'about '}${counted(total, 'run')}`;
  if (remainingSeconds === null || done === total) return count;
  const [size, unit] = remainingSeconds < 90 ? [1, 's'] : remainingSeconds < 5400 ? [60, 'min'] : [3600, 'h'];
  return `${count}, about ${Math.max(Math.round(remainingSeconds / size), 1)} ${unit} left`;
}
