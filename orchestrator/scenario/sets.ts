/** `--set path=value`. */

import { InputError } from '../errors.js';
import { parseJson } from './files/json.js';
import { counted, LIMITS } from './limits.js';
import { quoted } from './wording.js';
import { childOf, isWritten, setChild, type Path, type Written } from './written.js';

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

function stepInto(parent: object, step: string, label: string): string | number {
  if (!Array.isArray(parent)) return step;
  if (/^\d+$/.test(step) && Number(step) <= parent.length) return Number(step);
  throw new InputError(
    `${label}: there is no entry ${quoted(step)} in a list of ${counted(parent.length, 'entry', 'entries')}, which are numbered from 0.`,
  );
}

/** Changes `data` in place. Objects on the way are made where they are missing, or are only a switch. */
export function applySet(data: Written, flag: string): Assignment {
  const split = flag.indexOf('=');
  const steps = flag
    .slice(0, split)
    .trim()
    .replace(/\[(\d+)\]/g, '.$1')
    .split('.');
  if (split < 0 || steps.includes('') || steps.length > LIMITS.nesting) {
    const shown = flag.includes('authentication') ? '' : ` ${quoted(flag)}`;
    throw new InputError(`--set${shown}: this takes path=value, such as events.0.count=5000.`);
  }
  const label = `--set ${steps.join('.')}`;
  const text = flag.slice(split + 1);
  const path: (string | number)[] = [];
  let parent: object = data;
  for (const [depth, each] of steps.entries()) {
    const step = stepInto(parent, each, label);
    path.push(step);
    const child = childOf(parent, step);
    if (depth === steps.length - 1) setChild(parent, step, valueOf(text, label));
    else if (isWritten(child) || Array.isArray(child)) parent = child;
    else if (typeof child === 'string' && step === 'processing')
      setChild(parent, step, (parent = { preset: child }));
    else if (typeof child === 'number' || (typeof child === 'string' && child !== 'none')) {
      throw new InputError(
        `${label}: ${path.join('.')} is a single value, with no keys inside. Set all of it.`,
      );
    } else setChild(parent, step, (parent = /^\d+$/.test(steps[depth + 1]) ? [] : {}));
  }
  return { label, path, text };
}
