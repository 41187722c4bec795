import {
  contains,
  formatAddress,
  formatPrefix,
  lengthOf,
  networkOf,
  parseAddress,
} from '../../../router-image/ospf/address.js';
import type { Prefix } from '../../../router-image/ospf/address.js';
import { BACKBONE } from '../../../router-image/ospf/config.js';
import type { AreaType } from '../../../router-image/ospf/config.js';
import { LINK, ROUTER_FLAG } from '../../../router-image/ospf/wire/lsa-body.js';
import type { NetworkBody, RouterBody, RouterLink } from '../../../router-image/ospf/wire/lsa-body.js';
import {
  NETWORK_LSA,
  NSSA_LSA,
  OPTION,
  ROUTER_LSA,
  SUMMARY_LSA,
} from '../../../router-image/ospf/wire/lsa.js';
import type { Aggregator } from './aggregator.js';
import type { SeenEnd, SeenTopology } from './analysis.js';
import { prefixOf } from './changes.js';
import { electionIn } from './lan-roles.js';
import { leftOutOf } from './left-out.js';
import type { RouterLsa, RouterLsas } from './router-lsas.js';
import { externalsByRouter } from './seen-externals.js';

const endOf = (forwarding: ReadonlySet<string>, router: number, link?: RouterLink): SeenEnd => ({
  router: formatAddress(router),
  cost: link?.metric ?? null,
  ...(link && forwarding.has(formatAddress(link.data)) && { address: formatAddress(link.data) }),
});

/** The subnet of a point-to-point link is a stub that holds the router's own address on it. */
function subnetWith(
  forwarding: ReadonlySet<string>,
  { links }: RouterLsa,
  own: RouterLink,
): string | undefined {
  if (forwarding.size === 0) return undefined;
  const subnet = links
    .filter(({ type }) => type === LINK.stub)
    .map(({ id, data }) => ({ address: networkOf(id, lengthOf(data)), length: lengthOf(data) }))
    .find((stub) => stub.length < 32 && contains(stub, own.data));
  const holds = subnet && [...forwarding].some((address) => contains(subnet, parseAddress(address) ?? 0));
  return holds ? formatPrefix(subnet) : undefined;
}

const linksTo = ({ links }: RouterLsa, type: number, id: number): RouterLink[] =>
  links.filter((link) => link.type === type && link.id === id).sort((a, b) => a.data - b.data);

/** A link counts if both ends name it (RFC 2328 §16.1), or if one end's LSA has not been seen. */
function pairs(
  routerLsas: RouterLsas,
  type: number,
  forwarding: ReadonlySet<string> = new Set(),
): { area: number; ids: number[]; ends: SeenEnd[]; subnet?: string }[] {
  return [...routerLsas.values()].flatMap((own) => {
    const { id, area } = own;
    const peers = new Set(
      own.links.filter((link) => link.type === type && link.id !== id).map((link) => link.id),
    );
    return [...peers].flatMap((peer) => {
      const other = routerLsas.get(`${area} ${peer}`);
      if (other && peer < id) return [];
      const back = other && linksTo(other, type, id);
      return linksTo(own, type, peer)
        .slice(0, back?.length)
        .map((link, index) => ({
          area,
          ids: [id, peer],
          ends: [endOf(forwarding, id, link), endOf(forwarding, peer, back?.[index])],
          subnet: subnetWith(forwarding, own, link),
        }));
    });
  });
}

function lansOf(
  { lsdb, nowMs, views }: Aggregator,
  routerLsas: RouterLsas,
  forwarding: ReadonlySet<string>,
): SeenTopology['lans'] {
  const elections = views.flatMap((view) => electionIn(view) ?? []);
  return lsdb.live(nowMs, NETWORK_LSA).flatMap((entry) => {
    const { mask, routers } = entry.body() as NetworkBody;
    const { scope, router } = entry.group;
    const ends = [...new Set(routers)].flatMap((id) => {
      const own = routerLsas.get(`${scope} ${id}`);
      const link = own && linksTo(own, LINK.transit, entry.id).at(0);
      return own && !link ? [] : [endOf(forwarding, id, link)];
    });
    if (ends.length < 2) return [];
    const subnet = prefixOf(entry.id, mask);
    const backup = elections.find((each) => each.subnet === subnet && each.designated === router.id)?.backup;
    const designated = formatAddress(router.id);
    return [
      { area: formatAddress(scope), subnet, designated, backup: backup ? formatAddress(backup) : null, ends },
    ];
  });
}

