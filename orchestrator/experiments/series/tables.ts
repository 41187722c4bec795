/** The CSV files of a series: a row for each observation, and a column for each variable. */

import { METRIC_NAMES } from '../../model/metrics.js';
import { csvLine } from '../../report/csv.js';
import type { Cell } from '../../report/csv.js';
import { textOfValue } from '../../model/series-labels.js';
import type { RunRecord, SweepResult, ThresholdResult, Values } from '../../model/series.js';

const cellOf = (value: unknown): Cell => (typeof value === 'object' ? textOfValue(value) : (value as Cell));

export function csvOf(
  paths: readonly string[],
  columns: readonly string[],
  rows: [Values, Values][],
): string {
  const varied = paths.filter((path) => !columns.includes(path));
  const lines = rows.map(([values, fields]) => [
    ...varied.map((path) => cellOf(values[path])),
    ...columns.map((column) => fields[column] as Cell),
  ]);
  return [[...varied, ...columns], ...lines].map((cells) => `${csvLine(cells)}\n`).join('');
}

/** `searched` are further fields of each run. */
export function runsCsv(
  paths: readonly string[],
  runs: readonly RunRecord[],
  searched: string[] = [],
): string {
  const columns = [
    'seed',
    ...searched,
    'runtime',
    'status',
    'endedBy',
    'trustworthy',
    ...METRIC_NAMES,
    'folder',
    'message',
  ];
  const rows = runs.map((run): [Values, Values] => [
    run.values,
    { ...run, ...run.metrics, message: run.message?.split('\n')[0] },
  ]);
  return csvOf(paths, columns, rows);
}

function summaryCsv({ vary, cases }: SweepResult): string {
  const rows = cases.flatMap((each) =>
    Object.entries(each.metrics).map(([metric, estimate]): [Values, Values] => [
      each.values,
      { ...each, metric, ...estimate },
    ]),
  );
  return csvOf(vary, ['metric', 'median', 'low', 'high', 'confidence', 'runs', 'converged'], rows);
}

function thresholdsCsv({ vary, thresholds, search }: ThresholdResult): string {
  const rows = thresholds.flatMap(({ values, samples, searches }) =>
    searches.map((each, turn): [Values, Values] => [
      values,
      { ...each, threshold: samples[turn], unit: search.unit },
    ]),
  );
  return csvOf(vary, ['seed', 'threshold', 'unit', 'outcome', 'survived', 'failed', 'monotonic'], rows);
}

export function tablesOf(result: SweepResult | ThresholdResult): Record<string, string> {
  const { vary, runs } = result;
  return result.kind === 'sweep'
    ? { 'runs.csv': runsCsv(vary, runs), 'summary.csv': summaryCsv(result) }
    : { 'runs.csv': runsCsv(vary, runs, ['value', 'survived']), 'thresholds.csv': thresholdsCsv(result) };
}
