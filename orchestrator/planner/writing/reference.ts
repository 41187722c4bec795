/** docs/scenario-reference.md, from the same fields that check a scenario. */

import { EVENT_TYPES } from '../../storms/index.js';
import { GENERATORS } from '../../topology/generators/index.js';
import { topologyFile } from '../../topology/topology-file.js';
import { DEFINITION, EXPECTED, VARIANTS, type Schema } from '../../schema/fields/field.js';
import { formatDuration } from '../../schema/fields/quantities.js';
import { expectations } from '../../format/expectations.js';
import { area } from '../../format/area.js';
import { explicitTopology, virtualLink } from '../../format/explicit-topology.js';
import { linkSettings } from '../../format/link-settings.js';
import { monitor } from '../../format/monitors.js';
import { overrideOfLinks, overrideOfRouters } from '../../format/overrides.js';
import { processing } from '../../format/processing.js';
import { routerSettings } from '../../format/router-settings.js';
import { scenarioFormat } from '../scenario-format.js';
import { selection } from '../../format/selection.js';
import { flow } from '../../format/traffic.js';
import { formatCount, LIMITS } from '../../schema/limits.js';
import { authentication } from '../../format/ospf/authentication.js';
import { PROFILES } from '../../format/ospf/profiles.js';
import { ospfLayer } from '../../format/ospf/format.js';

const targetOf = (schema: Schema): Schema => schema[DEFINITION]?.schema ?? schema;
const cell = (text: string): string => text.replace(/[|*<]/g, '\\$&').replace(/"([^"]+)"/g, '`$1`');
const code = (value: unknown): string => `\`${JSON.stringify(value)}\``;

function table(head: string[], rows: string[][]): string {
  return [head, head.map(() => '---'), ...rows].map((row) => `| ${row.join(' | ')} |`).join('\n');
}

/** The objects that a value may be or hold, each with what joins its keys to the parent's. */
function objectsIn(schema: Schema, joint = '.', skipped: string[] = []): { joint: string; schema: Schema }[] {
  if (skipped.includes(schema[DEFINITION]?.name ?? '')) return [];
  const target = targetOf(schema);
  const branches = target.anyOf ?? [];
  if (branches.length > 0) return branches.flatMap((branch) => objectsIn(branch, joint, skipped));
  if (target.items) return objectsIn(target.items as Schema, `[]${joint}`, skipped);
  return target.properties && !target[VARIANTS] ? [{ joint, schema: target }] : [];
}