function areaTypeOf({ lsdb, nowMs, views }: Aggregator, { area, options }: RouterLsa): AreaType {
  if (area === BACKBONE || options & OPTION.external) return 'normal';
  const within = (type: number): number[] =>
    lsdb
      .live(nowMs, type)
      .filter(({ group }) => group.scope === area)
      .map(({ id }) => id);
  const hellos = views
    .filter((view) => view.area === area)
    .flatMap(({ helloSenders }) => [...helloSenders.values()]);
  const nssa =
    within(NSSA_LSA).length > 0 ||
    [options, ...hellos.map((each) => each.options)].some((each) => each & OPTION.nssa);
  const summaries = within(SUMMARY_LSA);
  if (summaries.length > 0 && summaries.every((id) => id === 0))
    return nssa ? 'totally-nssa' : 'totally-stubby';
  return nssa ? 'nssa' : 'stub';
}

/** Stubs other than the router's ID and the subnets of its own links. */
function ownPrefixes({ id, links }: RouterLsa): (Prefix & { cost: number })[] {
  const addresses = links.filter(({ type }) => type === LINK.pointToPoint).map(({ data }) => data);
  return links
    .filter(({ type }) => type === LINK.stub)
    .map(({ id, data, metric }) => ({
      address: networkOf(id, lengthOf(data)),
      length: lengthOf(data),
      cost: metric,
    }))
    .filter((stub) => !(stub.length === 32 && stub.address === id))
    .filter((stub) => !addresses.some((address) => contains(stub, address)));
}

/** The network as the live LSAs describe it at the end. */
export function topologyOf(aggregator: Aggregator): SeenTopology {
  const { lsdb, nowMs, addressBook } = aggregator;
  const routerLsas: RouterLsas = new Map();
  const byRouter = new Map<number, RouterLsa[]>();
  const entries = lsdb.live(nowMs, ROUTER_LSA).sort((a, b) => a.group.scope - b.group.scope || a.id - b.id);
  for (const entry of entries) {
    const { scope: area, router } = entry.group;
    const own = { ...(entry.body() as RouterBody), id: router.id, area, options: entry.options };
    routerLsas.set(`${area} ${router.id}`, own);
    byRouter.set(router.id, [...(byRouter.get(router.id) ?? []), own]);
  }
  const externals = externalsByRouter(lsdb, nowMs);
  const forwarding = new Set([...externals.values()].flat().flatMap((run) => run.forwardingAddress ?? []));
  const links = pairs(routerLsas, LINK.pointToPoint, forwarding);
  const lans = lansOf(aggregator, routerLsas, forwarding);
  const leftOut = leftOutOf(aggregator, routerLsas);
  const named = lsdb.live(nowMs, NETWORK_LSA).flatMap((entry) => (entry.body() as NetworkBody).routers);
  const ids = new Set([
    ...byRouter.keys(),
    ...links.flatMap((link) => link.ids),
    ...named,
    ...externals.keys(),
  ]);
  const firstIn = new Map([...routerLsas.values()].map((own) => [own.area, own]));
  const isTransit = (ids: number[], area: number): boolean =>
    ids.every((id) => (routerLsas.get(`${area} ${id}`)?.flags ?? 0) & ROUTER_FLAG.virtual);
  return {
    areas: [...firstIn.values()].map((own) => ({
      area: formatAddress(own.area),
      type: areaTypeOf(aggregator, own),
    })),
    routers: [...ids]
      .sort((a, b) => a - b)
      .map((id) => ({
        router: formatAddress(id),
        name: addressBook.nameOf(id),
        seen: byRouter.has(id),
        prefixes: (byRouter.get(id) ?? []).flatMap((own) =>
          ownPrefixes(own).map((stub) => ({
            prefix: formatPrefix(stub),
            area: formatAddress(own.area),
            cost: stub.cost,
          })),
        ),
        externals: externals.get(id) ?? [],
      })),
    links: links.map(({ area, ends, subnet }) => ({
      area: formatAddress(area),
      ends,
      ...(subnet && { subnet }),
    })),
    lans,
    virtualLinks: pairs(routerLsas, LINK.virtual).map(({ ids }) => {
      const transit = [...firstIn.keys()].find((area) => area !== BACKBONE && isTransit(ids, area));
      return {
        routers: ids.map(formatAddress),
        transitArea: transit === undefined ? null : formatAddress(transit),
      };
    }),
    ...(leftOut.length > 0 && { leftOut }),
  };
}
