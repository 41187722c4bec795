import type { NextHop } from '../../router-image/ospf/host.js';

/** An ECMP set of next hops, sorted by interface and then address. Equal sets are one object. */
export interface HopSet {
  readonly id: number;
  readonly hops: readonly NextHop[];
}

interface Node extends HopSet {
  /** The sets that have one more hop at the end. */
  longer: Map<number, Node> | null;
  unions: Map<HopSet, HopSet> | null;
}

const keyOf = (hop: NextHop): number => hop.interface * 2 ** 32 + hop.address;

export class HopSets {
  private readonly nodes: Node[] = [0, 1].map((id) => ({ id, hops: [], longer: null, unions: null }));
  readonly empty: HopSet = this.nodes[0];
  /** A discard route's. It has no hops either, but the prefix is not the router's own. */
  readonly discard: HopSet = this.nodes[1];

  byId(id: number): HopSet {
    return this.nodes[id];
  }

  of(hops: readonly NextHop[]): HopSet {
    const inOrder = hops.every((hop, index) => index === 0 || keyOf(hops[index - 1]) <= keyOf(hop));
    const sorted = inOrder ? hops : hops.toSorted((a, b) => keyOf(a) - keyOf(b));
    let node = this.nodes[0];
    let previous = -1;
    for (const hop of sorted) {
      const key = keyOf(hop);
      if (key === previous) continue;
      previous = key;
      let next = node.longer?.get(key);
      if (!next) {
        const longer = [...node.hops, { interface: hop.interface, address: hop.address }];
        next = { id: this.nodes.length, hops: longer, longer: null, unions: null };
        this.nodes.push(next);
        (node.longer ??= new Map()).set(key, next);
      }
      node = next;
    }
    return node;
  }

  union(a: HopSet, b: HopSet): HopSet {
    if (a === b) return a;
    const unions = (this.nodes[a.id].unions ??= new Map());
    let union = unions.get(b);
    if (!union) unions.set(b, (union = this.of([...a.hops, ...b.hops])));
    return union;
  }

  /** The same interfaces, with `gateway` wherever the set leads straight onto an attached network. */
  through(set: HopSet, gateway: number): HopSet {
    if (set.hops.every((hop) => hop.address !== 0)) return set;
    return this.of(set.hops.map((hop) => ({ interface: hop.interface, address: hop.address || gateway })));
  }
}