function takes(schema: Schema): string {
  const phrase = schema[EXPECTED] ?? '';
  const brief = phrase
    .replace(/an object with "[^;]*/g, 'an object')
    .replace(/a time with its unit, such as [^;]*/g, 'a time')
    .replace(/ with its unit,/g, '')
    .replace(/a name of [^;]*/g, 'a name');
  return schema[DEFINITION]?.name === 'selection'
    ? 'a [selection](#selections)'
    : brief.replace(/[|*<]/g, '\\$&');
}

/** These have a section of their own. */
const ELSEWHERE = ['ospf', 'processing', 'selection', 'areas', 'virtualLinks', 'end', 'bounds'];

const SETTINGS = [
  { schema: routerSettings.schema, words: '[router setting](#router-settings)' },
  { schema: linkSettings.schema, words: '[link setting](#link-settings)' },
];

function rowsOf(object: Schema, prefix: string, hidden: string[], deep: boolean): string[][] {
  const entries = Object.entries(object.properties ?? {}).filter(([key]) => !hidden.includes(prefix + key));
  const repeats = ([key, { description }]: [string, Schema], settings: Schema): boolean =>
    settings.properties?.[key]?.description === description;
  const borrowed = SETTINGS.find(
    ({ schema }) => schema !== object && entries.filter((entry) => repeats(entry, schema)).length > 3,
  );
  const rows = entries
    .filter((entry) => !borrowed || !repeats(entry, borrowed.schema))
    .flatMap(([key, schema]) => {
      const isRequired = (object.required as string[] | undefined)?.includes(key);
      const fallback = schema.default === undefined ? '' : code(schema.default);
      const inner = deep ? objectsIn(schema, '.', ELSEWHERE) : [];
      return [
        [
          `\`${prefix}${key}\``,
          takes(schema),
          isRequired ? 'required' : fallback,
          cell(schema.description ?? object.description ?? ''),
        ],
        ...inner.flatMap((each) => rowsOf(each.schema, prefix + key + each.joint, hidden, deep)),
      ];
    });
  return borrowed ? [...rows, [`\`${prefix}…\``, '', '', `Any ${borrowed.words}.`]] : rows;
}

function section(heading: string, schema: Schema, hidden: string[] = [], deep = true): string {
  const rows = objectsIn(schema).flatMap((each) => rowsOf(each.schema, '', hidden, deep));
  const about = heading.startsWith('###') && schema.description ? [cell(schema.description)] : [];
  return [heading, ...about, table(['key', 'takes', 'default', 'meaning'], rows)].join('\n\n');
}

function authenticationTable(): string {
  const methods = authentication.schema.anyOf?.find((branch) => branch[VARIANTS])?.[VARIANTS] ?? {};
  const rows = Object.entries(methods).map(
    ([type, { properties: { key, keyId } = {}, description = '' }]) => [
      `\`${type}\``,
      key ? takes(key) : '',
      keyId ? `${takes(keyId)}; ${code(keyId.default)} unless it is set` : '',
      description,
    ],
  );
  return table(['`type`', '`key`', '`keyId`', 'is'], rows);
}

function limits(): string {
  const mebibytes = (bytes: number): string => `${bytes / 2 ** 20} MiB`;
  const rows: [string, string | number][] = [
    ['A scenario in JSON', mebibytes(LIMITS.jsonBytes)],
    [
      'A scenario or containerlab file in YAML',
      `${mebibytes(LIMITS.yamlBytes)}, and ${formatCount(LIMITS.yamlTokens)} tokens`,
    ],
    ['Any other topology file', mebibytes(LIMITS.topologyBytes)],
    ['Values in one file', LIMITS.values],
    ['Keys in one object', LIMITS.keys],
    ['Depth of nesting', LIMITS.nesting],
    ['Files extended, in all', LIMITS.extendDepth],
    ['Plug-ins', LIMITS.plugins],
    ['One plug-in, with all that it imports', mebibytes(LIMITS.pluginBytes)],
    ['Characters in the name of a router', LIMITS.nameLength],
    ['Routers', LIMITS.routers],
    ['Links', LIMITS.links],
    ['Ends of links and LANs', LIMITS.linkEnds],
    ['Entries in a router-LSA: one a prefix or LAN, two a link', LIMITS.routerLsaLinks],
    ['External routes at one time; and apart from them, prefixes', LIMITS.routes],
    ['Overrides', LIMITS.overrides],
    ['Events', LIMITS.events],
    ['Actions that the events come to', LIMITS.actions],
    ['Steps of planning: about ten for each router or link that an override or event looks at', LIMITS.work],
    ['Monitors', LIMITS.monitors],
    ['Flows of traffic', LIMITS.flows],
    [
      'Their pairs of a sender and a destination; and their destinations, times all routers',
      LIMITS.trafficPairs,
    ],
    ['Any time', formatDuration(LIMITS.timeMs)],
    ['Rows of the timeline', LIMITS.samples],
  ];
  return table(
    ['what', 'at most'],
    rows.map(([what, most]) => [what, typeof most === 'number' ? formatCount(most) : most]),
  );
}

export function referencePage(): string {
  const profiles = Object.entries(PROFILES).map(([name, { help, ospf }]) => [
    `\`${name}\``,
    cell(help),
    code(ospf).replace(/([,:])/g, '$1 '),
  ]);
  const parts = [
    '# Scenario reference',
    'Every key, generated from the schema by `make reference`. [Scenarios](scenarios.md) and [Topologies](topologies.md) say how they fit together.',
    section('## Top level', scenarioFormat.schema, [], false),
    section('## Router settings', routerSettings.schema),
    section('## Link settings', linkSettings.schema),
    section('## `ospf`', ospfLayer.schema),
    `## Authentication\n\n${authenticationTable()}`,
    `## Profiles\n\n${table(['profile', 'is', 'sets'], profiles)}`,
    section('## `processing`', processing.schema),
    section('## Selections', selection.schema),
    '## Overrides',
    section('### Of routers', overrideOfRouters.schema),
    section('### Of links', overrideOfLinks.schema),
    section('## Areas', area.schema),
    section('## Virtual links', virtualLink.schema),
    section('## Traffic', flow.schema),
    section('## Monitors', monitor.schema),
    '## Topology',
    section('### Listed', explicitTopology.schema),
    section('### From a file', topologyFile.schema),
    ...GENERATORS.map(({ name, field }) =>
      section(`### \`"generate": "${name}"\``, field.schema, ['generate']),
    ),
    '## Events\n\nEach also takes `type`, and `at`: a time from first convergence, `"0s"` unless it is set.',
    ...EVENT_TYPES.map(({ type, field }) => section(`### \`${type}\``, field.schema, ['at', 'type'])),
    section('## `expect`', expectations.schema),
    `## Limits\n\n${limits()}`,
  ];
  return `${parts.join('\n\n')}\n`;
}
