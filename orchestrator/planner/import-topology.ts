/** `stormlab import`: a topology file as a scenario that no longer needs it. */

import { InputError } from '../errors.js';
import { faultsIn } from '../schema/check.js';
import type { ExplicitTopology } from '../format/explicit-topology.js';
import { anonymized } from './anonymize.js';
import { loadScenarioObject, nameOfFile } from './load.js';
import type { Plan } from '../model/plan.js';
import { filterKeys, type RawObject } from '../schema/raw.js';
import { importTopology, topologyFile } from '../topology/topology-file.js';

const flagOf = (key: unknown): string =>
  `--${String(key).replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`)}`;

const OPTION = 'format|encoding|decimal|costs|directed|keepAll|[a-z]+(?:From|Unit)';

/** In single quotes a shell expands nothing. */
function shellWord(json: string): string {
  const text = JSON.parse(json) as string;
  if (/\p{Cc}/u.test(text)) return json;
  return /^\w[\w.-]*$/.test(text) ? text : `'${text.replaceAll("'", `'\\''`)}'`;
}

/** Messages name the options as a scenario does. */
const withFlags = (message: string): string =>
  message
    .replace(
      new RegExp(`"(${OPTION})": (true|false|"(?:[^"\\\\]|\\\\.)*")`, 'g'),
      (_, key: string, value: string) => {
        if (value === 'false') return flagOf(`no-${key}`);
        return value === 'true' ? flagOf(key) : `${flagOf(key)} ${shellWord(value)}`;
      },
    )
    .replace(
      new RegExp(`(?<=[Ss]et )"(${OPTION})"|"(${OPTION})"(?= says)`, 'g'),
      (_, key?: string, other?: string) => flagOf(key ?? other),
    );

export function scenarioAround(
  file: string,
  topology: ExplicitTopology,
  warnings: string[],
  settings: RawObject = {},
): { scenario: RawObject; plan: Plan; warnings: string[] } {
  const scenario = {
    version: 1,
    name: nameOfFile(file),
    ...settings,
    defaults: { router: { profile: 'rfc2328' } },
    events: [],
    expect: { converged: true },
    topology: filterKeys({ ...topology }, (_, entries) => (entries as unknown[]).length > 0),
  };
  const loaded = loadScenarioObject(scenario);
  return { scenario, plan: loaded.plan, warnings: [...warnings, ...loaded.warnings] };
}

/** An imported scenario as it can be shared. It is loaded again, so that it is known to be sound. */
export function anonymizedScenario(scenario: RawObject): RawObject {
  const anonymous = {
    ...scenario,
    name: 'network',
    topology: anonymized(scenario.topology as ExplicitTopology),
  };
  loadScenarioObject(anonymous);
  return anonymous;
}

/** `options` holds the keys of a `topology` with a `file`. */
export function scenarioOfTopology(options: RawObject & { file: string }): {
  scenario: RawObject;
  plan: Plan;
  warnings: string[];
} {
  const given = filterKeys(options, (_, value) => value !== undefined);
  const faults = faultsIn(topologyFile, given).map(({ path, message }) => `${flagOf(path[0])}: ${message}`);
  if (faults.length > 0) throw new InputError(faults.join('\n'));
  try {
    const { topology, warnings } = importTopology(topologyFile.read(given));
    return scenarioAround(options.file, topology, warnings.map(withFlags));
  } catch (error) {
    throw error instanceof InputError ? new InputError(withFlags(error.message)) : error;
  }
}
