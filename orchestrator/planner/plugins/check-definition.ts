/** A plug-in in JavaScript has had no compiler to check what it declares. */

import type { Definition, Setting } from '../../../router-image/mechanisms/define.js';
import { faultsIn } from '../../schema/check.js';
import { list, nullable, object, tagged } from '../../schema/fields/composites.js';
import { Field, keyOf, type AnyFields } from '../../schema/fields/field.js';
import { duration } from '../../schema/fields/quantities.js';
import { choice, label, number, text } from '../../schema/fields/scalars.js';
import { bareField } from '../../format/ospf/mechanism-fields.js';
import { formatPath } from '../../schema/problems.js';
import { quoted } from '../../schema/wording.js';
import { isRawObject, type Path } from '../../schema/raw.js';

const DEEPEST_GROUP = 4;
const NAME = /^[a-z][A-Za-z0-9]{0,63}$/;
const NAME_RULE = 'a name of letters and digits that starts with a small letter';

/** Whatever it holds is checked elsewhere. */
const anything = new Field({} as Field<unknown>['schema'], (raw) => raw).optional();
const bound = number(-Number.MAX_SAFE_INTEGER, Number.MAX_SAFE_INTEGER);
const help = text(1000);
const keys = list(label(), 0, 100).optional();

const SETTING_KEYS: Record<Setting['type'], AnyFields> = {
  flag: {},
  integer: { min: bound, max: bound },
  number: { min: bound, max: bound },
  duration: { min: duration().optional(), max: duration().optional() },
  percentage: {},
  speed: {},
  rate: {},
  choice: { choices: list(label(), 1, 100) },
  group: { settings: anything },
};

const setting = tagged<unknown>(
  'type',
  Object.fromEntries(
    Object.entries(SETTING_KEYS).map(([type, more]) => [
      type,
      object({ type: choice([type]), help, default: anything, ...more }),
    ]),
  ),
);

const definition = object({
  key: label(),
  help,
  off: label().optional(),
  needs: keys,
  alsoWith: keys,
  ...Object.fromEntries(
    ['settings', 'value', 'counters', 'error', 'warning', 'create'].map((key) => [key, anything]),
  ),
}).expecting('what defineMechanism gives, or a list of such');

const at = (path: Path, message: string): string =>
  path.length > 0 ? `${formatPath(path)}: ${message}` : message;

const faultsAt = (path: Path, field: Field<unknown>, data: unknown): string[] =>
  faultsIn(field, data).map((fault) => at([...path, ...fault.path], fault.message));

const isName = (name: string): boolean => NAME.test(name) && !(name in Object.prototype);

function faultsOfSetting(given: unknown, path: Path): string[] {
  const faults = faultsAt(path, setting, given);
  if (faults.length > 0) return faults;
  const sound = given as Setting;
  if (sound.type === 'group') return faultsOfSettings(sound.settings, [...path, 'settings']);
  if (sound.default === undefined) return [at(path, '"default" is missing.')];
  const field = bareField(sound);
  const mayBeNull = sound.type !== 'flag' && sound.type !== 'choice';
  return faultsAt(
    [...path, 'default'],
    mayBeNull && sound.default === null ? nullable(field) : field,
    sound.default,
  );
}

function faultsOfSettings(given: unknown, path: Path): string[] {
  if (!isRawObject(given)) return [at(path, 'this takes an object of settings by name.')];
  if (path.length > 2 * DEEPEST_GROUP) return [at(path, `groups may be ${DEEPEST_GROUP} deep.`)];
  return Object.entries(given).flatMap(([name, each]) => {
    if (!isName(name)) return at(path, `${quoted(name)} is not ${NAME_RULE}.`);
    if (name !== keyOf(name) && keyOf(name) in given)
      return at(path, `a scenario would write both "${name}" and "${keyOf(name)}" as "${keyOf(name)}".`);
    return faultsOfSetting(each, [...path, name]);
  });
}

/** All that is wrong with one mechanism by itself. */
export function faultsOfDefinition(given: unknown): string[] {
  if (!isRawObject(given) || Object.keys(given).length === 0)
    return ['its default export must be what defineMechanism gives, or a list of such.'];
  const faults = faultsAt([], definition, given);
  if (faults.length > 0) return faults;
  const { key, settings, value, off, counters = {}, create, error, warning } = given as unknown as Definition;
  if (!isName(key) || key !== keyOf(key))
    faults.push(`key: ${quoted(key)} is not ${NAME_RULE}, and does not end in "Ms".`);
  if (typeof create !== 'function') faults.push('"create" must be a function that gives the hooks.');
  if ([error, warning].some((each) => each !== undefined && typeof each !== 'function'))
    faults.push('"error" and "warning" must be functions.');
  if (!isRawObject(counters) || Object.values(counters).some((each) => typeof each !== 'string'))
    faults.push('counters: this takes an object that says what each counter counts.');
  if (settings !== undefined && value !== undefined)
    faults.push('it may have "settings" or "value", but not both.');
  if (settings !== undefined) faults.push(...faultsOfSettings(settings, ['settings']));
  if (value !== undefined) faults.push(...faultsOfSetting(value, ['value']));
  if (faults.length > 0) return faults;
  if (value?.type === 'flag' || value?.type === 'group')
    faults.push(`value: a ${value.type} belongs under "settings".`);
  if (off !== undefined && !(value?.type === 'choice' && value.choices.includes(off)))
    faults.push('off: this takes one of the choices of "value".');
  return faults;
}
