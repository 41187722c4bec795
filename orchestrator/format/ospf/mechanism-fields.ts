/** From a mechanism's declared settings to the field that checks, documents and reads its key. */

import type { Definition, Setting, Settings } from '../../../router-image/mechanisms/define.js';
import { either, mechanism, nullable, object } from '../../schema/fields/composites.js';
import { Field, type AnyFields } from '../../schema/fields/field.js';
import { bitsPerSecond, duration, percentage, perSecond } from '../../schema/fields/quantities.js';
import { choice, flag, integer, number } from '../../schema/fields/scalars.js';

const millisecondsOf = (text: string): number => duration().read(text);

/** A setting's field, without its default or its help. */
export function bareField(setting: Setting): Field<unknown> {
  switch (setting.type) {
    case 'flag':
      return flag;
    case 'integer':
      return integer(setting.min, setting.max);
    case 'number':
      return number(setting.min, setting.max);
    case 'duration':
      return duration(millisecondsOf(setting.min ?? '0s'), millisecondsOf(setting.max ?? '1h'));
    case 'percentage':
      return percentage;
    case 'speed':
      return bitsPerSecond;
    case 'rate':
      return perSecond;
    case 'choice':
      return choice(setting.choices);
    case 'group':
      return object(fieldsOf(setting.settings));
  }
}

const defaultOf = (setting: Setting): unknown => (setting.type === 'group' ? {} : setting.default);

function fieldsOf(settings: Settings): AnyFields {
  return Object.fromEntries(
    Object.entries(settings).map(([name, setting]) => {
      const [field, usual] = [bareField(setting), defaultOf(setting)];
      return [name, (usual === null ? nullable(field) : field.or(usual)).help(setting.help)];
    }),
  );
}

/** A switch with one value, which `true` sets to its default. */
function valued(setting: Setting, off: string | false): Field<unknown> {
  const field = either(flag, bareField(setting));
  const given = (raw: unknown): unknown => (raw === true ? (defaultOf(setting) ?? true) : raw);
  const isOff = (raw: unknown): boolean => raw === false || raw === off;
  return new Field(
    field.schema,
    (raw) => (isOff(raw) ? null : field.read(given(raw))),
    (raw) => (isOff(raw) ? off : field.fill(given(raw))),
  ).or(off);
}

/** The field of a mechanism's key, which reads as null where the mechanism is off. */
export function switchOf({ settings, value, off, help }: Definition): Field<unknown> {
  if (settings) return mechanism(fieldsOf(settings)).help(help);
  return (value ? valued(value, off ?? false) : flag.or(false).map((on) => on || null)).help(help);
}
