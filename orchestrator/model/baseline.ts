import type { MetricName } from './metrics.js';

export type Figure = Exclude<MetricName, 'converged'> | 'runSeconds';

/** One figure of a run, beside those of earlier runs. */
export interface Comparison {
  figure: Figure;
  value: number | null;
  /** Both are null where there is no earlier figure. */
  baseline: number | null;
  limit: number | null;
  regressed: boolean;
}
