/** From an explicit topology to a layout: names, wiring and subnets. */

import { contains, formatPrefix, type Prefix } from '../../router-image/ospf/address.js';
import { prefix } from '../schema/fields/addresses.js';
import type { ExplicitTopology, RawEnd, RawLink } from '../format/explicit-topology.js';
import { LINK_KEYS } from '../format/link-settings.js';
import { isUnicast } from '../model/addresses.js';
import { counted, formatCount, LIMITS } from '../schema/limits.js';
import { Problem, type Problems } from '../schema/problems.js';
import { didYouMean, quoted } from '../schema/wording.js';
import { childOf, filterKeys, isRawObject, type Path, type RawObject } from '../schema/raw.js';
import { placeEnds } from './end-addresses.js';
import { LayoutEnd, LayoutRouter, Layout, type LayoutLink, type Layer } from './layout.js';
import { sizeOf } from './pools.js';
import { UNALLOTTED } from './subnets.js';

/** A link or a LAN, in one shape. */
interface Segment {
  medium: 'pair' | 'lan';
  path: Path;
  endsPath: Path;
  ends: RawEnd[];
  raw: RawObject & Pick<RawLink, 'name' | 'subnet'>;
}

const nameOf = (end: RawEnd): string => (typeof end === 'string' ? end : end.router).normalize();
const isByEnd = (key: string, value: unknown): boolean =>
  LINK_KEYS.has(key) && key !== 'ospf' && isRawObject(value);

function segmentsOf({ links = [], lans = [] }: ExplicitTopology): Segment[] {
  const pairs = links.map((link, index): Segment => {
    const path = ['topology', 'links', index];
    return Array.isArray(link)
      ? { medium: 'pair', path, endsPath: path, ends: link, raw: {} }
      : { medium: 'pair', path, endsPath: [...path, 'ends'], ends: link.ends, raw: link };
  });
  const shared = lans.map((lan, index): Segment => {
    const path = ['topology', 'lans', index];
    return { medium: 'lan', path, endsPath: [...path, 'routers'], ends: lan.routers, raw: lan };
  });
  return [...pairs, ...shared];
}

function addRouters(layout: Layout, topology: ExplicitTopology, defaults: Layer, problems: Problems): void {
  topology.routers.forEach((entry, index) => {
    const path = ['topology', 'routers', index];
    const {
      name: given,
      position,
      ...settings
    } = typeof entry === 'string' ? { name: entry, position: undefined } : entry;
    const name = given.normalize();
    if (layout.routersByName.has(name)) {
      return problems.error(path, `two routers are named ${quoted(name)}. Rename one.`);
    }
    const router = new LayoutRouter(layout.routers.length, name, position ?? null, [
      defaults,
      { path, settings },
    ]);
    layout.routers.push(router);
    layout.routersByName.set(name, router);
  });
}

function layersOf({ path, endsPath, ends, raw }: Segment, index: number): Layer[] {
  const end = ends[index];
  const settings: RawObject = {};
  for (const [key, value] of Object.entries(raw)) {
    const own = isByEnd(key, value) ? childOf(value, typeof end === 'string' ? end : end.router) : value;
    if (LINK_KEYS.has(key) && own !== undefined) settings[key] = own;
  }
  if (typeof end === 'string') return [{ path, settings }];
  return [
    { path, settings },
    { path: [...endsPath, index], settings: filterKeys(end, (key) => key !== 'router') },
  ];
}

function routersOf(layout: Layout, segment: Segment, problems: Problems): LayoutRouter[] | null {
  const names = segment.ends.map(nameOf);
  const present = new Set<string>();
  const routers = names.map((name, index) =>
    problems.attempt(() => {
      const path = [...segment.endsPath, index];
      if (present.has(name))
        throw new Problem(
          path,
          `${quoted(name)} is on this link twice. A router cannot be its own neighbour.`,
        );
      present.add(name);
      return layout.routerNamed(name, path);
    }),
  );
  for (const [key, value] of Object.entries(segment.raw).filter((entry) => isByEnd(...entry))) {
    for (const name of Object.keys(value as RawObject).filter((each) => !present.has(each.normalize()))) {
      const message = `${quoted(name)} is not on this link.${didYouMean(name, names)}`;
      problems.error([...segment.path, key, name], message, true);
    }
  }
  return routers.every((router) => router !== undefined) ? routers : null;
}

