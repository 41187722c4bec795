/** The CSV files of a search. */

import { METRIC_NAMES } from '../../model/metrics.js';
import type { AdviseResult, SearchResult, SurveyResult } from '../../model/searches.js';
import type { Values } from '../../model/series.js';
import { csvOf, runsCsv } from '../series/tables.js';

const tableOf = (columns: readonly string[], rows: readonly object[]): string =>
  csvOf(
    [],
    columns,
    rows.map((row): [Values, Values] => [{}, row as Values]),
  );

function surveyTables({ failures, sufferers }: SurveyResult): Record<string, string> {
  const own = [
    'rank',
    'link',
    'router',
    'status',
    'singlePointOfFailure',
    'routersCutOff',
    'durationSeconds',
  ];
  return {
    'failures.csv': tableOf(
      [...own, ...METRIC_NAMES, 'folder'],
      failures.map((each, index) => ({
        ...each,
        ...each.metrics,
        rank: index + 1,
        routersCutOff: each.cutsOff.length,
      })),
    ),
    'routers.csv': tableOf(['router', 'prefixOutageSeconds', 'adjacencyLosses', 'timesCutOff'], sufferers),
  };
}

function remediesCsv({ remedies }: AdviseResult): string {
  const figures = ['packetsPerSecond', 'silentCutSeconds', 'cutSeconds', 'floodSeconds'] as const;
  const price = figures.flatMap((figure) => [`${figure}Before`, `${figure}After`]);
  return tableOf(
    ['rank', 'changes', 'sets', 'freshRuns', 'passedWithout', ...price, ...METRIC_NAMES, 'folder'],
    remedies.map(({ sets, confirmed, price: { before, after }, metrics, folder }, index) => ({
      rank: index + 1,
      changes: sets.length,
      sets: sets.join('\n'),
      freshRuns: confirmed.runs,
      passedWithout: confirmed.without.passed,
      ...Object.fromEntries(
        figures.flatMap((figure) => [
          [`${figure}Before`, before[figure]],
          [`${figure}After`, after[figure]],
        ]),
      ),
      ...metrics,
      folder,
    })),
  );
}

export function tablesOf(result: SearchResult): Record<string, string> {
  return {
    'runs.csv': runsCsv(['stage', 'tried'], result.trials),
    ...(result.kind === 'survey' && surveyTables(result)),
    ...(result.kind === 'advise' && { 'remedies.csv': remediesCsv(result) }),
  };
}
