import type { NextHop } from '../host.js';

const byPlace = (a: NextHop, b: NextHop): number => a.interface - b.interface || a.address - b.address;

function merged(a: readonly NextHop[], b: readonly NextHop[]): NextHop[] {
  const hops: NextHop[] = [];
  for (let i = 0, j = 0; i < a.length || j < b.length;) {
    const order = i === a.length ? 1 : j === b.length ? -1 : byPlace(a[i], b[j]);
    hops.push(order <= 0 ? a[i++] : b[j]);
    if (order >= 0) j++;
  }
  return hops;
}

/** Equal sets are one object, so that comparing them is free and their unions can be remembered. */
export class HopSet {
  unions: Map<HopSet, HopSet> | null = null;
  /** One of the hops is an attached network, and not a gateway. */
  readonly isDirect: boolean;

  constructor(
    readonly serial: number,
    readonly hops: readonly NextHop[],
  ) {
    this.isDirect = hops.some(({ address }) => address === 0);
  }
}

export class HopSets {
  /** A set whose hash is taken has the next free number. */
  private readonly byHash = new Map<number, HopSet>();
  readonly bySerial: HopSet[] = [];
  readonly none = this.of([]);

  of(hops: readonly NextHop[]): HopSet {
    const sorted = hops.toSorted(byPlace);
    return this.intern(sorted.filter((hop, at) => at === 0 || byPlace(hop, sorted[at - 1]) !== 0));
  }

  union(a: HopSet, b: HopSet): HopSet {
    if (a === b) return a;
    let union = a.unions?.get(b);
    if (!union) (a.unions ??= new Map()).set(b, (union = this.intern(merged(a.hops, b.hops))));
    return union;
  }

  /** The hops to an address on the network that `set` leads to. */
  through(set: HopSet, gateway: number): HopSet {
    return set.isDirect ? this.of(set.hops.map((hop) => ({ ...hop, address: hop.address || gateway }))) : set;
  }

  private intern(hops: readonly NextHop[]): HopSet {
    let hash = 0;
    for (const hop of hops) hash = Math.imul(hash ^ hop.address, 0x9e3779b1) + hop.interface;
    for (hash |= 0; this.byHash.has(hash); hash++) {
      const held = this.byHash.get(hash) as HopSet;
      const isSame =
        held.hops.length === hops.length && hops.every((hop, at) => byPlace(hop, held.hops[at]) === 0);
      if (isSame) return held;
    }
    // The copy has no spare capacity.
    const set = new HopSet(this.bySerial.length, hops.slice());
    this.byHash.set(hash, set);
    this.bySerial.push(set);
    return set;
  }
}
