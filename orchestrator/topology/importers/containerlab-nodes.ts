/** The nodes of a containerlab file as routers. Nothing that they would run is looked at, but all of it is named. */

import { faultsIn } from '../../schema/check.js';
import { EXPECTED } from '../../schema/fields/field.js';
import { ROUTER_SETTINGS } from '../../format/router-settings.js';
import { listed, quoted } from '../../schema/wording.js';
import { childOf, filterKeys, isRawObject, valueAt, type RawObject } from '../../schema/raw.js';
import type { Findings } from './importer.js';

const ROUTING_IMAGE = /frr|bird|quagga|bgp|ospf|holo|vyos|rout/i;
/** Read here, or of no concern to routing. */
const NOT_NAMED = ['kind', 'image', 'cpu', 'memory', 'group', 'position', 'mgmt-ipv4', 'mgmt-ipv6'];

export const stringOf = (value: unknown): string => (typeof value === 'string' ? value : '');

/** A node's own settings win over its group's, those over its kind's, and those over the defaults. */
export function settingsOfNode(topology: unknown, node: unknown): RawObject {
  const defaults = childOf(topology, 'defaults');
  const group = valueAt(topology, ['groups', stringOf(childOf(node, 'group') ?? childOf(defaults, 'group'))]);
  const kind = stringOf(childOf(node, 'kind') ?? childOf(group, 'kind') ?? childOf(defaults, 'kind'));
  const layers = [defaults, valueAt(topology, ['kinds', kind]), group, node].filter(isRawObject);
  return Object.fromEntries(
    layers.flatMap((layer) => Object.entries(filterKeys(layer, (_, value) => value !== null))),
  );
}

/** To containerlab "1g" and "1Gb" are a thousand million bytes, and "1Gi" is 2^30. */
function memoryOf(raw: string): string {
  const [, digits, prefix, binary] = /^([\d.]+) ?([kmg]?)(i?)b?$/i.exec(raw) ?? [];
  if (digits === undefined) return raw;
  if (prefix === '') return `${Number(digits) / 1000}kB`;
  return binary
    ? `${digits}${prefix.toUpperCase()}iB`
    : `${digits}${prefix.toUpperCase().replace('K', 'k')}B`;
}

function limitsOf(name: string, node: RawObject, found: Findings): RawObject {
  const limits: RawObject = {};
  for (const key of ['cpu', 'memory'] as const) {
    const text = stringOf(node[key]);
    if (node[key] === undefined || /^0(\.0*)?$/.test(text)) continue;
    const value = key === 'cpu' ? Number(text) : memoryOf(text);
    const { schema } = ROUTER_SETTINGS[key];
    if (faultsIn(ROUTER_SETTINGS[key], value).length === 0) limits[key] = value;
    else
      found.warnings.add(
        `the ${key} of ${quoted(name)} was left out, as ${quoted(text)} is not ${schema[EXPECTED]}.`,
      );
  }
  return limits;
}

/** Such as `"image" of "a" and "b"`, for each thing that `describe` gives. */
function byThing(nodes: [string, RawObject][], describe: (node: RawObject) => string[]): string {
  const owners = new Map<string, string[]>();
  for (const [name, node] of nodes)
    for (const thing of describe(node)) if (!owners.get(thing)?.push(name)) owners.set(thing, [name]);
  return listed(
    [...owners].map(([thing, names]) => `${thing} (${listed(names.map(quoted), 4)})`),
    40,
  );
}

/** `linked` holds the nodes that are the end of some link. */
export function addRouters(found: Findings, nodes: [string, RawObject][], linked: Set<string>): void {
  const isService = ([name, { kind = 'linux', image }]: [string, RawObject]): boolean =>
    !found.options.keepAll &&
    linked.size > 0 &&
    !linked.has(name) &&
    kind === 'linux' &&
    image !== undefined &&
    !ROUTING_IMAGE.test(stringOf(image));
  const [services, routers] = [nodes.filter(isService), nodes.filter((node) => !isService(node))];
  for (const [id, node] of routers) found.addNode({ id, line: 1, extra: limitsOf(id, node, found) });
  if (services.length > 0)
    found.warnings.add(
      `containers with no link and no routing image were left out: ${listed(
        services.map(([name]) => quoted(name)),
        40,
      )}. "keepAll": true makes routers of them.`,
    );
  const software = byThing(routers, ({ kind, image }) =>
    image || (kind && kind !== 'linux')
      ? [quoted([kind, image].map(stringOf).filter(Boolean).join(' '))]
      : [],
  );
  if (software)
    found.warnings.add(
      `every node became a stormlab router, hosts too. These kinds and images were left out: ${software}. In the scenario's "overrides", "kind" may be "frr" or "bird".`,
    );
  const others = byThing(routers, (node) =>
    Object.keys(node)
      .filter((key) => !NOT_NAMED.includes(key))
      .map(quoted),
  );
  if (others)
    found.warnings.add(
      `these were left out, with any costs, areas and timers that they configure: ${others}.`,
    );
}
