/** From a file's weights to OSPF costs, which are whole numbers from 1 to 65,535. */

import { tidy } from '../schema/fields/quantities.js';
import { counted } from '../schema/limits.js';

const MAX_COST = 0xffff;
const FACTORS = [1, 2, 4, 5, 10, 20, 50, 100, 1000, 10_000];

const isWhole = (value: number): boolean =>
  Math.abs(value - Math.round(value)) < 1e-9 && Math.round(value) >= 1;

/** One factor for all keeps the shortest paths, and their ties, as rounding would not. */
export function costScale(
  weights: readonly number[],
  warn: (message: string) => void,
): (weight: number) => number {
  const positive = weights.filter((weight) => weight > 0);
  const largest = positive.reduce((most, weight) => Math.max(most, weight), 1e-9);
  const exact = FACTORS.find(
    (each) => largest * each <= MAX_COST && positive.every((weight) => isWhole(weight * each)),
  );
  const factor = exact ?? tidy(10 ** Math.floor(Math.log10(MAX_COST / largest)));
  if (exact === undefined)
    warn(
      `its weights were multiplied by ${factor} and rounded, to give costs from 1 to 65,535. Paths that nearly tie may change.`,
    );
  else if (factor !== 1)
    warn(
      `its weights were multiplied by ${factor}, as costs are whole numbers. Shortest paths stay the same.`,
    );
  if (positive.length < weights.length)
    warn(`${counted(weights.length - positive.length, 'weight')} of 0 or less became a cost of 1.`);
  return (weight) => Math.max(1, Math.round(weight * factor));
}
