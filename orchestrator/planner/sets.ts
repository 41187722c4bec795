/** `--set path=value`. */

import { isDeepStrictEqual } from 'node:util';
import { InputError } from '../errors.js';
import { parseJson } from '../files/json.js';
import { counted, LIMITS } from '../schema/limits.js';
import { quoted } from '../schema/wording.js';
import { childOf, isRawObject, setChild, valueAt, type Path, type RawObject } from '../schema/raw.js';

export interface Assignment {
  /** The flag without its value, which may be a secret. */
  label: string;
  path: Path;
  /** The value as it was typed. */
  text: string;
}

/** JSON where it is JSON, and otherwise text, so that `4s` needs no quotes. */
function valueOf(text: string, label: string): unknown {
  if (/^\s*[[{"]/.test(text)) return parseJson(text, label).data;
  if (/^-?(\d+(\.\d+)?|\.\d+)(e[+-]?\d+)?$/i.test(text)) return Number(text);
  return ['true', 'false', 'null'].includes(text) ? JSON.parse(text) : text;
}

/** In a path, the place after a list's last entry. */
const APPEND = '+';

function stepInto(parent: object, step: string, label: string): string | number {
  if (!Array.isArray(parent)) return step;
  if (step === APPEND) return parent.length;
  if (/^\d+$/.test(step) && Number(step) <= parent.length) return Number(step);
  throw new InputError(
    `${label}: there is no entry ${quoted(step)} in a list of ${counted(parent.length, 'entry', 'entries')}, which are numbered from 0.`,
  );
}

export interface ParsedSet extends Omit<Assignment, 'path'> {
  steps: string[];
  value: unknown;
}

/** `option` is the flag that gave it, for messages. */
export function parseSet(flag: string, option = '--set'): ParsedSet {
  const split = flag.indexOf('=');
  const steps = flag
    .slice(0, split)
    .trim()
    .replace(/\[(\d+)\]/g, '.$1')
    .split('.');
  if (split < 0 || steps.includes('') || steps.length > LIMITS.nesting) {
    const shown = flag.includes('authentication') ? '' : ` ${quoted(flag)}`;
    throw new InputError(`${option}${shown}: this takes path=value, such as events.0.count=5000.`);
  }
  const label = `${option} ${steps.join('.')}`;
  const text = flag.slice(split + 1);
  return { label, steps, text, value: valueOf(text, label) };
}

/** Whether putting a value at `steps` inside the value of `key` changes anything that that says. */
function changesPart(key: string, held: unknown, steps: readonly string[], value: unknown): boolean {
  if (held === undefined) return false;
  if (steps.length === 0) return !isDeepStrictEqual(held, value);
  // A switch that is on stays on, and a preset stays beneath the keys that are added to it.
  if (held === true) return false;
  const parent =
    key === 'processing' && typeof held === 'string' && held !== 'none' ? { preset: held } : held;
  if (typeof parent !== 'object' || parent === null) return true;
  return changesPart(steps[0], childOf(parent, steps[0]), steps.slice(1), value);
}

/** How `later` undoes `earlier`, if it does: at the `same` path, by replacing the `whole` around it, or a `part` of it. */
export function overwriting(earlier: ParsedSet, later: ParsedSet): 'same' | 'whole' | 'part' | null {
  const [first, second] = [earlier, later].map(({ steps }) =>
    steps.map((step) => step.replace(/^0+(?=\d+$)/, '')),
  );
  if (second.includes(APPEND)) return null;
  if (first.some((step, depth) => depth < second.length && step !== second[depth])) return null;
  if (second.length > first.length) {
    const rest = second.slice(first.length);
    return changesPart(first[first.length - 1], earlier.value, rest, later.value) ? 'part' : null;
  }
  if (isDeepStrictEqual(valueAt(later.value, first.slice(second.length)), earlier.value)) return null;
  return second.length === first.length ? 'same' : 'whole';
}

export const replacedBy = (earlier: ParsedSet, later: ParsedSet): string =>
  `${earlier.label} does nothing, since a later ${later.label} replaces it.`;

/** A warning for each flag of which a later one leaves nothing. */
export function replacedSets(flags: readonly string[]): string[] {
  const sets = flags.map((flag) => parseSet(flag));
  return sets.flatMap((earlier, index) => {
    const later = sets.slice(index + 1).find((each) => (overwriting(earlier, each) ?? 'part') !== 'part');
    return later ? replacedBy(earlier, later) : [];
  });
}

/** Changes `data` in place. Objects on the way are made where they are missing, or are only a switch. */
export function applySet(data: RawObject, flag: string): Assignment {
  const { label, steps, text, value } = parseSet(flag);
  const path: (string | number)[] = [];
  let parent: object = data;
  for (const [depth, each] of steps.entries()) {
    const step = stepInto(parent, each, label);
    path.push(step);
    const child = childOf(parent, step);
    if (depth === steps.length - 1) setChild(parent, step, value);
    else if (isRawObject(child) || Array.isArray(child)) parent = child;
    else if (typeof child === 'string' && step === 'processing')
      setChild(parent, step, (parent = { preset: child }));
    else if (typeof child === 'number' || (typeof child === 'string' && child !== 'none')) {
      throw new InputError(
        `${label}: ${path.join('.')} is a single value, with no keys inside. Set all of it.`,
      );
    } else setChild(parent, step, (parent = /^(\d+|\+)$/.test(steps[depth + 1]) ? [] : {}));
  }
  return { label, path, text };
}
