import type { PathType } from '../../router-image/ospf/host.js';
import type { HopSet } from './hop-sets.js';

/** A kernel's route has next hops alone. */
export interface HeldRoute {
  readonly type: PathType | null;
  readonly cost: number;
  readonly type2Cost: number;
  readonly hops: HopSet;
}

/** All of a route but its cost. A network has few, however many routes it has. */
type Way = Omit<HeldRoute, 'cost'>;

/** Numbers ways, from 1. */
export class RouteWays {
  private readonly ways: Way[] = [];
  /** By the ID of the next hops; -1 for none yet. */
  private readonly intraAreaNumbers: number[] = [];
  private readonly otherNumbers = new Map<PathType | null, Map<number, number>>();

  of(number: number): Way {
    return this.ways[number - 1];
  }

  /** -1 if no router has had an intra-area route with those next hops. */
  intraArea(hopsId: number): number {
    return hopsId < this.intraAreaNumbers.length ? this.intraAreaNumbers[hopsId] : -1;
  }

  numberOf({ type, type2Cost, hops }: Way): number {
    if (type === 'intra-area' && type2Cost === 0) {
      const numbers = this.intraAreaNumbers;
      while (numbers.length <= hops.id) numbers.push(-1);
      if (numbers[hops.id] < 0) numbers[hops.id] = this.ways.push({ type, type2Cost, hops });
      return numbers[hops.id];
    }
    let numbers = this.otherNumbers.get(type);
    if (!numbers) this.otherNumbers.set(type, (numbers = new Map()));
    // A type-2 cost has 24 bits.
    const key = hops.id * 2 ** 24 + type2Cost;
    let number = numbers.get(key);
    if (number === undefined) numbers.set(key, (number = this.ways.push({ type, type2Cost, hops })));
    return number;
  }
}
