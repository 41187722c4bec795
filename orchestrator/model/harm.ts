import { definitionOf } from './metrics.js';
import type { MetricName } from './metrics.js';

/** Of these, more is better. */
const GOODS: readonly string[] = ['converged', 'trafficAvailability'];

/** A metric's value as a number that is larger the worse the run was. "Never" is the worst, and "not known" the least. */
export function harmOf(metric: MetricName, value: number | boolean | null): number {
  if (value === null) return definitionOf(metric).nullMeansNever ? Infinity : -Infinity;
  return GOODS.includes(metric) ? 1 - Number(value) : Number(value);
}

/** Whether the loss of a path is enough to raise it. The other metrics rise with the work that routers have. */
export const isAboutPaths = (metric: string): boolean => /outage|isolated|cutoff|loop|traffic/i.test(metric);
