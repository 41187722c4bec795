/** Users' text and lists, as messages show them. */

import { distance } from 'fastest-levenshtein';
import { formatCount } from './limits.js';

const LONGEST_SHOWN = 90;

/** Cut short, and with nothing in it that a terminal would act on. */
export function quoted(text: string): string {
  const short = text.length > LONGEST_SHOWN ? `${text.slice(0, LONGEST_SHOWN)}…` : text;
  return JSON.stringify(short).replace(
    /[\u007f-\u009f]/g,
    (control) => `\\u00${control.charCodeAt(0).toString(16)}`,
  );
}

export function listed(items: readonly string[], most = 6, conjunction = 'and'): string {
  if (items.length > most)
    return `${items.slice(0, most).join(', ')} and ${formatCount(items.length - most)} more`;
  return items.length < 2
    ? items.join('')
    : `${items.slice(0, -1).join(', ')} ${conjunction} ${items.at(-1)}`;
}

/** The candidate that the text is most likely a slip for, if any is close. */
export function nearest(text: string, candidates: Iterable<string>): string | null {
  const wanted = text.slice(0, 200).toLowerCase();
  let best: string | null = null;
  let bestScore = Math.max(2, Math.floor(wanted.length / 3)) + 0.5;
  for (const candidate of candidates) {
    const other = candidate.toLowerCase();
    const edits = distance(wanted, other);
    const shorter = Math.min(wanted.length, other.length);
    const overlaps = shorter >= 3 && (other.includes(wanted) || wanted.includes(other));
    const score = overlaps ? Math.min(edits, 2 + edits / 1000) : edits;
    if (score < bestScore && (overlaps || edits < shorter)) [best, bestScore] = [candidate, score];
  }
  return best;
}

/** " Did you mean …?", to append to a message; empty if no candidate is close. */
export function didYouMean(text: string, candidates: Iterable<string>): string {
  const best = nearest(text, candidates);
  return best === null ? '' : ` Did you mean ${quoted(best)}?`;
}
