/** What each router of a single area can see of the true topology: its own prefixes, and the ways to its neighbours. */

import { addressAt } from '../../../router-image/ospf/address.js';
import type { HopSet } from '../hop-sets.js';
import type { Leaf, Vertex } from './area-graph.js';
import { prefixKey } from './route.js';
import type { Topology } from './topology.js';

export interface Way {
  cost: number;
  hops: HopSet;
}

export interface Neighborhood {
  /** Each with the router that it leads to. */
  edges: (Way & { to: number })[];
  leaves: Leaf[];
}

export function neighborhoodOf({ graphs, hopSets }: Topology, router: number): Neighborhood {
  const vertex: Vertex | undefined = [...graphs.values()].at(0)?.routers.get(router);
  const neighborhood: Neighborhood = { edges: [], leaves: [...(vertex?.leaves ?? [])] };
  for (const { to, cost, hops } of vertex?.edges ?? []) {
    if (to.router >= 0) {
      neighborhood.edges.push({ to: to.router, cost, hops });
      continue;
    }
    for (const leaf of to.leaves) neighborhood.leaves.push({ ...leaf, cost, hops });
    for (const { to: far, gateway } of to.edges)
      if (far !== vertex)
        neighborhood.edges.push({ to: far.router, cost, hops: hopSets.through(hops, gateway) });
  }
  return neighborhood;
}

function sameLists<Item extends object>(a: readonly Item[], b: readonly Item[]): boolean {
  const same = (item: Item, index: number): boolean =>
    (Object.keys(item) as (keyof Item)[]).every((key) => item[key] === b[index][key]);
  return a.length === b.length && a.every(same);
}

export function isSameNeighborhood(a: Neighborhood, b: Neighborhood): boolean {
  return sameLists(a.edges, b.edges) && sameLists(a.leaves, b.leaves);
}

/** By prefix key. */
export function ownWays({ leaves }: Neighborhood): Map<number, Way[]> {
  const ways = new Map<number, Way[]>();
  for (const leaf of leaves) {
    for (let turn = 0; turn < leaf.count; turn++) {
      const key = prefixKey(addressAt(leaf, turn), leaf.length);
      if (!ways.get(key)?.push(leaf)) ways.set(key, [leaf]);
    }
  }
  return ways;
}
