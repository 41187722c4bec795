/** Numbers that carry their unit. */

import { LIMITS } from '../limits.js';
import { either } from './composites.js';
import type { Field } from './field.js';
import { choice, parsed } from './scalars.js';

type Units = Record<string, number>;

const NUMBER = '(\\d+(\\.\\d+)?|\\.\\d+)';
const TIME: Units = {
  us: 0.001,
  µs: 0.001,
  ms: 1,
  s: 1000,
  m: 60_000,
  min: 60_000,
  h: 3_600_000,
  d: 86_400_000,
};
const SPEED: Units = Object.fromEntries(
  Object.entries({ '': 1, k: 1e3, K: 1e3, M: 1e6, m: 1e6, G: 1e9, g: 1e9 }).flatMap(([prefix, size]) =>
    ['bit', 'bit/s'].map((unit) => [prefix + unit, size]),
  ),
);
// Only with a capital or a small k: to tc, "mbps" is megabytes.
const BPS: Units = { bps: 1, kbps: 1e3, Kbps: 1e3, Mbps: 1e6, Gbps: 1e9 };
const SIZE: Units = { kB: 1e3, MB: 1e6, GB: 1e9, KiB: 2 ** 10, MiB: 2 ** 20, GiB: 2 ** 30 };

/** Takes away the binary noise of a product such as 1.1 × 1000. */
export const tidy = (value: number): number => Number(value.toPrecision(14));

function quantity(units: Units, min: number, max: number, expected: string): Field<number> {
  const pattern = `^${NUMBER} ?(${Object.keys(units).join('|')})$`;
  const expression = new RegExp(pattern);
  return parsed(pattern, expected, (text) => {
    const match = expression.exec(text);
    const value = match ? tidy(Number(match[1]) * units[match[3]]) : NaN;
    return value >= min && value <= max ? value : null;
  });
}

/** Also accepts a bare 0, which needs no unit. */
function orZero(field: Field<number>, expected: string): Field<number> {
  return either(field, choice([0]).expecting(expected)).expecting(expected);
}

/** A time in the largest unit in which it is a whole number. */
export function formatDuration(ms: number): string {
  const unit = ['d', 'h', 'm', 's'].find((name) => ms > 0 && ms % TIME[name] === 0);
  if (ms === 0) return '0s';
  return unit ? `${ms / TIME[unit]}${unit}` : `${ms.toFixed(9).replace(/\.?0+$/, '')}ms`;
}

/** A time with its unit, read as milliseconds. */
export function duration(minMs = 0, maxMs: number = LIMITS.timeMs): Field<number> {
  const range =
    minMs === 0 && maxMs === LIMITS.timeMs
      ? `such as "500ms", "2s" or "3m", up to ${formatDuration(maxMs)}`
      : `from "${formatDuration(minMs)}" to "${formatDuration(maxMs)}"`;
  const expected = `a time with its unit, ${range}`;
  const field = quantity(TIME, minMs, maxMs, expected);
  return minMs === 0 ? orZero(field, expected) : field;
}

const PERCENTAGE = 'a percentage from "0%" to "100%"';

/** A percentage, read as a share from 0 to 1. */
export const percentage = quantity({ '%': 0.01 }, 0, 1, PERCENTAGE);

export const probability = orZero(percentage, PERCENTAGE);

export const bitsPerSecond = quantity(
  { ...SPEED, ...BPS },
  1000,
  1e12,
  'a speed with its unit, from "1kbit" to "1000Gbit"',
).map(Math.round);

export const bytes = quantity(
  SIZE,
  6 * 2 ** 20,
  2 ** 40,
  'a size with its unit, from "6MiB" to "1024GiB"',
).map(Math.round);

export const perSecond = quantity(
  { '/s': 1, '/m': 1 / 60, '/min': 1 / 60, '/h': 1 / 3600 },
  1e-4,
  1e9,
  'a rate with its unit, such as "500/s" or "30/m"',
);
