import { BACKBONE } from '../config.js';
import type { Area } from '../database/store.js';
import { PATH_TYPES } from '../host.js';
import type { Route } from '../host.js';
import type { HopSet, HopSets } from './hop-sets.js';

/** In order of preference. Each indexes PATH_TYPES. */
export const INTRA_AREA = 0;
export const INTER_AREA = 1;
export const EXTERNAL_1 = 2;
export const EXTERNAL_2 = 3;
const NOTHING = 4;
const RECENT_BITS = 8;

export const NO_AREAS: readonly Area[] = [];

export interface Path {
  readonly rank: number;
  readonly cost: number;
  readonly type2Cost: number;
  readonly hops: HopSet;
  /** More than one where intra-area paths tie; none for an external path or a discard entry. */
  readonly areas: readonly Area[];
  /** What the host is told. */
  readonly route: Route;
}

/** RFC 2328 §16.4.1. */
export function isPreferred({ rank, areas }: Path): boolean {
  return rank === INTRA_AREA && (areas.length > 1 || areas[0].id !== BACKBONE);
}

export function isSameRoute(a: Path | null, b: Path | null): boolean {
  if (!a || !b) return a === b;
  return a.rank === b.rank && a.cost === b.cost && a.type2Cost === b.type2Cost && a.hops === b.hops;
}

export function isSamePath(a: Path | null, b: Path | null): boolean {
  if (!a || !b) return a === b;
  return (
    isSameRoute(a, b) && a.areas.length === b.areas.length && a.areas.every((area) => b.areas.includes(area))
  );
}

/** The best of the paths offered for one destination. One is used again and again, to make no garbage. */
export class Choice {
  rank = NOTHING;
  areas = NO_AREAS;
  private type2Cost = 0;
  private preference = 0;
  private cost = 0;
  private hops: HopSet;
  /** By hash. A table has far fewer distinct paths than prefixes, so most can be shared. */
  private readonly recent = new Array<Path | null>(1 << RECENT_BITS).fill(null);

  constructor(private readonly hopSets: HopSets) {
    this.hops = hopSets.none;
  }

  reset(): this {
    this.rank = NOTHING;
    this.areas = NO_AREAS;
    return this;
  }

  /** Negative if it is the best so far, and 0 if it ties. */
  offer(
    rank: number,
    cost: number,
    hops: HopSet,
    areas: readonly Area[],
    type2Cost = 0,
    preference = 0,
  ): number {
    const order =
      rank - this.rank || type2Cost - this.type2Cost || preference - this.preference || cost - this.cost;
    if (order < 0) {
      this.rank = rank;
      this.type2Cost = type2Cost;
      this.preference = preference;
      this.cost = cost;
      this.hops = hops;
      this.areas = areas;
    } else if (order === 0) {
      this.hops = this.hopSets.union(this.hops, hops);
      if (areas !== this.areas && !this.areas.includes(areas[0])) {
        this.areas = [...this.areas, ...areas].sort((a, b) => a.id - b.id);
      }
    }
    return order;
  }

  /** `before` itself, if that is still the answer. */
  result(before: Path | null): Path | null {
    const { rank, cost, type2Cost, hops, areas } = this;
    if (rank === NOTHING) return null;
    if (before && this.is(before)) return before;
    const slot = Math.imul((hops.serial << 16) + cost + type2Cost + rank, 0x9e3779b1) >>> (32 - RECENT_BITS);
    const recent = this.recent[slot];
    if (recent && this.is(recent)) return recent;
    const route = { type: PATH_TYPES[rank], cost, type2Cost, nextHops: hops.hops };
    return (this.recent[slot] = { rank, cost, type2Cost, hops, areas, route });
  }

  private is({ rank, cost, type2Cost, hops, areas }: Path): boolean {
    const sameAreas =
      areas === this.areas ||
      (areas.length === this.areas.length && areas.every((area) => this.areas.includes(area)));
    return (
      rank === this.rank &&
      cost === this.cost &&
      type2Cost === this.type2Cost &&
      hops === this.hops &&
      sameAreas
    );
  }
}
