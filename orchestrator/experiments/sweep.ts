import { definitionOf, METRIC_NAMES } from '../model/metrics.js';
import { NO_STOP } from './series/hopeless.js';
import { withSeries } from './series/series.js';
import type { SeriesOptions } from './series/options.js';
import type { RunRecord, SweepCase, SweepResult, Values } from '../model/series.js';
import { estimate } from './series/statistics.js';

function summarise(values: Values, records: readonly (RunRecord | null)[]): SweepCase {
  const ended = records.flatMap((run) =>
    run?.metrics && run.status !== 'error' ? [{ ...run, metrics: run.metrics }] : [],
  );
  const estimates = METRIC_NAMES.filter((name) => name !== 'converged').map((name) => {
    // A run that never converged is slower than any that did. To leave it out would flatter the case.
    const { nullMeansNever } = definitionOf(name);
    const samples = ended.flatMap(({ metrics, durationSeconds }) => {
      const isNever =
        nullMeansNever === 'started' ? durationSeconds === null : nullMeansNever === 'converged';
      return metrics[name] ?? (isNever ? Infinity : []);
    });
    return [name, estimate(samples)];
  });
  return {
    values,
    runs: ended.length,
    converged: ended.filter(({ metrics }) => metrics.converged).length,
    passed: records.filter((run) => run?.status === 'passed').length,
    metrics: Object.fromEntries(estimates) as SweepCase['metrics'],
  };
}

/** Runs every combination of `vary` with each seed. The scenario is a file's path or an object, or a list of those. */
export function sweep(
  scenario: string | object,
  options: SeriesOptions = {},
): Promise<{ result: SweepResult; folder: string }> {
  return withSeries<SweepResult>(scenario, { kind: 'sweep' }, options, async (series) => {
    const records = await series.each(1, (seededCase) => series.run(seededCase, null, () => NO_STOP));
    const runs = records.filter((run) => run !== null);
    const failed = runs.some(({ status }) => status === 'failed');
    return {
      ...series.heading(runs, runs.length === records.length, failed ? 'failed' : 'passed'),
      kind: 'sweep',
      cases: series.byCase(records, summarise),
      runs,
    };
  });
}
