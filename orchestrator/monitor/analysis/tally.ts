import { LSA_CLASSES } from './analysis.js';
import type { ByClass, LsaCounts, Scope } from './analysis.js';

/** Indexes of LSA_CLASSES. */
export const FIRST = 0;
export const REFRESH = 1;
export const CHANGE = 2;
export const DUPLICATE = 3;
/** Added to a class, for an external LSA. */
export const EXTERNAL = 4;
export const CELLS = 8;

/** LSA counts, by class and then by scope. */
export type Tally = Float64Array;

export const newTally = (): Tally => new Float64Array(CELLS);

export function byScopeAndClass<T>(valueOf: (cell: number) => T): Record<Scope, ByClass<T>> {
  const from = (first: number): ByClass<T> =>
    Object.fromEntries(LSA_CLASSES.map((name, index) => [name, valueOf(first + index)])) as ByClass<T>;
  return { internal: from(0), external: from(EXTERNAL) };
}

export function countsOf(tallies: readonly Tally[]): LsaCounts {
  const sum = (cell: number): number => tallies.reduce((total, tally) => total + tally[cell], 0);
  const [first, refresh, change, duplicate] = LSA_CLASSES.map((_, cell) => sum(cell) + sum(cell + EXTERNAL));
  return {
    total: first + refresh + change + duplicate,
    first,
    refresh,
    change,
    duplicate,
    ...byScopeAndClass(sum),
  };
}
