/** The combinations of scenarios, `--variant` and `--vary`, and the scenario of each. */

import { InputError } from '../../errors.js';
import { sourceOfFile, sourceOfObject } from '../../files/source.js';
import { load, nameOfFile } from '../../planner/load.js';
import type { LoadedScenario } from '../../planner/load.js';
import { parseSet } from '../../planner/sets.js';
import { quoted } from '../../schema/wording.js';
import type { RawObject } from '../../schema/raw.js';
import type { SeriesOptions } from './options.js';
import { NAMED_KEYS } from '../../model/series-labels.js';
import type { Values, Variant } from '../../model/series.js';

export const MOST_RUNS = 10_000;

export interface Case {
  /** As shown to people and written to files. */
  values: Values;
  sets: string[];
}

export interface Loader {
  (sets: readonly string[], seed?: number): LoadedScenario;
  /** The scenario before any change. */
  written: RawObject;
  /** Loads a scenario that was made from this one, with the plug-ins that have been read for it. */
  derived(data: RawObject): LoadedScenario;
}

function holdsSecret(path: string, values: readonly unknown[]): boolean {
  const text = `"${path.replaceAll('.', '":"')}":${JSON.stringify(values)}`;
  return /"authentication":.*"(keys?|password)":/.test(text);
}

export function checkCount(name: string, count: number, least: number, most: number): void {
  if (!Number.isInteger(count) || count < least || count > most)
    throw new InputError(`--${name} is ${count}. It takes a whole number from ${least} to ${most}.`);
}

/** As they may be written to files. Throws unless each has a name of its own, and settings that can be read. */
export function shownVariants(variants: readonly Variant[]): Variant[] {
  const names = new Set<string>();
  return variants.map(({ name, sets }) => {
    if (typeof name !== 'string' || name === '' || !Array.isArray(sets))
      throw new InputError(
        '--variant takes a name, and after a colon any settings: NAME:path=value,path=value.',
      );
    if (names.has(name)) throw new InputError(`--variant ${quoted(name)} is given twice.`);
    names.add(name);
    const shown = (set: string): string => {
      const { steps, value } = parseSet(set, `--variant ${quoted(name)}`);
      return holdsSecret(steps.join('.'), [value]) ? `${steps.join('.')}=…` : set;
    };
    return { name, sets: sets.map(shown) };
  });
}

/** The scenario changes slowest, then the variant, then the first path. A case's `sets` are those of `vary` alone. */
export function casesOf(
  { vary = {}, variants = [], repeat = 1 }: SeriesOptions,
  scenarios: readonly string[] = [],
): Case[] {
  checkCount('repeat', repeat, 1, MOST_RUNS);
  let cases: Case[] = [{ values: {}, sets: [] }];
  if (scenarios.length > 1) cases = scenarios.map((scenario) => ({ values: { scenario }, sets: [] }));
  if (variants.length > 0)
    cases = cases.flatMap(({ values }) =>
      variants.map(({ name }) => ({ values: { ...values, variant: name }, sets: [] })),
    );
  if (cases.length * repeat > MOST_RUNS)
    throw new InputError(
      `The scenarios times the variants times --repeat come to more than the limit of ${MOST_RUNS}.`,
    );
  for (const [path, values] of Object.entries(vary)) {
    if (NAMED_KEYS.includes(path))
      throw new InputError(
        `--vary ${path}: this is no setting. Name several scenario files, or give --variant.`,
      );
    if (!Array.isArray(values) || values.length === 0)
      throw new InputError(`--vary ${path}: this takes a list of at least one value.`);
    const texts = values.map((value) => JSON.stringify(value));
    if (new Set(texts).size < texts.length) throw new InputError(`--vary ${path}: a value is given twice.`);
    if (cases.length * values.length * repeat > MOST_RUNS)
      throw new InputError(`The --vary values times --repeat come to more than the limit of ${MOST_RUNS}.`);
    const secret = holdsSecret(path, values);
    cases = cases.flatMap((earlier) =>
      values.map((value, index) => ({
        values: { ...earlier.values, [path]: secret ? `#${index + 1}` : value },
        sets: [...earlier.sets, `${path}=${texts[index]}`],
      })),
    );
  }
  return cases;
}

/** Reads the scenario once, so that an edit to the file cannot change a series that is under way. */
export function loaderOf(scenario: string | object, flags: Record<string, string>, trust = false): Loader {
  const source = typeof scenario === 'string' ? sourceOfFile(scenario) : sourceOfObject(scenario, '.');
  const name = typeof scenario === 'string' ? nameOfFile(scenario) : 'scenario';
  const relabel = (text: string): string =>
    text.replace(/--set ([^\s:]+)/g, (whole, path: string) =>
      Object.hasOwn(flags, path) ? `${flags[path]} ${path}` : whole,
    );
  const loader = (sets: readonly string[], seed?: number): LoadedScenario => {
    try {
      const { plan, resolved, warnings, plugins } = load(
        { ...source, data: structuredClone(source.data) },
        name,
        {
          sets,
          seed,
          trust,
        },
      );
      return { plan, resolved, plugins, warnings: warnings.map(relabel) };
    } catch (error) {
      throw error instanceof InputError ? new InputError(relabel(error.message)) : error;
    }
  };
  const derived = (data: RawObject): LoadedScenario => {
    const own = { ...sourceOfObject(data, '.'), plugins: source.plugins };
    const { plan, resolved, warnings, plugins } = load(own, name, { trust });
    return { plan, resolved, warnings, plugins };
  };
  return Object.assign(loader, { written: source.data, derived });
}

/** Each is known by its `name`, or failing that by the first of its file's name and its path that tells them all apart. */
export function loadersOf(
  scenarios: readonly (string | object)[],
  flags: Record<string, string>,
  trust?: boolean,
): Map<string, Loader> {
  if (scenarios.length === 0) throw new InputError('The list of scenarios is empty.');
  const loaders = scenarios.map((scenario) => loaderOf(scenario, flags, trust));
  const paths = scenarios.map((scenario, index) =>
    typeof scenario === 'string' ? scenario : `scenario ${index + 1}`,
  );
  const files = paths.map(nameOfFile);
  const own = loaders.map(({ written: { name } }, index) => (typeof name === 'string' ? name : files[index]));
  const names = [own, files, paths].find((each) => new Set(each).size === each.length);
  if (!names)
    throw new InputError(`${paths.find((path, index) => paths.indexOf(path) < index)} is named twice.`);
  return new Map(names.map((name, index) => [name, loaders[index]]));
}
