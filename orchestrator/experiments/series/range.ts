/** The values that a search may try: `from`, then a step at a time, to `to`. They are known by their index. */

import { InputError } from '../../errors.js';
import { tidy } from '../../schema/fields/quantities.js';

const DEFAULT_PRECISION = 0.02;
const FINEST_STEPS = 1000;
/** Units that differ only in size, so that the ends of a range may mix them. */
const FAMILIES: Record<string, number>[] = [
  { us: 0.001, ms: 1, s: 1000, m: 60_000, min: 60_000, h: 3_600_000, d: 86_400_000 },
  { bit: 1, kbit: 1e3, Mbit: 1e6, Gbit: 1e9 },
];

export interface SearchSpec {
  path: string;
  /** The mild end and the harsh end: numbers, or quantities such as "500ms". `from` may be the larger. */
  from: number | string;
  to: number | string;
  /** Only `from` and whole steps from it are tried. By default 1, where both ends are plain whole numbers. */
  step?: number | string;
  /** The search ends when it knows the threshold to this share of its value. 0.02, or with a `step` 0. */
  precision?: number;
}

function quantityOf(given: number | string, flag: string): { size: number; unit: string } {
  const match = /^(\d+(?:\.\d+)?(?:e[+-]?\d+)?|\.\d+) ?([a-zA-Z%/]*)$/.exec(String(given).trim());
  if (!match || !(Number(match[1]) <= 1e15))
    throw new InputError(`${flag}: "${given}" is not a number from 0 to 1e15, with or without a unit.`);
  return { size: Number(match[1]), unit: match[2] };
}

function inOneUnit(given: (number | string)[], path: string): { sizes: number[]; unit: string } {
  const quantities = given.map((each) => quantityOf(each, `--search ${path}`));
  const units = [...new Set(quantities.filter(({ size, unit }) => size > 0 || unit).map(({ unit }) => unit))];
  if (units.length <= 1) return { sizes: quantities.map(({ size }) => size), unit: units.at(0) ?? '' };
  const family = FAMILIES.find((each) => units.every((unit) => Object.hasOwn(each, unit)));
  if (!family) throw new InputError(`--search ${path}: write ${given.join(' and ')} in one unit.`);
  const [unit] = units.sort((a, b) => family[a] - family[b]);
  return {
    sizes: quantities.map((each) => each.size && tidy((each.size * family[each.unit]) / family[unit])),
    unit,
  };
}

export class Range {
  readonly from: number;
  readonly to: number;
  readonly unit: string;
  readonly step: number;
  readonly precision: number;
  /** The index of `to`. */
  readonly last: number;

  constructor({ path, from, to, step, precision }: SearchSpec) {
    const { sizes, unit } = inOneUnit(step === undefined ? [from, to] : [from, to, step], path);
    [this.from, this.to, this.unit] = [sizes[0], sizes[1], unit];
    const span = Math.abs(this.to - this.from);
    if (span === 0) throw new InputError(`--search ${path}: the two ends of the range are the same.`);
    const whole = unit === '' && [from, to].every((end) => /^\d+(e\+?\d+)?$/.test(String(end).trim()));
    const finest = Math.min(span / FINEST_STEPS, Math.min(this.from, this.to) / 100 || Infinity);
    this.step = sizes.at(2) ?? (whole ? 1 : tidy(10 ** Math.floor(Math.log10(finest))));
    this.precision = precision ?? (step === undefined ? DEFAULT_PRECISION : 0);
    this.last = Math.ceil(tidy(span / this.step));
    if (!Number.isSafeInteger(this.last))
      throw new InputError(`--search ${path}: the step is too small for the range.`);
    if (!(this.precision >= 0 && this.precision < 1))
      throw new InputError('--precision runs from 0% to below 100%.');
  }

  /** 1 if a larger value is harsher, and -1 if a smaller one is. */
  get direction(): number {
    return Math.sign(this.to - this.from);
  }

  value(index: number): number {
    const value = this.from + this.direction * index * this.step;
    return index === this.last ? this.to : tidy(Number(value.toFixed(12)));
  }

  /** As a scenario takes it. */
  written(index: number): number | string {
    return this.unit === '' ? this.value(index) : `${this.value(index)}${this.unit}`;
  }

  /** The mildest value that is at least as harsh as `--floor`, and that floor in the range's unit. */
  floorAt(given: number | string): { index: number; value: number } {
    const { size, unit } = quantityOf(given, '--floor');
    const family = FAMILIES.find((each) => Object.hasOwn(each, unit) && Object.hasOwn(each, this.unit));
    const ends = `${this.written(0)} to ${this.written(this.last)}`;
    if (unit !== this.unit && !family && size > 0)
      throw new InputError(`--floor ${given}: write it as the range is written, which is ${ends}.`);
    const value = family ? tidy((size * family[unit]) / family[this.unit]) : size;
    if ((value - this.from) * (value - this.to) > 0)
      throw new InputError(`--floor ${given} lies outside the range, which is ${ends}.`);
    const index = Math.ceil(tidy(Math.abs(value - this.from) / this.step));
    return { index: Math.min(index, this.last), value };
  }

  nearest(value: number): number {
    return Math.min(Math.max(Math.round((this.direction * (value - this.from)) / this.step), 0), this.last);
  }

  /** Whether a threshold between these two is known well enough. */
  isNarrow(mild: number, harsh: number): boolean {
    const [a, b] = [this.value(mild), this.value(harsh)];
    return harsh - mild <= 1 || Math.abs(a - b) <= this.precision * Math.min(a, b);
  }

  /** Halfway by ratio, since precision is a ratio too. It lies strictly between the two. */
  between(mild: number, harsh: number): number {
    const [small, large] = [this.value(mild), this.value(harsh)].sort((a, b) => a - b);
    const middle = this.precision > 0 ? Math.sqrt((small || large / 16) * large) : (small + large) / 2;
    return Math.min(Math.max(this.nearest(middle), mild + 1), harsh - 1);
  }

  /** About how many halvings it takes to make it narrow. */
  halvings(mild: number, harsh: number): number {
    let count = 0;
    for (; !this.isNarrow(mild, harsh); count++) {
      if (count % 2) mild = this.between(mild, harsh);
      else harsh = this.between(mild, harsh);
    }
    return count;
  }
}
