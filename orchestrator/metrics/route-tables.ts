import { isDiscard, type RouteColumns } from '../../router-image/ospf/host.js';
import { networkOf } from '../../router-image/ospf/address.js';
import type { ObservedRoute } from '../../router-image/telemetry/observation.js';
import type { AreaPrefixes, IntraAreaRoutes } from './expected/intra-area-routes.js';
import { RouteWays, type HeldRoute } from './held-route.js';
import type { HopSet, HopSets } from './hop-sets.js';
import { PageStore } from './page-store.js';

export type { HeldRoute };

export type HeldRouteVisitor = (address: number, length: number, route: HeldRoute) => void;

export interface TableWatcher {
  routeChanged(router: number, address: number, length: number): void;
  /** Any of its routes may have changed. */
  tableReplaced(router: number): void;
}

const PAGE_BITS = 7;
const PAGE_MASK = (1 << PAGE_BITS) - 1;
const BLANK_PAGE = new Array<number>(1 << PAGE_BITS).fill(0);
/** The cells of a route: the number of its next hops, type and type-2 cost together, or 0 for no route; and its cost. */
const WIDTH = 2;
const NO_PAGE = -1;

/** Every router's table, at eight bytes a route. */
export class RouteTables {
  /** By router. */
  readonly sizes: Int32Array;
  readonly changedAtMs: Float64Array;
  readonly revisions: Float64Array;
  watcher: TableWatcher | null = null;
  private readonly placesByLength = Array.from({ length: 33 }, () => new Map<number, number>());
  /** Those in use, longest first. */
  private lengths: number[] = [];
  private readonly addresses: number[] = [];
  private readonly prefixLengths: number[] = [];
  /** By router: how many prefixes it was the first to hold. */
  private readonly introduced: Int32Array;
  /** By router, and last for all of them: the next free place in its open page. */
  private readonly nextPlaces: Int32Array;
  private readonly store = new PageStore(WIDTH << PAGE_BITS);
  /** By router, and then by place: the page in the store. */
  private readonly pages: number[][];
  private readonly ways = new RouteWays();
  /** The places of an area's prefixes, by their numbers there, and how many prefixes had places then. */
  private readonly placesOf = new WeakMap<AreaPrefixes, { places: Int32Array; prefixes: number }>();
  private prefixes = 0;
  private readonly placesOfColumns = new WeakMap<RouteColumns['prefixes'], Int32Array>();

  constructor(
    routers: number,
    private readonly hopSets: HopSets,
  ) {
    this.sizes = new Int32Array(routers);
    this.changedAtMs = new Float64Array(routers);
    this.revisions = new Float64Array(routers);
    this.introduced = new Int32Array(routers);
    this.nextPlaces = new Int32Array(routers + 1);
    this.pages = Array.from({ length: routers }, () => []);
  }

  intern(route: ObservedRoute): HeldRoute {
    const { type, cost, type2Cost, nextHops } = route;
    const hops = isDiscard(route) ? this.hopSets.discard : this.hopSets.of(nextHops);
    return { type, cost: cost ?? 0, type2Cost: type2Cost ?? 0, hops };
  }

  /** Says whether that was a change. */
  set(atMs: number, router: number, address: number, length: number, route: HeldRoute | null): boolean {
    const place = this.placeOf(router, address, length);
    if (!this.write(router, place, route ? this.ways.numberOf(route) : 0, route ? route.cost : 0))
      return false;
    this.changed(atMs, router);
    this.watcher?.routeChanged(router, address, length);
    return true;
  }

  setColumns(
    atMs: number,
    router: number,
    { prefixes, costs, type2Costs, hops, nextHops }: RouteColumns,
  ): void {
    const places =
      this.placesOfColumns.get(prefixes) ??
      Int32Array.from(prefixes, ({ address, length }) => this.placeOf(router, address, length));
    this.placesOfColumns.set(prefixes, places);
    // By next hops: the last way that had them, and its type-2 cost.
    const ways = new Int32Array(nextHops.length);
    const wayCosts = new Int32Array(nextHops.length);
    for (let prefix = 0; prefix < costs.length; prefix++) {
      if (costs[prefix] < 0) continue;
      const serial = hops[prefix];
      const type2Cost = type2Costs ? type2Costs[prefix] : 0;
      if (ways[serial] === 0 || wayCosts[serial] !== type2Cost) {
        wayCosts[serial] = type2Cost;
        ways[serial] = this.ways.numberOf({
          type: !type2Costs ? 'intra-area' : type2Cost < 0 ? 'external-1' : 'external-2',
          type2Cost: Math.max(type2Cost, 0),
          hops: this.hopSets.of(nextHops[serial]),
        });
      }
      this.write(router, places[prefix], ways[serial], costs[prefix]);
    }
    this.changed(atMs, router);
    this.watcher?.tableReplaced(router);
  }

  wipe(router: number): void {
    for (const page of this.pages[router]) if (page !== NO_PAGE) this.store.free(page);
    this.pages[router] = [];
    this.sizes[router] = 0;
    this.revisions[router]++;
    this.watcher?.tableReplaced(router);
  }

  get(router: number, address: number, length: number): HeldRoute | null {
    const place = this.placesByLength[length].get(address | 0);
    return place === undefined ? null : this.at(router, place);
  }

  /** The next hops of the longest match. */
  lookup(router: number, address: number): HopSet {
    for (const length of this.lengths) {
      const way = this.cellAt(
        router,
        this.placesByLength[length].get(networkOf(address, length) | 0) ?? -1,
        0,
      );
      if (way !== 0) return this.ways.of(way).hops;
    }
    return this.hopSets.empty;
  }

