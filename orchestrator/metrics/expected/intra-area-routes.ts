/** RFC 2328 §16.1, stage 2, in columns: the routes of a router that is in one area alone, as most are. */

import { addressAt, prefixKey } from '../../../router-image/ospf/address.js';
import type { HopSet, HopSets } from '../hop-sets.js';
import type { AreaGraph, Tree } from './area-graph.js';
import type { InternalRoute } from './route.js';

/** Numbers the prefixes of an area. */
export class AreaPrefixes {
  readonly addresses: number[] = [];
  readonly lengths: number[] = [];
  readonly numberOf = new Map<number, number>();
  /** Three numbers for each prefix of each leaf: the prefix's, the vertex's, and the cost. */
  readonly offers: Int32Array;
  /** For each offer, the next hops that its own router would use. */
  readonly ownHops: HopSet[] = [];

  constructor({ vertices }: AreaGraph) {
    const offers: number[] = [];
    for (const { index, leaves } of vertices) {
      for (const leaf of leaves) {
        for (let turn = 0; turn < leaf.count; turn++) {
          offers.push(this.number(addressAt(leaf, turn), leaf.length), index, leaf.cost);
          this.ownHops.push(leaf.hops);
        }
      }
    }
    this.offers = Int32Array.from(offers);
  }

  private number(address: number, length: number): number {
    const known = this.numberOf.get(prefixKey(address, length));
    if (known !== undefined) return known;
    this.numberOf.set(prefixKey(address, length), this.addresses.length);
    this.lengths.push(length);
    return this.addresses.push(address) - 1;
  }
}

const numberings = new WeakMap<AreaGraph, AreaPrefixes>();

export class IntraAreaRoutes {
  readonly prefixes: AreaPrefixes;
  /** These two are by prefix number. A prefix without a route costs Infinity. */
  readonly costs: Float64Array;
  readonly hopIds: Int32Array;
  private readonly areas: number[];

  constructor(
    tree: Tree,
    private readonly hopSets: HopSets,
  ) {
    const { graph, root } = tree;
    const prefixes = (this.prefixes = numberings.get(graph) ?? new AreaPrefixes(graph));
    numberings.set(graph, prefixes);
    this.areas = [graph.id];
    const { offers, ownHops } = prefixes;
    const costs = (this.costs = new Float64Array(prefixes.addresses.length).fill(Infinity));
    const hopIds = (this.hopIds = new Int32Array(costs.length));
    for (let offer = 0; offer < ownHops.length; offer++) {
      const prefix = offers[3 * offer];
      const vertex = offers[3 * offer + 1];
      const cost = tree.costs[vertex] + offers[3 * offer + 2];
      if (cost > costs[prefix] || cost === Infinity) continue;
      const hops = vertex === root.index ? ownHops[offer] : tree.hops[vertex];
      hopIds[prefix] = cost < costs[prefix] ? hops.id : hopSets.union(hopSets.byId(hopIds[prefix]), hops).id;
      costs[prefix] = cost;
    }
  }

  get(key: number): InternalRoute | undefined {
    const prefix = this.prefixes.numberOf.get(key);
    return prefix === undefined ? undefined : this.at(prefix);
  }

  forEach(visit: (address: number, length: number, route: InternalRoute) => void): void {
    const { addresses, lengths } = this.prefixes;
    addresses.forEach((address, prefix) => {
      const route = this.at(prefix);
      if (route) visit(address, lengths[prefix], route);
    });
  }

  private at(prefix: number): InternalRoute | undefined {
    const cost = this.costs[prefix];
    if (cost === Infinity) return undefined;
    return {
      type: 'intra-area',
      cost,
      type2Cost: 0,
      hops: this.hopSets.byId(this.hopIds[prefix]),
      areas: this.areas,
    };
  }
}
