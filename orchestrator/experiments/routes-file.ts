import { formatAddress, formatPrefix } from '../../router-image/ospf/address.js';
import { prefixKey, prefixOfKey } from '../metrics/expected/route.js';
import type { Observer } from '../metrics/observer.js';
import type { HeldRoute } from '../metrics/route-tables.js';

export interface RouteEntry {
  /** Null for a peer, unless it has listed its routes: that is asked only of a network that has converged. */
  cost: number | null;
  /** Empty for what is attached or the router's own, and for a discard route. */
  via: string[];
  /** For an active area range of a border router's. */
  discard?: true;
  /** For externals. */
  type?: string;
  type2Cost?: number;
  /** Where several links lead to one neighbour. */
  links?: string[];
}

/** The table that a router holds, by prefix, in order of address. */
export function routesOf(
  { truth, tables, listingCheck }: Observer,
  router: number,
): Record<string, RouteEntry> {
  const entryOf = ({ type, cost, type2Cost, hops }: HeldRoute): RouteEntry => {
    const gateways = hops.hops.filter(({ address }) => address !== 0);
    const names = gateways.map((hop) => {
      const next = truth.routerBehind(router, hop.interface, hop.address);
      return next < 0 ? formatAddress(hop.address) : truth.nameOf(next);
    });
    const via = [...new Set(names)].sort();
    const links = gateways.map((hop) => truth.plan.links[truth.linksOf[router][hop.interface]].name);
    return {
      cost: type === null ? null : cost,
      via,
      ...(hops === truth.hopSets.discard && { discard: true }),
      ...(type?.startsWith('external') && { type }),
      ...(type === 'external-2' && { type2Cost }),
      ...(via.length < names.length && { links }),
    };
  };
  const rows: [number, RouteEntry][] = [];
  const listed = listingCheck.costs.get(router);
  tables.forEach(router, (address, length, route) => {
    const key = prefixKey(address, length);
    rows.push([key, entryOf(listed ? { ...route, ...listed.get(key) } : route)]);
  });
  rows.sort(([a], [b]) => a - b);
  return Object.fromEntries(rows.map(([key, entry]) => [formatPrefix(prefixOfKey(key)), entry]));
}

/** routes.json, a router at a time and a route to a line. */
export function* routesFile(observer: Observer): Iterable<string> {
  yield '{';
  for (const [router, { name }] of observer.truth.plan.routers.entries()) {
    const lines = Object.entries(routesOf(observer, router)).map(
      ([prefix, entry]) => `\n    "${prefix}": ${JSON.stringify(entry)}`,
    );
    yield `${router > 0 ? ',' : ''}\n  ${JSON.stringify(name)}: {${lines.join(',')}\n  }`;
  }
  yield '\n}\n';
}