/** Names links and LANs. The scenario's own names are taken first, and default names avoid them. */
function nameSegments(segments: Segment[], problems: Problems): string[] {
  const taken = new Set<string>();
  const given = segments.map(({ path, raw }) => {
    const name = raw.name?.normalize();
    if (name === undefined) return null;
    if (taken.has(name))
      problems.error([...path, 'name'], `two links or LANs are named ${quoted(name)}. Rename one.`);
    taken.add(name);
    return name;
  });
  const uses = new Map<string, number>();
  return segments.map(({ medium, ends, path }, index) => {
    const stem = medium === 'pair' ? ends.map(nameOf).join('-') : `lan${Number(path.at(-1)) + 1}`;
    let name = given[index];
    while (name === null) {
      const use = (uses.get(stem) ?? 0) + 1;
      uses.set(stem, use);
      const candidate = use === 1 ? stem : `${stem}#${use}`;
      if (!taken.has(candidate)) name = candidate;
    }
    taken.add(name);
    return name;
  });
}

function checkSubnets(layout: Layout, segments: Segment[], problems: Problems): (Prefix | null)[] {
  const subnets = segments.map(({ raw }) => (raw.subnet ? prefix.read(raw.subnet) : null));
  const given = subnets.flatMap((subnet, index) => (subnet ? [{ ...subnet, segment: segments[index] }] : []));
  // Subnets may overlap, as a misconfiguration, but not on one router.
  const lastOn = new Map<string, Prefix>();
  for (const { segment, ...subnet } of given.sort((a, b) => a.address - b.address || a.length - b.length)) {
    const [path, text] = [[...segment.path, 'subnet'], formatPrefix(subnet)];
    const room = subnet.length === 31 ? 2 : sizeOf(subnet.length) - 2;
    const overlaps = (name: string): boolean => {
      const last = lastOn.get(name);
      return last !== undefined && contains(last, subnet.address);
    };
    const shared = segment.ends.map(nameOf).find(overlaps);
    if (subnet.length < 12 || !isUnicast(subnet.address)) {
      problems.error(
        path,
        `${text} cannot be a subnet. Take unicast addresses, with a length from 12 to 31.`,
      );
    } else if (room < segment.ends.length) {
      problems.error(
        path,
        `${text} has no room for ${counted(segment.ends.length, 'router')}. Shorten its length.`,
      );
    } else if (shared !== undefined) {
      const other = formatPrefix(lastOn.get(shared) as Prefix);
      problems.error(path, `${text} overlaps ${other}, the subnet of another link of ${quoted(shared)}.`);
    } else for (const end of segment.ends) lastOn.set(nameOf(end), subnet);
    layout.pools.reserve({ ...subnet, count: 1 });
  }
  return subnets;
}

export function buildLayout(
  topology: ExplicitTopology,
  defaults: { router: RawObject; link: RawObject },
  problems: Problems,
): Layout {
  const layout = new Layout();
  addRouters(layout, topology, { path: ['defaults', 'router'], settings: defaults.router }, problems);
  const segments = segmentsOf(topology);
  const endCount = segments.reduce((sum, { ends }) => sum + ends.length, 0);
  if (endCount > LIMITS.linkEnds) {
    throw new Problem(
      ['topology'],
      `it has ${formatCount(endCount)} link ends, and the limit is ${formatCount(LIMITS.linkEnds)}.`,
    );
  }
  const names = nameSegments(segments, problems);
  const subnets = checkSubnets(layout, segments, problems);
  const linkDefaults = { path: ['defaults', 'link'], settings: defaults.link };
  segments.forEach((segment, index) => {
    const routers = problems.full ? null : routersOf(layout, segment, problems);
    const { medium, path } = segment;
    const subnet = subnets[index] ?? UNALLOTTED;
    const link: LayoutLink = {
      index: layout.links.length,
      name: names[index],
      path,
      medium,
      subnet,
      ends: [],
    };
    if (!routers) return;
    routers.forEach((router, end) => new LayoutEnd(link, router, [linkDefaults, ...layersOf(segment, end)]));
    placeEnds(link, problems);
    layout.links.push(link);
    layout.linksByName.set(link.name, link);
  });
  return layout;
}
