/** The metrics that a series shows, in words. */

import { definitionOf } from '../model/metrics.js';
import type { MetricName } from '../model/metrics.js';
import type { RunResult } from '../model/result.js';
import type { RunRecord } from '../model/series.js';
import { formatMetric } from './terminal.js';

export type Measure = Exclude<MetricName, 'converged'>;

const TITLES: Partial<Record<Measure, string>> = {
  convergenceSeconds: 'Convergence time',
  coldStartSeconds: 'Start-up time',
  adjacencyLosses: 'Adjacencies lost',
  retransmissions: 'Retransmissions',
  peakDispersion: 'Peak dispersion',
};

const UNITS: Partial<Record<string, string>> = { seconds: ' (s)', share: ' (0 to 1)' };

export const LOAD_MEASURES = ['adjacencyLosses', 'retransmissions', 'peakDispersion'] as const;

/** Any other is its name in words: "Peak queue depth" for `peakQueueDepth`. */
export function titleOf(name: Measure): string {
  const words = name
    .replace(/Seconds$/, '')
    .replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`)
    .replace(/\b(cpu|spf|lsa)(?=s?\b)/g, (letters) => letters.toUpperCase());
  return TITLES[name] ?? words[0].toUpperCase() + words.slice(1);
}

export const axisTitleOf = (name: Measure): string => titleOf(name) + (UNITS[definitionOf(name).kind] ?? '');

/** A run without events has nothing to converge after but its start. */
export const timeOf = ({ events }: Pick<RunRecord, 'events'>): Measure =>
  events === 0 ? 'coldStartSeconds' : 'convergenceSeconds';

/** One or both, as the runs have events or not. */
export function timesOf(runs: readonly RunRecord[]): Measure[] {
  const used = new Set(runs.filter(({ metrics }) => metrics).map(timeOf));
  if (!used.has('coldStartSeconds')) return ['convergenceSeconds'];
  return used.size > 1 ? ['convergenceSeconds', 'coldStartSeconds'] : ['coldStartSeconds'];
}

/** Null where the run has no such figure. */
export const valueIn = (run: RunRecord, name: Measure): number | null =>
  definitionOf(name).nullMeansNever === 'converged' && run.events === 0
    ? null
    : (run.metrics?.[name] ?? null);

/** The metrics that count from the last action say nothing of a run that has none. */
export const metricOf = ({ metrics, events }: RunResult, name: MetricName): string =>
  events.length === 0 && metrics[name] === 0 && definitionOf(name).nullMeansNever === 'converged'
    ? 'no events'
    : formatMetric(name, metrics[name] ?? null);
