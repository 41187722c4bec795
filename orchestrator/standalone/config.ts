/** The configuration file of a router that runs by itself. Its keys are those of a scenario. */

import type { RouterConfig } from '../../router-image/ospf/config.js';
import { InputError } from '../errors.js';
import { faultsIn } from '../schema/check.js';
import { list, object } from '../schema/fields/composites.js';
import { choice, parsed } from '../schema/fields/scalars.js';
import { parseDocument } from '../files/source.js';
import { placeIn, readBytes, textOf } from '../files/text.js';
import { AREA_FIELDS } from '../format/explicit-topology.js';
import { LINK_SETTINGS } from '../format/link-settings.js';
import { ROUTER_SETTINGS, routerId } from '../format/router-settings.js';
import { LIMITS } from '../schema/limits.js';
import { loadScenarioObject } from '../planner/load.js';
import { Problems } from '../schema/problems.js';
import type { RawObject } from '../schema/raw.js';

const MOST_INTERFACES = 1000;

const { cost, area: linkArea, priority, networkType, rate, ospf: linkOspf } = LINK_SETTINGS;
const { area, profile, ospf, prefixes, externals } = ROUTER_SETTINGS;
const name = parsed('^[^\\s/:]{1,15}$', 'the name of an interface, such as "eth0"', (text) => text);

const format = object({
  version: choice([1]).or(1),
  ...{ routerId, area, profile, ospf, prefixes, externals, areas: AREA_FIELDS.areas },
  interfaces: list(
    object({ name, cost, area: linkArea, priority, networkType, rate, ospf: linkOspf }),
    1,
    MOST_INTERFACES,
  ),
});

interface RouterFile extends RawObject {
  interfaces: ({ name: string } & RawObject)[];
}

function readChecked(file: string, warn: (text: string) => void): RouterFile {
  const { text, assumption } = textOf(readBytes(file, LIMITS.jsonBytes, 'pipes too'), file);
  if (assumption) warn(assumption);
  const document = parseDocument(text, file);
  const problems = new Problems((spots) =>
    document.offsetsOf(spots).map((offset) => ({ label: placeIn(file, text, offset), offset })),
  );
  for (const line of document.faults) problems.errorInFile(line);
  for (const { path, message, atKey } of faultsIn(format, document.data))
    problems.error(path, message, atKey);
  if (problems.any) throw problems.failure();
  return document.data as RouterFile;
}

/** Addresses and MTUs are still to be taken from the kernel. */
export function loadRouterConfig(file: string, warn: (text: string) => void = console.warn): RouterConfig {
  const { interfaces, areas, ...router } = readChecked(file, warn);
  delete router.version;
  // As a network of one router, it goes through every check and default that a scenario does.
  const topology = {
    routers: [{ name: 'this router', ...router }],
    lans: interfaces.map((each) => ({ ...each, routers: ['this router'] })),
  };
  try {
    const { config } = loadScenarioObject({ topology, ...(areas !== undefined && { areas }) }).plan
      .routers[0];
    if (config.interfaces.some(({ settings }) => settings.bfd?.offloaded))
      throw new InputError('bfd: only a lab has line cards. Leave "offloaded" out.');
    return {
      ...config,
      seed: config.routerId,
      interfaces: config.interfaces.map((each, index) => ({ ...each, name: interfaces[index].name })),
    };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const inOurTerms = error.message
      .replaceAll('topology.routers[0].', '')
      .replaceAll('topology.lans', 'interfaces');
    throw new InputError(inOurTerms.replace(/^/gm, `${file}  `));
  }
}
