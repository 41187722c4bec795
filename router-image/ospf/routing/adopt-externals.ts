/** Gives a router many type-5 LSAs at once. A prefix takes no memory of the router's until something about it changes. */

import type { Store } from '../database/store.js';
import type { RouteColumns } from '../host.js';
import { ExternalIndex, OFFER_WIDTH } from '../pool/external-index.js';
import type { LsaSet } from '../pool/lsa-set.js';
import { ROUTER_FLAG } from '../wire/lsa-body.js';
import { EXTERNAL_LSA } from '../wire/lsa.js';
import type { FirstGraph } from './asbr-table.js';
import { INTERNAL, type Destination } from './destination.js';
import type { AdoptedPrefixes } from './destinations.js';
import type { ExternalRoutes } from './external-routes.js';
import type { LinkTable } from './link-table.js';
import { Choice } from './path.js';
import type { TablesContext } from './tables.js';
import { NO_HOPS } from './tree.js';

const indexes = new WeakMap<LsaSet, Map<LinkTable, ExternalIndex>>();

function indexOf({ pool }: TablesContext, set: LsaSet, links: LinkTable): ExternalIndex {
  const byGraph = indexes.get(set) ?? new Map<LinkTable, ExternalIndex>();
  const index = byGraph.get(links) ?? new ExternalIndex(set, links.vertices, pool);
  indexes.set(set, byGraph.set(links, index));
  return index;
}

/** RFC 2328 §16.4, steps 4 to 6, where every path to an ASBR is in one area. */
function routesOf({ graph, links, tree }: FirstGraph, { prefixes, offers }: ExternalIndex): RouteColumns {
  const { hopSets, root } = graph;
  const costs = new Int32Array(prefixes.length).fill(-1);
  const type2Costs = new Int32Array(prefixes.length);
  const hops = new Int32Array(prefixes.length);
  for (let cell = 0; cell < offers.length; cell += OFFER_WIDTH) {
    const place = offers[cell];
    const vertex = offers[cell + 1];
    const serial = tree.hopsAt(vertex);
    if (serial === NO_HOPS || vertex === root.index || !(links.at(vertex).flags & ROUTER_FLAG.asbr)) continue;
    const type2Cost = offers[cell + 3] ? offers[cell + 2] : -1;
    const cost = tree.distances[vertex] + (type2Cost < 0 ? offers[cell + 2] : 0);
    const order = costs[place] < 0 ? -1 : type2Cost - type2Costs[place] || cost - costs[place];
    if (order > 0) continue;
    hops[place] =
      order < 0 ? serial : hopSets.union(hopSets.bySerial[hops[place]], hopSets.bySerial[serial]).serial;
    costs[place] = cost;
    type2Costs[place] = type2Cost;
  }
  return { prefixes, costs, type2Costs, hops, nextHops: hopSets.bySerial.map((set) => set.hops) };
}

export class AdoptedExternals implements AdoptedPrefixes {
  private readonly index: ExternalIndex;
  /** By place: whether the prefix has been given a `Destination`, which from then on has all that there is. */
  private readonly taken: Uint8Array;
  private readonly choice: Choice;

  /** `store` has just borrowed the set. The host is told of the routes, or the prefixes are marked. */
  constructor(
    private readonly context: TablesContext,
    private readonly store: Store,
    private readonly routes: ExternalRoutes,
    first: FirstGraph,
    set: LsaSet,
  ) {
    const { tables, host, nowMs } = context;
    const { destinations } = tables;
    const index = (this.index = indexOf(context, set, first.links));
    this.taken = new Uint8Array(index.prefixes.length);
    this.choice = new Choice(tables.hopSets);
    const columns = routesOf(first, index);
    const dependent = index.dependentPlaces.map((place) => index.prefixes[place]);
    for (const { address, length } of dependent) destinations.at(address, length);
    for (const destination of destinations.existing()) {
      const place = this.addSources(destination);
      if (place === undefined) continue;
      columns.costs[place] = -1;
      destinations.mark(destination, INTERNAL);
    }
    for (const cost of columns.costs) if (cost >= 0) tables.routeCount++;
    destinations.adopted = this;
    host.routeColumns?.(nowMs, columns);
  }

  has(key: number, length: number): boolean {
    const place = this.index.places.get(key, length);
    return place !== undefined && !this.taken[place];
  }

  fill(destination: Destination): void {
    if (this.addSources(destination) === undefined) return;
    this.routes.offerAll(this.choice.reset(), destination, destination.sources);
    destination.path ??= this.choice.result(null);
  }

  takeAll(): void {
    for (const place of this.index.prefixes.keys()) this.take(place);
  }

  /** Before the path to that ASBR is worked out again, while its routes still follow from the old one. */
  takeFrom(asbr: number): void {
    for (const place of this.index.placesByAsbr.get(asbr) ?? []) this.take(place);
  }

  private take(place: number): void {
    const { address, length } = this.index.prefixes[place];
    if (!this.taken[place]) this.context.tables.destinations.at(address, length);
  }

  /** Gives the prefix's place, unless the set does not have it or it has been taken before. */
  private addSources(destination: Destination): number | undefined {
    const place = this.index.places.get(destination.key, destination.length);
    if (place === undefined || this.taken[place]) return undefined;
    this.taken[place] = 1;
    for (const { id, advertisingRouter } of this.index.lsas[place]) {
      const lsa = this.store.lsas.get(EXTERNAL_LSA, id, advertisingRouter);
      if (lsa && advertisingRouter !== this.context.routerId) destination.add(lsa);
    }
    return place;
  }
}
