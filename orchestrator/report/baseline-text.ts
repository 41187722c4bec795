/** A comparison with earlier runs, in words. */

import type { Comparison } from '../model/baseline.js';

export const NO_BASELINE =
  'There is no earlier run of this scenario, in this runtime and place, to compare with.';

const shown = (value: number | null): string =>
  value?.toLocaleString('en-US', { maximumFractionDigits: 2 }) ?? '-';

export const hasBaseline = (comparisons: readonly Comparison[]): boolean =>
  comparisons.some(({ limit }) => limit !== null);

export const regressionsOf = (comparisons: readonly Comparison[] = []): string[] =>
  comparisons
    .filter(({ regressed }) => regressed)
    .map(
      ({ figure, value, baseline, limit }) =>
        `${figure} is ${value === null ? 'not reached' : shown(value)}, against a baseline of ${shown(baseline)} and a limit of ${shown(limit)}.`,
    );

export const BASELINE_HEAD = ['Figure', 'Now', 'Baseline', 'Limit', ''];

export const baselineCells = (comparisons: readonly Comparison[]): string[][] =>
  comparisons.map(({ figure, value, baseline, limit, regressed }) => [
    figure,
    ...[value, baseline, limit].map(shown),
    regressed ? 'REGRESSED' : '',
  ]);
