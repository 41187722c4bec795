import { formatPrefix, parseAddress } from '../../router-image/ospf/address.js';
import { faultsIn } from '../schema/check.js';
import type { ExplicitTopology, RawEnd, RawRouter } from '../format/explicit-topology.js';
import { routerId } from '../format/router-settings.js';
import { counted } from '../schema/limits.js';
import { listed } from '../schema/wording.js';
import type { SeenEnd, SeenRouter, SeenTopology } from './analysis/analysis.js';
import { ForwardingAddresses } from './forwarding.js';

const DEFAULT_COST = 10;
const PRIORITY = { designated: 3, backup: 2 };

/** Small numbers are written as people write them. */
function areaOf(text: string): number | string {
  const id = parseAddress(text);
  return id !== null && id < 0x10000 ? id : text;
}

function rawRouter(
  { router, name, prefixes, externals }: SeenRouter,
  areas: Set<string>,
  forwarding: ForwardingAddresses,
): RawRouter {
  const stubs = prefixes.filter(({ area }) => areas.has(area));
  return {
    name,
    ...(faultsIn(routerId, router).length === 0 && { routerId: router }),
    ...(stubs.length > 0 && { prefixes: stubs.map((stub) => ({ ...stub, area: areaOf(stub.area) })) }),
    ...(externals.length > 0 && {
      externals: externals.map((run) =>
        run.forwardingAddress === undefined
          ? run
          : { ...run, forwardingAddress: forwarding.addressFor(run.forwardingAddress) },
      ),
    }),
  };
}

/** What LSAs do not say (addresses of links, timers, delays, ranges) is left to the scenario's defaults. */
export function rawTopology(seen: SeenTopology): { topology: ExplicitTopology; warnings: string[] } {
  const names = new Map(seen.routers.map(({ router, name }) => [router, name]));
  const nameOf = (router: string): string => names.get(router) ?? router;
  const areasOf = new Map<string, Set<string>>();
  for (const { area, ends } of [...seen.links, ...seen.lans]) {
    for (const { router } of ends) areasOf.set(router, (areasOf.get(router) ?? new Set<string>()).add(area));
  }
  const writtenEnds = (ends: SeenEnd[], priorityOf?: (router: string) => number | undefined): RawEnd[] =>
    ends.map(({ router, cost }) => ({
      router: nameOf(router),
      cost: Math.max(1, cost ?? ends.find((end) => end.cost !== null)?.cost ?? DEFAULT_COST),
      ...(priorityOf?.(router) && { priority: priorityOf(router) }),
    }));
  const linked = seen.routers.filter(({ router }) => areasOf.has(router));
  const virtual = seen.virtualLinks.flatMap(({ routers, transitArea }) =>
    transitArea !== null && routers.every((router) => areasOf.get(router)?.has(transitArea))
      ? [{ ends: routers.map(nameOf), area: areaOf(transitArea) }]
      : [],
  );
  const forwarding = new ForwardingAddresses(seen);
  const subnetOf = (segment: { ends: SeenEnd[] }): { subnet?: string } => {
    const kept = forwarding.keptSubnets.get(segment);
    return kept ? { subnet: formatPrefix(kept) } : {};
  };
  const topology: ExplicitTopology = {
    routers: linked.map((each) => rawRouter(each, areasOf.get(each.router) ?? new Set(), forwarding)),
    links: seen.links.map((link) => ({
      ends: writtenEnds(link.ends),
      area: areaOf(link.area),
      ...subnetOf(link),
    })),
    lans: seen.lans.map((lan) => ({
      routers: writtenEnds(lan.ends, (router) =>
        router === lan.designated ? PRIORITY.designated : router === lan.backup ? PRIORITY.backup : undefined,
      ),
      area: areaOf(lan.area),
      ...subnetOf(lan),
    })),
    areas: seen.areas
      .filter(({ type }) => type !== 'normal')
      .map(({ area, type }) => ({ id: areaOf(area), type })),
    virtualLinks: virtual,
  };
  const about = (routers: SeenRouter[], what: string): string[] =>
    routers.length > 0 ? [`${what}: ${listed(routers.map(({ name }) => name))}.`] : [];
  const costless = new Set(
    [...seen.links, ...seen.lans].flatMap(({ ends }) =>
      ends.filter(({ cost }) => cost === 0).map(({ router }) => router),
    ),
  );
  const lost = seen.virtualLinks.length - virtual.length;
  const warnings = [
    ...about(
      seen.routers.filter(({ router }) => !areasOf.has(router)),
      'These routers have no link in the areas that were watched, and are left out with their routes',
    ),
    ...about(
      linked.filter((each) => !each.seen),
      "No router-LSA was seen from these, so their other links are missing and their costs are their neighbours'",
    ),
    ...about(
      linked.filter(({ router }) => faultsIn(routerId, router).length > 0),
      'These have an ID that cannot be an address, and get another',
    ),
    ...about(
      linked.filter(({ router, prefixes }) => prefixes.some(({ area }) => !areasOf.get(router)?.has(area))),
      'These have prefixes in an area where they have no link, which are left out',
    ),
    ...about(
      linked.filter(({ router }) => costless.has(router)),
      'These have a link of cost 0, which becomes 1',
    ),
    ...forwarding.warnings(),
    ...(seen.leftOut ?? []),
    ...(lost > 0
      ? [`The transit area of ${counted(lost, 'virtual link')} was not seen. Add it by hand.`]
      : []),
  ];
  return { topology, warnings };
}
