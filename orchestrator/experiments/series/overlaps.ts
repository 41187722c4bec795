/** Flags that undo one another, so that a row would be labelled with a value that it was not run with. */

import { InputError } from '../../errors.js';
import { overwriting, parseSet, replacedBy } from '../../planner/sets.js';
import { labelOf } from '../../model/series-labels.js';
import type { Values } from '../../model/series.js';

export interface FlaggedSet {
  flag: '--set' | '--variant' | '--vary' | '--search';
  /** `path=value`. */
  set: string;
}

/** Takes the settings of one run in the order in which they apply. Throws, or gives warnings. */
export function checkOverlaps(given: readonly FlaggedSet[]): string[] {
  const sets = given.map(({ flag, set }) => ({ ...parseSet(set, flag), flag }));
  const warnings: string[] = [];
  for (const [index, earlier] of sets.entries()) {
    for (const later of sets.slice(index + 1)) {
      const how = overwriting(earlier, later);
      // To set a whole and then change a part of it is the usual way to say both.
      if (!how || (how === 'part' && (earlier.flag === '--set' || later.flag === '--variant'))) continue;
      if (earlier.flag === '--set' && (later.flag === '--set' || how === 'same')) {
        warnings.push(replacedBy(earlier, later));
        continue;
      }
      const advice = {
        same: 'Give only one of them.',
        whole: `Name the keys inside ${later.steps.join('.')} one by one.`,
        part: `Leave ${later.steps.slice(earlier.steps.length).join('.')} out of the first, or give only one of them. A key inside a switch turns it on.`,
      }[how];
      throw new InputError(`${later.label} would overwrite what ${earlier.label} sets. ${advice}`);
    }
  }
  return warnings;
}

/** Each case counts `repeat` seeds up from its own. Where `seed` is varied, no two such ranges may meet. */
export function checkSeeds(firstSeeds: readonly number[], repeat: number): void {
  const seeds = [...new Set(firstSeeds)].sort((a, b) => a - b);
  for (const [index, seed] of seeds.entries()) {
    const next = seeds.at(index + 1) ?? seeds[0] + 2 ** 32;
    if (next - seed >= repeat) continue;
    throw new InputError(
      `--repeat ${repeat} counts up from each value of --vary seed, so the cases of ${seed} and ${next % 2 ** 32} would share a seed. Give only one of the two flags, or seeds that are at least ${repeat} apart.`,
    );
  }
}

/** Finds cases that differ in their labels alone, as when each link has a cost of its own and the default is varied. */
export class DuplicateCases {
  private readonly seen = new Map<string, Values>();
  /** A warning about the first such pair. */
  warning: string | null = null;

  add(digest: string, values: Values): void {
    const twin = this.seen.get(digest);
    if (!twin) this.seen.set(digest, values);
    else
      this.warning ??= `"${labelOf(twin)}" and "${labelOf(values)}" give the same run. The values mean the same, or another setting takes precedence.`;
  }
}
