/** How the cases of a series are named, in folders, tables and charts. */

import type { Values } from './series.js';

export const textOfValue = (value: unknown): string =>
  typeof value === 'string' ? value : JSON.stringify(value);

/** The shortest endings that tell the paths apart: `profile` for `defaults.router.profile`. */
export function shortPaths(paths: readonly string[]): string[] {
  const ending = (path: string, steps: number): string => path.split('.').slice(-steps).join('.');
  return paths.map((path) => {
    let steps = 1;
    const unclear = (): boolean =>
      /^\d/.test(ending(path, steps)) ||
      paths.some((other) => other !== path && ending(other, steps) === ending(path, steps));
    while (ending(path, steps) !== path && unclear()) steps++;
    return ending(path, steps);
  });
}

/** These keys of `Values` are no paths, and their values are names that people chose. */
export const NAMED_KEYS = ['scenario', 'variant'];

/** Such as "profile=priority, count=500", or with a variant "tuned, count=500". */
export function labelOf(values: Values): string {
  const names = shortPaths(Object.keys(values));
  return Object.values(values)
    .map((value, index) => (NAMED_KEYS.includes(names[index]) ? '' : `${names[index]}=`) + textOfValue(value))
    .join(', ');
}
