/** A link's settings, from the text that a file has for them to what a scenario takes. */

import { faultsIn } from '../../schema/check.js';
import type { Field } from '../../schema/fields/field.js';
import { tidy } from '../../schema/fields/quantities.js';
import { LINK_SETTINGS } from '../../format/link-settings.js';
import { linkName } from '../../format/selection.js';
import { quoted } from '../../schema/wording.js';
import { plainName } from './attributes.js';
import type { RateUnit } from './importer.js';

const { area, mtu, loss, jitterMs, rate } = LINK_SETTINGS;
const FIELDS = { name: linkName, area, mtu, loss, jitter: jitterMs, rate };

export type Setting = keyof typeof FIELDS;
export type Reading = { value: unknown; fault?: undefined } | { fault: string; lacksUnit?: boolean };

export const SETTINGS = Object.keys(FIELDS) as Setting[];

const BITS: Record<string, number> = { '': 1, k: 1e3, m: 1e6, g: 1e9, t: 1e12 };
const RATE = /^(\d+(?:\.\d+)?(?:e\+?\d+)?) ?(([kmgt]?)(?:bit(?:\/s|s)?|bps|b\/s|be?|e)?)$/i;

function checked(setting: Setting, value: unknown): Reading {
  const [fault] = faultsIn(FIELDS[setting] as Field<unknown>, value);
  return fault ? { fault: fault.message } : { value };
}

/** The unit is the value's own, or else the one asked for, or else the one in the name of its attribute. */
function readRate(text: string, attribute: string, unit: RateUnit | undefined): Reading {
  const unconverted = checked('rate', text);
  const [, digits, own, ownPrefix] = RATE.exec(text) ?? [];
  if (unconverted.fault === undefined || digits === undefined) return unconverted;
  if (Number(digits) === 0) return { value: undefined };
  // Topology Zoo's LinkSpeedRaw is in bits a second.
  const named = /([kmgt]?)(?:bps|bits?|speedraw)$/.exec(plainName(attribute).replace('linkspeed', 'speed'));
  const prefix = own ? ownPrefix : (unit?.slice(0, -'bit'.length) ?? named?.[1]);
  if (prefix === undefined)
    return {
      fault: `${quoted(text)} has no unit. Write it as "100Mbit", or set "rateUnit".`,
      lacksUnit: true,
    };
  const bits = Number(digits) * BITS[prefix.toLowerCase()];
  const largest = ['G', 'M'].find((each) => bits >= BITS[each.toLowerCase()]) ?? 'k';
  return checked('rate', `${tidy(bits / BITS[largest.toLowerCase()])}${largest}bit`);
}

export function readSetting(setting: Setting, raw: string, attribute: string, unit?: RateUnit): Reading {
  if (setting === 'name') return checked(setting, raw);
  const text = raw.trim().replace(/^(\d+),(?!\d{3}(\D|$))/, '$1.');
  if (setting === 'rate') return readRate(text, attribute, unit);
  const namedUnit = /^[\d.]+$/.test(text) ? /(%|[um]s)\W?$/.exec(attribute)?.[1] : undefined;
  if (namedUnit && (setting === 'loss' || setting === 'jitter')) return checked(setting, text + namedUnit);
  const bare = setting === 'area' ? text.replace(/^area\s*/i, '') : text;
  return checked(setting, /^\d+(\.0+)?$/.test(bare) ? Number(bare) : bare);
}
