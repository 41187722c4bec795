/** The network of a scenario, written out so that nothing is left to a default or a draw. */

import { formatAddress, formatPrefix } from '../../router-image/ospf/address.js';
import { linkSettings } from '../format/link-settings.js';
import { routerSettings } from '../format/router-settings.js';
import type { Scenario } from './scenario-format.js';
import type { LayoutEnd, LayoutLink, Layout } from '../layout/layout.js';
import type { LayoutMonitor } from '../layout/monitors.js';
import type { OspfWriter } from './ospf-writer.js';
import { differences, filterKeys, isRawObject, type RawObject } from '../schema/raw.js';

const withoutOspf = (raw: unknown): RawObject => filterKeys(raw as RawObject, (key) => key !== 'ospf');

function withOspf(settings: RawObject, ospf: RawObject): RawObject {
  return Object.keys(ospf).length > 0 ? { ...settings, ospf } : settings;
}

function resolvedMonitor({ name, mode, link }: LayoutMonitor, ospf: OspfWriter): RawObject {
  if (mode !== 'partial') return { name, [mode === 'tap' ? 'link' : 'lan']: link.name };
  const [end] = link.ends;
  return withOspf({ name, router: end.router.name, area: end.settings.area }, ospf.ofEnd(end));
}

function resolvedLink(link: LayoutLink, defaults: RawObject, ospf: OspfWriter): RawObject {
  const settingsOf = ({ raw }: LayoutEnd): RawObject =>
    filterKeys(raw, (key) => key !== 'ospf' && key !== 'unnumbered');
  const ownOf = (end: LayoutEnd): RawObject =>
    withOspf(differences(settingsOf(end), defaults), ospf.ofEnd(end));
  const own = link.ends.map(ownOf);
  const uneven = new Set(own.flatMap((settings) => Object.keys(differences(own[0], settings))));
  const common = filterKeys(own[0], (key) => !uneven.has(key));
  const ends = link.ends.map(({ router }, index) => {
    const rest = filterKeys(own[index], (key) => !(key in common));
    return Object.keys(rest).length > 0 ? { router: router.name, ...rest } : router.name;
  });
  const { name, medium, subnet, borrowed } = link;
  const addresses = borrowed ? { unnumbered: true } : { subnet: formatPrefix(subnet) };
  return { name, [medium === 'pair' ? 'ends' : 'routers']: ends, ...addresses, ...common };
}

/** Overrides are folded into the routers and links that they chose. */
export function resolvedNetwork(
  layout: Layout,
  monitors: LayoutMonitor[],
  given: Scenario['defaults'],
  ospf: OspfWriter,
): RawObject {
  const router = withoutOspf(routerSettings.fill(given.router));
  // Each link says for itself whether it is unnumbered.
  const link = filterKeys(withoutOspf(linkSettings.fill(given.link)), (key) => key !== 'unnumbered');
  const { profile, ospf: keys = {} } = routerSettings.read(given.router);
  const usual = ospf.ofDefaults(profile, keys);
  const routers = layout.routers.map((each) =>
    withOspf(
      {
        name: each.name,
        routerId: formatAddress(each.id),
        ...(each.position && { position: each.position }),
        ...differences(withoutOspf(routerSettings.fill(each.raw)), router),
      },
      differences(ospf.ofRouter(each), usual),
    ),
  );
  const linksOf = (medium: LayoutLink['medium']): RawObject[] =>
    layout.links.filter((each) => each.medium === medium).map((each) => resolvedLink(each, link, ospf));
  return {
    defaults: { router: { ...router, ospf: usual }, link },
    topology: { routers, links: linksOf('pair'), lans: linksOf('lan') },
    monitors: monitors.map((each) => resolvedMonitor(each, ospf)),
    areas: [...layout.areas.values()].map(({ raw }) => raw),
    virtualLinks: layout.virtualLinks.map(({ ends, area, ospf: own }) =>
      withOspf({ ends: ends.map(({ name }) => name), area }, own),
    ),
  };
}

export type StandIn = (key: string) => string;

/** Gives placeholders for keys. Keys that were equal still are, and no others. */
export function newStandIn(): StandIn {
  const standIns = new Map<string, string>();
  return (key) => {
    const standIn = standIns.get(key) ?? `key${standIns.size + 1}`;
    standIns.set(key, standIn);
    return standIn;
  };
}

/** A copy in which each authentication key is a placeholder. */
export function withoutSecrets(data: RawObject, standIn: StandIn = newStandIn()): RawObject {
  const copy = (value: unknown, key: string): unknown => {
    if (Array.isArray(value)) return value.map((each) => copy(each, ''));
    if (!isRawObject(value)) return value;
    if (key === 'authentication' && typeof value.key === 'string')
      return { ...value, key: standIn(value.key) };
    return Object.fromEntries(Object.entries(value).map(([name, child]) => [name, copy(child, name)]));
  };
  return copy(data, '') as RawObject;
}
