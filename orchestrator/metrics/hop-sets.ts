import type { NextHop } from '../../router-image/ospf/host.js';

/** An ECMP set of next hops, sorted by interface and then address. Equal sets are one object. */
export interface HopSet {
  readonly id: number;
  readonly hops: readonly NextHop[];
}

interface KnownSet extends HopSet {
  unions: Map<HopSet, HopSet> | null;
}

const compare = (a: NextHop, b: NextHop): number => a.interface - b.interface || a.address - b.address;

function isSame(a: readonly NextHop[], b: readonly NextHop[]): boolean {
  return a.length === b.length && a.every((hop, index) => compare(hop, b[index]) === 0);
}

function inOrder(hops: readonly NextHop[]): readonly NextHop[] {
  const follows = (hop: NextHop, index: number, all: readonly NextHop[]): boolean =>
    index === 0 || compare(all[index - 1], hop) < 0;
  return hops.every(follows) ? hops : hops.toSorted(compare).filter(follows);
}

export class HopSets {
  private readonly sets: KnownSet[] = [0, 1].map((id) => ({ id, hops: [], unions: null }));
  /** A set whose hash is taken has the next free number. */
  private readonly byHash = new Map<number, KnownSet>([[0, this.sets[0]]]);
  readonly empty: HopSet = this.sets[0];
  /** A discard route's. It has no hops either, but the prefix is not the router's own. */
  readonly discard: HopSet = this.sets[1];

  byId(id: number): HopSet {
    return this.sets[id];
  }

  /** The hops must not change afterwards. */
  of(given: readonly NextHop[]): HopSet {
    const hops = inOrder(given);
    let hash = 0;
    for (const hop of hops) hash = (Math.imul(hash ^ hop.address, 0x85ebca6b) + hop.interface + 1) | 0;
    for (let known = this.byHash.get(hash); known; known = this.byHash.get(++hash))
      if (isSame(known.hops, hops)) return known;
    const set = { id: this.sets.length, hops, unions: null };
    this.sets.push(set);
    this.byHash.set(hash, set);
    return set;
  }

  union(a: HopSet, b: HopSet): HopSet {
    if (a === b) return a;
    const unions = (this.sets[a.id].unions ??= new Map());
    let union = unions.get(b);
    if (!union) unions.set(b, (union = this.of(a.hops.concat(b.hops))));
    return union;
  }

  /** The same interfaces, with `gateway` wherever the set leads straight onto an attached network. */
  through(set: HopSet, gateway: number): HopSet {
    if (set.hops.every((hop) => hop.address !== 0)) return set;
    return this.of(set.hops.map((hop) => ({ interface: hop.interface, address: hop.address || gateway })));
  }
}
