import { parseAddress } from '../../router-image/ospf/address.js';
import type { ExplicitTopology, RawEnd } from '../format/explicit-topology.js';
import { counted } from '../schema/limits.js';
import type { SeenEnd, SeenRouter, SeenTopology } from './analysis/analysis.js';
import { about } from './analysis/left-out.js';
import { Numbering, type Segment } from './numbering.js';
import { areaOf, BACKBONE_TEXT, ScenarioAreas } from './scenario-areas.js';
import { loopbackAmong, rawRouter, stubsOf, type Stub } from './scenario-routers.js';

const DEFAULT_COST = 10;
const PRIORITY = { designated: 3, backup: 2 };

type VirtualLink = SeenTopology['virtualLinks'][number];

const costAt = (ends: SeenEnd[], index: number): number =>
  Math.max(1, ends[index].cost ?? ends.find((end) => end.cost !== null)?.cost ?? DEFAULT_COST);

function linkAreasOf(segments: { area: string; ends: SeenEnd[] }[]): Map<string, Set<string>> {
  const areas = new Map<string, Set<string>>();
  for (const { area, ends } of segments) {
    for (const { router } of ends) areas.set(router, (areas.get(router) ?? new Set<string>()).add(area));
  }
  return areas;
}

/** A virtual link whose transit area was not seen becomes a plain link of the backbone, at the same costs. */
function splitVirtualLinks(seen: SeenTopology): {
  virtual: (VirtualLink & { transitArea: string })[];
  plain: SeenTopology['links'];
} {
  const areas = linkAreasOf([...seen.links, ...seen.lans]);
  const isWhole = (link: VirtualLink): link is VirtualLink & { transitArea: string } =>
    link.routers.every((router) => link.transitArea !== null && areas.get(router)?.has(link.transitArea));
  const plain = seen.virtualLinks
    .filter((link) => !isWhole(link))
    .map(({ routers, costs }) => ({
      area: BACKBONE_TEXT,
      ends: routers.map((router, index) => ({ router, cost: costs?.[index] ?? null })),
      unnumbered: true as const,
    }));
  // A scenario has one virtual link for each pair of routers and transit area.
  const whole = new Map(
    seen.virtualLinks
      .filter(isWhole)
      .map((link) => [[...link.routers.toSorted(), link.transitArea].join(), link]),
  );
  return { virtual: [...whole.values()], plain };
}

function stubsByRouter(
  seen: SeenTopology,
  routers: SeenRouter[],
  areas: ScenarioAreas,
  numbering: Numbering,
): Map<string, Stub[]> {
  const stubs = new Map(routers.map((each) => [each.router, stubsOf(each, areas)]));
  for (const segment of [...seen.links, ...seen.lans]) {
    const { area, ends, subnet } = segment;
    if (subnet === undefined || numbering.addressesOf(segment)) continue;
    ends.forEach(({ router }, index) =>
      stubs.get(router)?.push({ prefix: subnet, area, cost: costAt(ends, index) }),
    );
  }
  return stubs;
}

