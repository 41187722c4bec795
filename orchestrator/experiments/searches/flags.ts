/** Checks of the options that several searches take. */

import { InputError } from '../../errors.js';
import { duration } from '../../schema/fields/quantities.js';
import { didYouMean, listed, quoted } from '../../schema/wording.js';
import { faultsIn } from '../../schema/check.js';

export function chosen<Choice extends string>(
  flag: string,
  given: string,
  choices: readonly Choice[],
): Choice {
  const choice = choices.find((each) => each === given);
  if (choice !== undefined) return choice;
  const hint = didYouMean(given, choices) || ` Choose from ${listed(choices, Infinity)}.`;
  throw new InputError(`${flag} cannot take ${quoted(given)}.${hint}`);
}

/** In milliseconds. */
export function timeOf(flag: string, given: string, leastMs = 0): number {
  const [field, raw] = [duration(leastMs), given === '0' ? '0s' : given];
  const [fault] = faultsIn(field, raw);
  if (fault) throw new InputError(`${flag}: ${fault.message}`);
  return field.read(raw);
}
