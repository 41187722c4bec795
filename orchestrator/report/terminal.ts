import type { MetricDefinition } from '../model/metric-definition.js';
import { METRICS, METRIC_NAMES } from '../model/metrics.js';
import type { MetricName } from '../model/metrics.js';
import type { RunResult } from '../model/result.js';
import { FLOW_HEADINGS, flowCells, rankedFlows } from './flows.js';
import { formatBytes, formatShare } from './quantities.js';
import { BASELINE_HEAD, NO_BASELINE, baselineCells, hasBaseline } from './baseline-text.js';
import { lossLine } from './losses-text.js';
import { expectationLine, formatSeconds, verdictOf } from './verdict.js';
import { counted } from '../schema/limits.js';

const MOST_LISTED = 10;

/** Users' names must not be able to move the cursor, recolour the terminal, or reverse the figures beside them. */
export function printable(text: string): string {
  return text.replace(/[^\P{Cc}\n]|[\p{Cs}\u202a-\u202e\u2066-\u2069]/gu, '\ufffd');
}

const FORMATS: Partial<Record<MetricDefinition['kind'], (value: number) => string>> = {
  seconds: formatSeconds,
  bytes: formatBytes,
  share: formatShare,
};

export function formatMetric(name: MetricName, value: number | boolean | null): string {
  if (value === null) return '-';
  if (typeof value === 'boolean') return value ? 'yes' : 'no';
  return FORMATS[METRICS[name].kind]?.(value) ?? value.toLocaleString('en-US');
}

/** Columns padded to their widest cell: the first `left` of them to the left, and the rest to the right. */
export function table(rows: readonly (readonly string[])[], left = 1): string[] {
  const widths = (rows.at(0) ?? []).map((_, column) => Math.max(...rows.map((row) => row[column].length)));
  return rows.map((row) =>
    row
      .map((cell, column) => (column < left ? cell.padEnd(widths[column]) : cell.padStart(widths[column])))
      .join('  ')
      .trimEnd(),
  );
}

function section(title: string, lines: readonly string[], total = lines.length): string[] {
  if (lines.length === 0) return [];
  const more = total > lines.length ? [`and ${total - lines.length} more in result.json`] : [];
  return ['', title, ...[...lines, ...more].map((line) => `  ${line}`)];
}

function hostLines({ hosts = [], tunnels }: RunResult['fidelity']): string[] {
  const lines = table(
    hosts.map(({ name, routers, clockErrorMs }) => [
      name,
      counted(routers.length, 'router'),
      `clock known to ${formatSeconds(clockErrorMs / 1000)}`,
    ]),
  );
  if (!tunnels || tunnels.delayMs === null) return lines;
  const crossing = counted(tunnels.links, 'link crosses', 'links cross');
  return [...lines, `${crossing} hosts, with about ${formatSeconds(tunnels.delayMs / 1000)} of added delay`];
}

function baselineLines({ baseline }: RunResult): string[] {
  if (!baseline) return [];
  return hasBaseline(baseline) ? table([BASELINE_HEAD, ...baselineCells(baseline)]) : [NO_BASELINE];
}

export function summaryOf(result: RunResult): string {
  const { name, routers, links, lans, runtime, seed, metrics, events, expectations, notConverged } = result;
  const size = [
    counted(routers, 'router'),
    counted(links, 'link'),
    ...(lans > 0 ? [counted(lans, 'LAN')] : []),
  ];
  const time = (seconds: number | null, overtaken?: true): string =>
    seconds === null
      ? overtaken
        ? 'overtaken by the next action'
        : 'not converged'
      : formatSeconds(seconds);
  const began = result.durationSeconds !== null;
  const ran = began ? events.filter(({ atSeconds }) => atSeconds <= (result.durationSeconds ?? 0)) : [];
  const eventRows = ran
    .slice(0, MOST_LISTED)
    .map(
      ({ atSeconds, description, convergenceSeconds, undoConvergenceSeconds, overtaken, undoOvertaken }) => [
        formatSeconds(atSeconds),
        description.length > 64 ? `${description.slice(0, 63)}…` : description,
        time(convergenceSeconds, overtaken) +
          (undoConvergenceSeconds === undefined
            ? ''
            : `; undone: ${time(undoConvergenceSeconds, undoOvertaken)}`),
      ],
    );
  const known = began
    ? METRIC_NAMES.filter((metric) => metric === 'convergenceSeconds' || metrics[metric] !== null)
    : [];
  const flows = rankedFlows(result);
  const flowLines =
    flows.length > 0 ? table([FLOW_HEADINGS, ...flows.slice(0, MOST_LISTED).map(flowCells)]) : [];
  const judged = result.status === 'passed' || result.status === 'failed';
  const lines = [
    verdictOf(result),
    `${name}: ${size.join(', ')}, in ${runtime}, seed ${seed}`,
    ...section(
      'The first adjacency lost (stormlab explain tells of them all)',
      result.firstLoss ? [lossLine(result.firstLoss)] : [],
    ),
    ...section('Metrics', table(known.map((metric) => [metric, formatMetric(metric, metrics[metric])]))),
    ...section('Traffic', flowLines, 1 + flows.length),
    ...section('Events, and the convergence after each', table(eventRows, 3), ran.length),
    ...section(
      'Not converged',
      notConverged.slice(0, MOST_LISTED).map(({ router, reason }) => `${router}: ${reason}`),
      notConverged.length,
    ),
    ...section(
      'Expectations',
      (judged ? expectations : []).map(
        (each) => `${each.held ? 'held  ' : 'FAILED'}  ${expectationLine(each)}`,
      ),
    ),
    ...section('Against the baseline', baselineLines(result)),
    ...section('Hosts', hostLines(result.fidelity)),
    ...section('The host may have affected this result', result.fidelity.warnings),
  ];
  return printable(`${lines.join('\n')}\n`);
}

/** Several runs side by side, under their headings. */
export function comparisonOf(
  runs: readonly [string, RunResult][],
  names: readonly MetricName[] = METRIC_NAMES,
): string {
  const rows = [
    ['', ...runs.map(([heading]) => heading)],
    ...names.map((name) => [name, ...runs.map(([, { metrics }]) => formatMetric(name, metrics[name]))]),
    ['trustworthy', ...runs.map(([, { fidelity }]) => (fidelity.trustworthy ? 'yes' : 'no'))],
  ];
  return printable(`${table(rows).join('\n')}\n`);
}
