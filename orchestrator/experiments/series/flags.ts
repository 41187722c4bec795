/** `--vary path=a,b,c` and `--variant NAME:path=value,path=value`. */

import { InputError } from '../../errors.js';
import type { Variant } from '../../model/series.js';
import { applySet } from '../../planner/sets.js';

/** A comma inside brackets, braces or double quotes belongs to its value. */
function splitValues(text: string): string[] {
  const values = [''];
  let depth = 0;
  for (const token of text.match(/"(?:[^"\\]|\\.)*"|[^]/g) ?? []) {
    depth += Number('[{'.includes(token)) - Number(']}'.includes(token));
    if (token === ',' && depth <= 0) values.push('');
    else values[values.length - 1] += token;
  }
  return values.map((value) => value.trim());
}

/** Each value is read as `--set` would read it. */
function valueOf(text: string, path: string): unknown {
  const holder = { value: null };
  if (text === '') throw new InputError(`--vary ${path}: one of the values is empty.`);
  try {
    applySet(holder, `value=${text}`);
  } catch (error) {
    throw error instanceof InputError
      ? new InputError(error.message.replace('--set value', `--vary ${path}`))
      : error;
  }
  return holder.value;
}

export function parseVary(flags: readonly string[]): Record<string, unknown[]> {
  const vary = new Map<string, unknown[]>();
  for (const flag of flags) {
    const match = /^([^=]+)=([^]*)$/.exec(flag);
    if (!match)
      throw new InputError('--vary takes path=a,b,c, such as defaults.router.profile=rfc2328,priority.');
    const path = match[1].trim();
    if (vary.has(path))
      throw new InputError(`--vary ${path} is given twice. List all its values in one flag.`);
    vary.set(
      path,
      splitValues(match[2]).map((text) => valueOf(text, path)),
    );
  }
  return Object.fromEntries(vary);
}

export function parseVariant(flag: string): Variant {
  const match = /^([^:=]*)(?::([^]*))?$/.exec(flag);
  if (!match)
    throw new InputError(
      '--variant takes a name first, such as "fast:defaults.router.ospf.helloInterval=1s".',
    );
  const [, name, sets = ''] = match;
  return { name: name.trim(), sets: sets.trim() === '' ? [] : splitValues(sets) };
}
