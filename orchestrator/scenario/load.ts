/** The way in: from a scenario, as a file or an object, to its plan. */

import { basename, extname } from 'node:path';
import type { World } from '../storms/world.js';
import { faultsIn, type Fault } from './check.js';
import { scenarioFormat, type Scenario } from './format/scenario.js';
import { sourceOfFile, sourceOfObject, type Source } from './files/source.js';
import { LIMITS } from './limits.js';
import type { Plan } from './plan.js';
import { planScenario } from './planner.js';
import { Problems, type Locator } from './problems.js';
import { salvage } from './salvage.js';
import { applySet, type Assignment } from './sets.js';
import { setChild, valueAt, type Path, type Written } from './written.js';

export interface LoadOptions {
  /** Each `path=value`, as for `--set`. */
  sets?: readonly string[];
  /** Wins over the scenario's own. */
  seed?: number;
}

export interface LoadedScenario {
  plan: Plan;
  /** With every default and random choice filled in. Authentication keys are replaced by stand-ins. */
  resolved: Written;
  /** Each begins with its place. */
  warnings: string[];
}

const startsWith = (path: Path, start: Path): boolean => start.every((step, index) => path[index] === step);

function locatorWith(source: Source, assignments: Assignment[]): Locator {
  return (spots) => {
    const places = source.locate(spots);
    return spots.map(({ path }, index) => {
      const isAbout = (set: Assignment): boolean =>
        startsWith(path, set.path) || (startsWith(set.path, path) && !source.has(path));
      const set = assignments.findLast(isAbout);
      return set ? { label: set.label, offset: -1 } : places[index];
    });
  };
}

/** On a command line, 2003 may as well be a name as a number. The schema decides. */
function faultsWithSets(data: Written, assignments: Assignment[]): Fault[] {
  const faultsAt = (faults: Fault[], path: Path): boolean =>
    faults.some((fault) => startsWith(fault.path, path));
  let faults = faultsIn(scenarioFormat, data);
  for (const { path, text } of assignments) {
    const value = valueAt(data, path);
    if (typeof value !== 'number' || !faultsAt(faults, path)) continue;
    const put = (each: unknown): void =>
      setChild(valueAt(data, path.slice(0, -1)) as object, path[path.length - 1], each);
    put(text);
    const asText = faultsIn(scenarioFormat, data);
    if (faultsAt(asText, path)) put(value);
    else faults = asText;
  }
  return faults;
}

/** A scenario that has passed the schema, or as much of one as did. */
interface CheckedScenario {
  scenario: Scenario;
  written: Written;
  problems: Problems;
  /** Where its topology file is looked for. */
  folder: string;
}

function checkScenario(source: Source, { sets = [], seed }: LoadOptions): CheckedScenario {
  const written = source.data;
  const assignments = sets.map((flag) => applySet(written, flag));
  if (seed !== undefined) assignments.push({ ...applySet(written, `seed=${seed}`), label: '--seed' });
  const problems = new Problems(locatorWith(source, assignments));
  for (const line of source.faults) problems.errorInFile(line);
  if (written.extend !== undefined && assignments.some(({ path }) => path[0] === 'extend')) {
    problems.error(['extend'], 'this is read before --set applies. Write it in the file.');
  }
  const faults = faultsWithSets(written, assignments);
  for (const { path, message, atKey } of faults) problems.error(path, message, atKey);
  const scenario = faults.length > 0 ? salvage(written, faults) : scenarioFormat.read(written);
  if (!scenario) throw problems.failure();
  const fileWasSet = assignments.some(({ path }) => startsWith(['topology', 'file'], path));
  return { scenario, written, problems, folder: source.folderOf(fileWasSet ? [] : ['topology', 'file']) };
}

export function load(
  source: Source,
  fallbackName: string,
  options: LoadOptions,
): LoadedScenario & { world: World } {
  const { scenario, written, problems, folder } = checkScenario(source, options);
  const surroundings = { seed: scenario.seed, folder, problems };
  const planned = problems.attempt(() =>
    planScenario(scenario, written, scenario.name ?? fallbackName, surroundings),
  );
  if (!planned || problems.any) throw problems.failure();
  return { ...planned, warnings: [...source.warnings, ...problems.warnings()] };
}

const plainData = ({ plan, resolved, warnings }: LoadedScenario): LoadedScenario => ({
  plan,
  resolved,
  warnings,
});

export function nameOfFile(file: string): string {
  const name = basename(file, extname(file)).replace(/\p{Cc}/gu, ' ');
  return name.normalize().slice(0, LIMITS.nameLength) || 'scenario';
}

/** Also gives the state that further events would be planned against. */
export function loadWithWorld(file: string, options: LoadOptions): LoadedScenario & { world: World } {
  return load(sourceOfFile(file), nameOfFile(file), options);
}

/** Throws an `InputError` that lists all that is wrong. */
export function loadScenario(file: string, options: LoadOptions = {}): LoadedScenario {
  return plainData(loadWithWorld(file, options));
}

/** The object is left as it is. Relative files are found from `folder`, or else from the working directory. */
export function loadScenarioObject(
  scenario: unknown,
  options: LoadOptions & { folder?: string } = {},
): LoadedScenario {
  return plainData(load(sourceOfObject(scenario, options.folder ?? '.'), 'scenario', options));
}
