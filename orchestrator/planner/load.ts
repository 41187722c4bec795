/** The planner's entry point: from a scenario, as a file or an object, to its plan. */

import { basename, extname } from 'node:path';
import type { PlanningState } from '../storms/planning-state.js';
import { faultsIn, type Definitions, type Fault } from '../schema/check.js';
import { scenarioFormat, type Scenario } from './scenario-format.js';
import { sourceOfFile, sourceOfObject, type Source } from '../files/source.js';
import { LIMITS } from '../schema/limits.js';
import type { Plan } from '../model/plan.js';
import { planScenario } from './planner.js';
import type { TrustContext } from './own-builds.js';
import { loadPlugins, type PluginFile, type Plugins } from './plugins/load.js';
import { Problems, type Locator } from '../schema/problems.js';
import { withoutFaultyParts } from './faulty-parts.js';
import { applySet, type Assignment } from './sets.js';
import { setChild, valueAt, type Path, type RawObject } from '../schema/raw.js';

export interface LoadOptions {
  /** Each `path=value`, as for `--set`. */
  sets?: readonly string[];
  /** Replaces the scenario's seed. */
  seed?: number;
  /** Lets the scenario run the code that it names. */
  trust?: boolean;
}

export interface LoadedScenario {
  plan: Plan;
  /** With every default and random choice filled in. Authentication keys are replaced by placeholders. */
  resolved: RawObject;
  /** Warnings, each of which begins with its file, line and column. */
  warnings: string[];
  plugins: PluginFile[];
}

const startsWith = (path: Path, start: Path): boolean => start.every((step, index) => path[index] === step);

function locatorWith(source: Source, assignments: Assignment[]): Locator {
  return (locations) => {
    const places = source.locate(locations);
    return locations.map(({ path }, index) => {
      const isAbout = (set: Assignment): boolean =>
        startsWith(path, set.path) || (startsWith(set.path, path) && !source.has(path));
      const set = assignments.findLast(isAbout);
      return set ? { label: set.label, offset: -1 } : places[index];
    });
  };
}

/** On a command line, 2003 may as well be a name as a number. The schema decides. */
function faultsWithSets(data: RawObject, assignments: Assignment[], definitions: Definitions): Fault[] {
  const faultsAt = (faults: Fault[], path: Path): boolean =>
    faults.some((fault) => startsWith(fault.path, path));
  let faults = faultsIn(scenarioFormat, data, definitions);
  for (const { path, text } of assignments) {
    const value = valueAt(data, path);
    if (typeof value !== 'number' || !faultsAt(faults, path)) continue;
    const put = (each: unknown): void =>
      setChild(valueAt(data, path.slice(0, -1)) as object, path[path.length - 1], each);
    put(text);
    const asText = faultsIn(scenarioFormat, data, definitions);
    if (faultsAt(asText, path)) put(value);
    else faults = asText;
  }
  return faults;
}

/** A scenario that has passed the schema, or as much of one as did. */
interface CheckedScenario {
  scenario: Scenario;
  raw: RawObject;
  plugins: Plugins;
  problems: Problems;
  /** Where its topology file is looked for. */
  folder: string;
  trusting: TrustContext;
}

function checkScenario(source: Source, { sets = [], seed, trust = false }: LoadOptions): CheckedScenario {
  const raw = source.data;
  const assignments = sets.map((flag) => applySet(raw, flag));
  if (seed !== undefined) assignments.push({ ...applySet(raw, `seed=${seed}`), label: '--seed' });
  const problems = new Problems(locatorWith(source, assignments));
  for (const line of source.faults) problems.errorInFile(line);
  if (raw.extend !== undefined && assignments.some(({ path }) => path[0] === 'extend')) {
    problems.error(['extend'], 'this is read before --set applies. Write it in the file.');
  }
  const folderOf = (path: Path): string => {
    const wasSet = assignments.some((set) => startsWith(path, set.path));
    return source.folderOf(wasSet ? [] : path);
  };
  const trusting = { trust, folderOf, loaded: source.plugins };
  const plugins = loadPlugins(raw.plugins, { ...trusting, problems });
  const { definitions } = plugins.format;
  const faults = faultsWithSets(raw, assignments, definitions);
  for (const { path, message, atKey } of faults) problems.error(path, message, atKey);
  const scenario =
    faults.length > 0 ? withoutFaultyParts(raw, faults, definitions) : scenarioFormat.read(raw);
  if (!scenario) throw problems.failure();
  return { scenario, raw, plugins, problems, trusting, folder: folderOf(['topology', 'file']) };
}

export function load(
  source: Source,
  fallbackName: string,
  options: LoadOptions,
): LoadedScenario & { state: PlanningState } {
  const { scenario, raw, plugins, problems, folder, trusting } = checkScenario(source, options);
  const context = { seed: scenario.seed, folder, problems, ...trusting };
  const planned = problems.attempt(() =>
    planScenario(scenario, raw, scenario.name ?? fallbackName, plugins, context),
  );
  if (!planned || problems.any) throw problems.failure();
  return { ...planned, plugins: plugins.files, warnings: [...source.warnings, ...problems.warnings()] };
}

const withoutState = ({ plan, resolved, warnings, plugins }: LoadedScenario): LoadedScenario => ({
  plan,
  resolved,
  warnings,
  plugins,
});

export function nameOfFile(file: string): string {
  const name = basename(file, extname(file)).replace(/\p{Cc}/gu, ' ');
  return name.normalize().slice(0, LIMITS.nameLength) || 'scenario';
}

/** Also gives the state that further events would be planned against. */
export function loadWithState(file: string, options: LoadOptions): LoadedScenario & { state: PlanningState } {
  return load(sourceOfFile(file), nameOfFile(file), options);
}

/** Throws an `InputError` that lists all that is wrong. */
export function loadScenario(file: string, options: LoadOptions = {}): LoadedScenario {
  return withoutState(loadWithState(file, options));
}

/** The object is left as it is. Relative files are found from `folder`, or else from the working directory. */
export function loadScenarioObject(
  scenario: unknown,
  options: LoadOptions & { folder?: string } = {},
): LoadedScenario {
  return withoutState(load(sourceOfObject(scenario, options.folder ?? '.'), 'scenario', options));
}
