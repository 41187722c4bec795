import { networkOf } from '../../router-image/ospf/address.js';
import { PATH_TYPES, isDiscard } from '../../router-image/ospf/host.js';
import type { PathType } from '../../router-image/ospf/host.js';
import type { ObservedRoute } from '../../router-image/telemetry/observation.js';
import type { HopSet, HopSets } from './hop-sets.js';

/** A kernel's route has next hops alone. */
export interface HeldRoute {
  readonly type: PathType | null;
  readonly cost: number;
  readonly type2Cost: number;
  readonly hops: HopSet;
}

export type HeldRouteVisitor = (address: number, length: number, route: HeldRoute) => void;

const PAGE_BITS = 7;
const PAGE_MASK = (1 << PAGE_BITS) - 1;
const BLANK_PAGE = new Array<number>(1 << PAGE_BITS).fill(0);
/** The cells of a route: its next hops and type in one, or 0 for none; its cost; its type-2 cost. */
const WIDTH = 3;
const TYPES: readonly (PathType | null)[] = [null, ...PATH_TYPES];
const tagOf = ({ hops, type }: HeldRoute): number => 8 * hops.id + TYPES.indexOf(type) + 1;

/** Every router's table, at twelve bytes a route. */
export class RouteTables {
  /** By router. */
  readonly sizes: Int32Array;
  readonly changedAtMs: Float64Array;
  readonly revisions: Float64Array;
  private readonly placesByLength = Array.from({ length: 33 }, () => new Map<number, number>());
  /** Those in use, longest first. */
  private lengths: number[] = [];
  private readonly addresses: number[] = [];
  private readonly prefixLengths: number[] = [];
  /** By router: how many prefixes it was the first to hold. */
  private readonly introduced: Int32Array;
  /** By router, and last for all of them: the next free place in its open page. */
  private readonly nextPlaces: Int32Array;
  private readonly pages: (Int32Array | undefined)[][];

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
    const place = this.placesByLength[length].get(address | 0) ?? this.addPrefix(router, address, length);
    const page = (this.pages[router][place >> PAGE_BITS] ??= new Int32Array(WIDTH << PAGE_BITS));
    const cell = WIDTH * (place & PAGE_MASK);
    if (route ? isAt(page, cell, route) : page[cell] === 0) return false;
    this.sizes[router] += Number(route !== null) - Number(page[cell] !== 0);
    page[cell] = route ? tagOf(route) : 0;
    page[cell + 1] = route?.cost ?? 0;
    page[cell + 2] = route?.type2Cost ?? 0;
    this.changedAtMs[router] = atMs;
    this.revisions[router]++;
    return true;
  }

  wipe(router: number): void {
    this.pages[router] = [];
    this.sizes[router] = 0;
    this.revisions[router]++;
  }

  get(router: number, address: number, length: number): HeldRoute | null {
    const place = this.placesByLength[length].get(address | 0);
    return place === undefined ? null : this.at(router, place);
  }

  /** The next hops of the longest match. */
  lookup(router: number, address: number): HopSet {
    for (const length of this.lengths) {
      const route = this.get(router, networkOf(address, length), length);
      if (route) return route.hops;
    }
    return this.hopSets.empty;
  }

  forEach(router: number, visit: HeldRouteVisitor): void {
    this.pages[router].forEach((_, page) => {
      for (let place = page << PAGE_BITS; place >> PAGE_BITS === page; place++) {
        const route = this.at(router, place);
        if (route) visit(this.addresses[place], this.prefixLengths[place], route);
      }
    });
  }

  private at(router: number, place: number): HeldRoute | null {
    const page = this.pages[router][place >> PAGE_BITS];
    const cell = WIDTH * (place & PAGE_MASK);
    if (!page || page[cell] === 0) return null;
    const hops = this.hopSets.byId(page[cell] >> 3);
    return { type: TYPES[(page[cell] & 7) - 1], cost: page[cell + 1], type2Cost: page[cell + 2], hops };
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
    places.set(address | 0, place);
    this.addresses[place] = address;
    this.prefixLengths[place] = length;
    return place;
  }
}

function isAt(page: Int32Array, cell: number, route: HeldRoute): boolean {
  return page[cell] === tagOf(route) && page[cell + 1] === route.cost && page[cell + 2] === route.type2Cost;
}