/** What LSAs do not say, such as timers and delays, is left to the scenario's defaults. */
export function rawTopology(seen: SeenTopology): { topology: ExplicitTopology; warnings: string[] } {
  const names = new Map(seen.routers.map(({ router, name }) => [router, name]));
  const nameOf = (router: string): string => names.get(router) ?? router;
  const { virtual, plain } = splitVirtualLinks(seen);
  const links = [...seen.links, ...plain];
  const linkAreas = linkAreasOf([...links, ...seen.lans]);
  const linked = seen.routers.filter(({ router }) => linkAreas.has(router));
  const areas = new ScenarioAreas(seen, linked);
  const numbering = new Numbering(seen);
  const stubs = stubsByRouter(seen, linked, areas, numbering);
  const owners = new Map(linked.map(({ router }) => [`${router}/32`, 1]));
  for (const { prefix } of linked.flatMap(({ prefixes }) => prefixes))
    owners.set(prefix, (owners.get(prefix) ?? 0) + 1);
  const loopbacks = new Map(
    linked.map((each) => [
      each,
      loopbackAmong(stubs.get(each.router) ?? [], each, (prefix) => owners.get(prefix) !== 1),
    ]),
  );
  const written = (segment: Segment, priorityOf?: (router: string) => number | undefined): RawEnd[] =>
    segment.ends.map(({ router }, index) => ({
      router: nameOf(router),
      ...(numbering.addressesOf(segment) && { address: numbering.addressesOf(segment)?.[index] }),
      cost: costAt(segment.ends, index),
      ...(priorityOf?.(router) && { priority: priorityOf(router) }),
    }));
  const subnetOf = (segment: Segment): { subnet?: string } =>
    numbering.addressesOf(segment) ? { subnet: segment.subnet } : {};
  // A virtual link's packets need an address to come from, so such a link is allotted a subnet.
  const carriesVirtual = ({ area, ends }: SeenTopology['links'][number]): boolean =>
    virtual.some(
      ({ routers, transitArea }) =>
        transitArea === area && ends.some(({ router }) => routers.includes(router)),
    );
  const lowestArea = ({ router }: SeenRouter): string =>
    [...(linkAreas.get(router) ?? [])].sort((a, b) => (parseAddress(a) ?? 0) - (parseAddress(b) ?? 0))[0];
  const topology: ExplicitTopology = {
    routers: linked.map((each) =>
      rawRouter(each, stubs.get(each.router) ?? [], loopbacks.get(each), lowestArea(each), areas),
    ),
    links: links.map((link) => ({
      ends: written(link),
      area: areaOf(link.area),
      ...subnetOf(link),
      ...(link.unnumbered && !carriesVirtual(link) && { unnumbered: true }),
    })),
    lans: seen.lans.map((lan) => ({
      routers: written(lan, (router) =>
        router === lan.designated ? PRIORITY.designated : router === lan.backup ? PRIORITY.backup : undefined,
      ),
      area: areaOf(lan.area),
      ...subnetOf(lan),
    })),
    areas: areas.entries,
    virtualLinks: virtual.map(({ routers, transitArea }) => ({
      ends: routers.map(nameOf),
      area: areaOf(transitArea),
    })),
  };
  const among = (routers: SeenRouter[], test: (router: SeenRouter) => boolean): string[] =>
    routers.filter(test).map(({ name }) => name);
  const between = ({ ends }: Segment): string => ends.map(({ router }) => nameOf(router)).join(' to ');
  const costless = [...links, ...seen.lans].flatMap(({ ends }) =>
    ends.filter(({ cost }) => cost === 0).map(({ router }) => nameOf(router)),
  );
  const advertised = [...stubs.values()].flat().map(({ prefix }) => prefix);
  const warnings = [
    ...about(
      'These routers have no link in the areas that were seen, and are left out with their routes',
      among(seen.routers, ({ router }) => !linkAreas.has(router)),
    ),
    ...about(
      "No router-LSA was seen from these, so their other links are missing and their costs are their neighbours'",
      among(linked, (each) => !each.seen),
    ),
    ...about(
      'These advertise no /32 of their own, and get one as a loopback',
      among(linked, (each) => each.idStub === null && !loopbacks.get(each)),
    ),
    ...about(
      'These have the largest cost on all their links, and are "drained". Only a link with a subnet shows its true cost',
      among(linked, (each) => each.drained === true),
    ),
    ...about('These have a link of cost 0, which becomes 1', costless),
    ...about(
      'These links have addresses but advertise no subnet of their own, and become unnumbered, or beside a virtual link get a new subnet',
      seen.links
        .filter(({ unnumbered, ends }) => unnumbered && ends.some(({ address }) => address))
        .map(between),
    ),
    ...about(
      `The transit area of ${counted(plain.length, 'virtual link')} was not seen, so a plain link stands in for each`,
      plain.map(between),
    ),
    ...numbering.warnings([...advertised, ...linked.map(({ router }) => `${router}/32`)]),
    ...areas.warnings(),
    ...(seen.leftOut ?? []),
  ];
  return { topology, warnings };
}
