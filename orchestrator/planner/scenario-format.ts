/** The keys at the top of a scenario. */

import { anyEvent } from '../storms/index.js';
import { anyTopology } from '../topology/index.js';
import { conditional, either, having, list, nullable, object, unread } from '../schema/fields/composites.js';
import type { ValueOf } from '../schema/fields/field.js';
import { duration } from '../schema/fields/quantities.js';
import { choice, integer, label, text } from '../schema/fields/scalars.js';
import { LIMITS } from '../schema/limits.js';
import { isRawObject, type RawObject } from '../schema/raw.js';
import { expectations } from '../format/expectations.js';
import { AREA_FIELDS } from '../format/explicit-topology.js';
import { LINK_SETTINGS } from '../format/link-settings.js';
import { monitor } from '../format/monitors.js';
import { overrideOfLinks, overrideOfRouters } from '../format/overrides.js';
import { ROUTER_SETTINGS } from '../format/router-settings.js';
import { flow } from '../format/traffic.js';
import { RUNTIME_NAMES } from '../model/runtimes.js';

const override = conditional<unknown>(
  Object.entries({ routers: overrideOfRouters, links: overrideOfLinks }).map(([name, field]) => ({
    name,
    field,
    when: having(name),
    fits: (raw) => name in raw,
  })),
  {
    check: (raw: unknown) =>
      !isRawObject(raw) || 'an override needs "routers" or "links", to say what it is for.',
  },
  'an object with "routers" or "links", and settings',
);

export const pluginFiles = list(text(4096), 0, LIMITS.plugins)
  .expecting(`a list of up to ${LIMITS.plugins} paths`)
  .or([])
  .help(
    'JavaScript or TypeScript files of mechanisms, each of which adds a key under "ospf". They need --trust.',
  );

export const scenarioFormat = object({
  $schema: text(4096).optional().help('Where an editor finds this schema.'),
  version: choice([1]).or(1).help('The version of the scenario format.'),
  extend: either(text(4096), list(text(4096), 1, LIMITS.extendDepth))
    .expecting('the path of another scenario, or a list of them')
    .optional()
    .help('Scenarios to start from. Objects are merged key by key; lists are replaced.'),
  name: label().optional().help("Names the run. The file's name unless it is set."),
  description: text(10_000).optional().help('For people.'),
  seed: integer(0, 0xffffffff).or(1).help('Decides every random choice.'),
  runtime: nullable(choice(RUNTIME_NAMES)).help(
    'Where it must run. With null: docker where an engine can be had, and sim where not.',
  ),
  plugins: pluginFiles,
  topology: unread(anyTopology).help('The routers and links: listed, generated, or read from a file.'),
  ...AREA_FIELDS,
  defaults: object({
    router: unread(object(ROUTER_SETTINGS)).or({}).help('For every router that does not say otherwise.'),
    link: unread(object(LINK_SETTINGS)).or({}).help('For every link and LAN that does not say otherwise.'),
  })
    .or({})
    .help("Settings that the topology's own, and then the overrides, win over."),
  overrides: list(unread(override), 0, LIMITS.overrides)
    .or([])
    .help('Settings for some routers or links. Later ones win.'),
  events: list(unread<RawObject>(anyEvent), 0, LIMITS.events)
    .or([])
    .help('What happens to the network, and when.'),
  traffic: list(unread(flow), 0, LIMITS.flows)
    .or([])
    .help('Flows whose loss is worked out from the routing tables. No packets are sent for them.'),
  monitors: list(unread(monitor), 0, LIMITS.monitors)
    .or([])
    .help('Listeners that record and analyse LSA traffic.'),
  timeoutMs: duration(1)
    .optional()
    .help(
      'When to give up, from first convergence. Unless it is set, ten minutes after the events have had their effect, and longer under long timers.',
    ),
  durationMs: nullable(duration(1)).help('Fixes the length of the run, from first convergence.'),
  startTimeoutMs: duration(1).or('10m').help('How long the network may take to converge for the first time.'),
  coldStart: choice(['full', 'quick', 'skip'])
    .or('full')
    .help(
      'With "skip", sim begins with a network that has long been at rest, and "coldStartSeconds" is null; other runtimes start in full. With "quick", LSAs cross only a spanning tree until time zero, which makes "coldStartSeconds" meaningless.',
    ),
  sampleIntervalMs: duration(10)
    .optional()
    .help(
      'Between rows of the timeline. 250ms unless it is set, and longer for a large network or a long run.',
    ),
  expect: expectations.or({}).help('What must hold for the run to pass, by metric.'),
});

export type Scenario = ValueOf<typeof scenarioFormat>;
