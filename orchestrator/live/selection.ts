import { InputError } from '../errors.js';
import { globMatcher } from '../schema/glob.js';
import { didYouMean, listed, quoted } from '../schema/wording.js';

function unknown(text: string, names: string[]): InputError {
  return new InputError(
    `No router is named ${quoted(text)}.${didYouMean(text, names) || ` The routers are ${listed(names)}.`}`,
  );
}

export function routerNamed(text: string, names: string[]): number {
  const index = names.indexOf(text.normalize());
  if (index < 0) throw unknown(text, names);
  return index;
}

/** A name; failing that "all", or names and globs with commas between them. Each part must match. */
export function selectRouters(text: string, names: string[]): number[] {
  if (names.includes(text.normalize())) return [routerNamed(text, names)];
  if (text === 'all') return [...names.keys()];
  const chosen = text
    .normalize()
    .split(',')
    .flatMap((part) => {
      const matches = globMatcher(part);
      const found = [...names.keys()].filter((index) => names[index] === part || matches(names[index]));
      if (found.length === 0) throw unknown(part, names);
      return found;
    });
  return [...new Set(chosen)];
}