  /** `lookup` at every router, as the IDs of the next hops. */
  lookupEverywhere(address: number, hopIds: Int32Array): void {
    const places = this.placesAround(address, 32);
    for (let router = 0; router < hopIds.length; router++) {
      const place = this.firstHeld(router, places);
      hopIds[router] = (place < 0 ? this.hopSets.empty : this.hopsAt(router, place)).id;
    }
  }

  /** Those of the prefixes that hold this one, itself included, and that any router has held so far. Longest first. */
  placesAround(address: number, length: number): number[] {
    const places: number[] = [];
    for (const each of this.lengths) {
      const place = each <= length ? this.placesByLength[each].get(networkOf(address, each) | 0) : undefined;
      if (place !== undefined) places.push(place);
    }
    return places;
  }

  /** The first of the places at which the router has a route, or -1. */
  firstHeld(router: number, places: readonly number[]): number {
    for (const place of places) if (this.cellAt(router, place, 0) !== 0) return place;
    return -1;
  }

  /** Of a route that the router has. */
  hopsAt(router: number, place: number): HopSet {
    return this.ways.of(this.cellAt(router, place, 0)).hops;
  }

  lengthAt(place: number): number {
    return this.prefixLengths[place];
  }

  /** How many routes there are, if the router holds every one exactly; otherwise -1. */
  countIfAllHeld(router: number, { prefixes, costs, hopIds }: IntraAreaRoutes): number {
    const places = this.placesIn(prefixes);
    let count = 0;
    for (let prefix = 0; prefix < costs.length; prefix++) {
      if (costs[prefix] === Infinity) continue;
      const way = this.cellAt(router, places[prefix], 0);
      if (
        way !== this.ways.intraArea(hopIds[prefix]) ||
        this.cellAt(router, places[prefix], 1) !== costs[prefix]
      )
        return -1;
      count++;
    }
    return count;
  }

  forEach(router: number, visit: HeldRouteVisitor): void {
    this.pages[router].forEach((stored, page) => {
      if (stored === NO_PAGE) return;
      for (let place = page << PAGE_BITS; place >> PAGE_BITS === page; place++) {
        const route = this.at(router, place);
        if (route) visit(this.addresses[place], this.prefixLengths[place], route);
      }
    });
  }

  private placeOf(router: number, address: number, length: number): number {
    return this.placesByLength[length].get(address | 0) ?? this.addPrefix(router, address, length);
  }

  /** Says whether that was a change. */
  private write(router: number, place: number, way: number, cost: number): boolean {
    const page = this.pageFor(router, place);
    const cells = this.store.slabOf(page);
    const cell = this.store.startOf(page) + WIDTH * (place & PAGE_MASK);
    if (cells[cell] === way && cells[cell + 1] === cost) return false;
    this.sizes[router] += Number(way !== 0) - Number(cells[cell] !== 0);
    cells[cell] = way;
    cells[cell + 1] = cost;
    return true;
  }

  private changed(atMs: number, router: number): void {
    this.changedAtMs[router] = atMs;
    this.revisions[router]++;
  }

  private at(router: number, place: number): HeldRoute | null {
    const way = this.cellAt(router, place, 0);
    if (way === 0) return null;
    const { type, type2Cost, hops } = this.ways.of(way);
    return { type, cost: this.cellAt(router, place, 1), type2Cost, hops };
  }

  /** 0 where there is no such place or page. */
  private cellAt(router: number, place: number, cell: number): number {
    const pages = this.pages[router];
    const page = place >= 0 && place >> PAGE_BITS < pages.length ? pages[place >> PAGE_BITS] : NO_PAGE;
    return page === NO_PAGE
      ? 0
      : this.store.slabOf(page)[this.store.startOf(page) + WIDTH * (place & PAGE_MASK) + cell];
  }

  private pageFor(router: number, place: number): number {
    const pages = this.pages[router];
    while (pages.length <= place >> PAGE_BITS) pages.push(NO_PAGE);
    if (pages[place >> PAGE_BITS] === NO_PAGE) pages[place >> PAGE_BITS] = this.store.allot();
    return pages[place >> PAGE_BITS];
  }

  /** -1 for a prefix that no router has held. */
  private placesIn(area: AreaPrefixes): Int32Array {
    const known = this.placesOf.get(area);
    if (known?.prefixes === this.prefixes) return known.places;
    const places = Int32Array.from(
      area.addresses,
      (address, prefix) => this.placesByLength[area.lengths[prefix]].get(address | 0) ?? -1,
    );
    this.placesOf.set(area, { places, prefixes: this.prefixes });
    return places;
  }

  /** A router that brings many prefixes gets pages to itself, which routers in other areas may never need. */
  private addPrefix(router: number, address: number, length: number): number {
    const places = this.placesByLength[length];
    if (places.size === 0) this.lengths = [...this.lengths, length].sort((a, b) => b - a);
    const owner = this.introduced[router]++ > PAGE_MASK ? router : this.introduced.length;
    if ((this.nextPlaces[owner] & PAGE_MASK) === 0) {
      this.nextPlaces[owner] = this.addresses.length;
      for (const column of [this.addresses, this.prefixLengths]) column.push(...BLANK_PAGE);
    }
    const place = this.nextPlaces[owner]++;
    this.prefixes++;
    places.set(address | 0, place);
    this.addresses[place] = address;
    this.prefixLengths[place] = length;
    return place;
  }
}
