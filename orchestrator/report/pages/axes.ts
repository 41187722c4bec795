/** What `report --x` and `--y` ask for. */

import { InputError } from '../../errors.js';
import { METRIC_NAMES } from '../../model/metrics.js';
import { shortPaths } from '../../model/series-labels.js';
import { didYouMean, listed, quoted } from '../../schema/wording.js';
import type { Measure } from '../measures.js';

export interface AskedAxes {
  /** A varied path, or a metric. */
  x?: string;
  /** Metrics, each of which gets a chart. */
  y?: readonly string[];
}

/** The horizontal axis is a varied `path`, a `metric`, or left to the chart. */
export interface Axes {
  path?: string;
  metric?: Measure;
  y?: Measure[];
}

const MEASURES = METRIC_NAMES.filter((name) => name !== 'converged');

function measureOf(text: string): Measure {
  const name = MEASURES.find((each) => each === text);
  if (name) return name;
  throw new InputError(
    `--y ${quoted(text)}: this takes a metric that is a number.${didYouMean(text, MEASURES) || ' docs/metrics.md lists them.'}`,
  );
}

/** A path may be given whole, or as the table's heading shortens it. */
export function axesOf({ x, y }: AskedAxes, varied: readonly string[]): Axes {
  const short = shortPaths(varied);
  const path = varied.find((each, index) => each === x || short[index] === x);
  const metric = path === undefined ? MEASURES.find((each) => each === x) : undefined;
  if (x !== undefined && path === undefined && !metric) {
    const paths = varied.length > 0 ? `, or a path that was varied: ${listed(varied, 6, 'or')}` : '';
    throw new InputError(
      `--x ${quoted(x)}: this takes a metric${paths}.${didYouMean(x, [...MEASURES, ...varied])}`,
    );
  }
  return { path, metric, y: y && [...new Set(y)].map(measureOf) };
}
