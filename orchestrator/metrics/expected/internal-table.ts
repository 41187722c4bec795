import { addressAt, contains, networkOf } from '../../../router-image/ospf/address.js';
import { BACKBONE } from '../../../router-image/ospf/config.js';
import { ROUTER_KINDS } from '../../model/router-kinds/index.js';
import { pathTo } from './area-graph.js';
import type { Tree } from './area-graph.js';
import { IntraAreaRoutes } from './intra-area-routes.js';
import { prefixKey, prefixOfKey } from './route.js';
import type { InternalRoute } from './route.js';
import type { Topology } from './topology.js';

/** The summary-LSAs that one border router gives one area: costs by prefix key, and by boundary router. */
export interface Summary {
  border: number;
  networks: Map<number, number>;
  boundaries: Map<number, number>;
}

/** By area. */
export type Summaries = Map<number, Summary[]>;

/** RFC 2328 §16.4.1. */
export function isPreferredPath({ type, areas }: InternalRoute): boolean {
  return type === 'intra-area' && areas.some((area) => area !== BACKBONE);
}

/** One router's intra-area and inter-area routes (RFC 2328 §16.1 to §16.3). */
export class InternalTable {
  /** The intra-area routes of a router that is in one area alone. All other routes are among the `networks`. */
  readonly singleArea: IntraAreaRoutes | null = null;
  readonly networks = new Map<number, InternalRoute>();
  /** The prefixes of its discard entries (§11.1). None of them is among the networks. */
  readonly discards = new Set<number>();
  readonly trees = new Map<number, Tree>();
  /** The area whose summaries it reads. */
  private readonly home: number;

  constructor(
    readonly topology: Topology,
    readonly router: number,
    private readonly summaries: Summaries,
  ) {
    const graphs = topology.attachments[router];
    this.home = graphs.length === 1 ? graphs[0].id : BACKBONE;
    for (const graph of graphs) this.trees.set(graph.id, graph.treeFrom(router));
    for (const tree of this.trees.values()) {
      if (graphs.length === 1) this.singleArea = new IntraAreaRoutes(tree, topology.hopSets);
      else this.addArea(tree);
    }
    const ownRanges = this.activeRanges();
    const { noDiscardRoutes } = ROUTER_KINDS[topology.network.routers[router].kind].departures;
    for (const [key, advertised] of ownRanges) {
      const discards = !noDiscardRoutes || (noDiscardRoutes === 'for-hidden-ranges' && advertised);
      if (discards && !this.networks.has(key)) this.discards.add(key);
    }
    for (const [key, route] of this.offers(this.home, (summary) => summary.networks)) {
      const held = this.routeOf(key);
      // §16.2(3).
      if (held?.type !== 'intra-area' && !ownRanges.has(key))
        this.networks.set(key, this.better(held, route));
    }
    for (const area of this.transitAreas()) {
      for (const [key, route] of this.offers(area, (summary) => summary.networks)) {
        const held = this.networks.get(key);
        if (held?.areas.includes(BACKBONE)) this.networks.set(key, this.shortcut(held, route));
      }
    }
  }

  /** Areas that carry a virtual link, as far as this router can see. */
  transitAreas(): number[] {
    if (!this.topology.isBorder(this.router)) return [];
    return [...this.trees.values()]
      .filter(({ graph, costs }) => graph.virtualEnds.some(({ index }) => costs[index] < Infinity))
      .map(({ graph }) => graph.id);
  }

  /** The most specific of the area's ranges that holds the prefix. */
  rangeOf(key: number, area: number): { key: number; advertise: boolean } | null {
    const { address, length } = prefixOfKey(key);
    const { config } = this.topology.network.routers[this.router];
    let best = null;
    for (const range of config.areas.find(({ id }) => id === area)?.ranges ?? []) {
      if (contains(range, address, length) && range.length > (best?.length ?? -1)) best = range;
    }
    return best && { key: prefixKey(best.address, best.length), advertise: best.advertise };
  }

  intraAreaPath(target: number, area: number): InternalRoute | null {
    const tree = this.trees.get(area);
    const path = tree && pathTo(tree, target);
    return path ? { type: 'intra-area', ...path, type2Cost: 0, areas: [area] } : null;
  }

  /** The preferred path to a boundary router through areas that carry type-5 LSAs (§16.4(3)). */
  boundaryPath(boundary: number): InternalRoute | null {
    const only = ({ boundaries }: Summary): [number, number][] => {
      const cost = boundaries.get(boundary);
      return cost === undefined ? [] : [[boundary, cost]];
    };
    const paths: InternalRoute[] = [];
    for (const area of this.trees.keys()) {
      if (!this.topology.isNormal(this.router, area)) continue;
      let path = this.intraAreaPath(boundary, area) ?? undefined;
      if (!path && area === this.home)
        for (const [, offer] of this.offers(area, only)) path = this.better(path, offer);
      if (!path) continue;
      for (const transit of area === BACKBONE ? this.transitAreas() : []) {
        for (const [, offer] of this.offers(transit, only)) path = this.shortcut(path, offer);
      }
      paths.push(path);
    }
    paths.sort(
      (a, b) =>
        Number(isPreferredPath(b)) - Number(isPreferredPath(a)) || a.cost - b.cost || b.areas[0] - a.areas[0],
    );
    return paths.at(0) ?? null;
  }

  /** Whether the prefix has an entry that no external path can displace. */
  has(key: number): boolean {
    return this.routeOf(key) !== undefined || this.discards.has(key);
  }

  /** §11.1: null too where the best match is a discard entry. */
  longestMatch(address: number): InternalRoute | null {
    for (let length = 32; length >= 0; length--) {
      const key = prefixKey(networkOf(address, length), length);
      if (this.has(key)) return this.routeOf(key) ?? null;
    }
    return null;
  }

  private routeOf(key: number): InternalRoute | undefined {
    return this.singleArea?.get(key) ?? this.networks.get(key);
  }

  /** The router's own ranges that hold a network which it reaches inside their area, and whether each is advertised. */
  private activeRanges(): Map<number, boolean> {
    const active = new Map<number, boolean>();
    const { areas } = this.topology.network.routers[this.router].config;
    if (!this.topology.isBorder(this.router) || areas.every(({ ranges }) => ranges.length === 0))
      return active;
    for (const [key, route] of this.networks) {
      for (const area of route.areas) {
        const range = this.rangeOf(key, area);
        if (range) active.set(range.key, range.advertise || active.get(range.key) === true);
      }
    }
    return active;
  }

  private addArea(tree: Tree): void {
    const { graph, root, costs } = tree;
    const areas = [graph.id];
    for (const vertex of graph.vertices) {
      if (costs[vertex.index] === Infinity) continue;
      for (const leaf of vertex.leaves) {
        const hops = vertex === root ? leaf.hops : tree.hops[vertex.index];
        const cost = costs[vertex.index] + leaf.cost;
        const route: InternalRoute = { type: 'intra-area', cost, type2Cost: 0, hops, areas };
        for (let index = 0; index < leaf.count; index++) {
          const key = prefixKey(addressAt(leaf, index), leaf.length);
          this.networks.set(key, this.better(this.networks.get(key), route));
        }
      }
    }
  }

  /** The inter-area paths that other reachable border routers offer in an area. */
  private *offers(
    area: number,
    destinations: (summary: Summary) => Iterable<[number, number]>,
  ): Iterable<[number, InternalRoute]> {
    for (const summary of this.summaries.get(area) ?? []) {
      const path = summary.border === this.router ? null : this.intraAreaPath(summary.border, area);
      if (!path) continue;
      for (const [key, cost] of destinations(summary)) {
        yield [
          key,
          { type: 'inter-area', cost: path.cost + cost, type2Cost: 0, hops: path.hops, areas: path.areas },
        ];
      }
    }
  }

  private better(held: InternalRoute | undefined, offer: InternalRoute): InternalRoute {
    if (!held || offer.cost < held.cost) return offer;
    if (offer.cost > held.cost) return held;
    const areas = held.areas.includes(offer.areas[0]) ? held.areas : [...held.areas, offer.areas[0]];
    return { ...held, hops: this.topology.hopSets.union(held.hops, offer.hops), areas };
  }

  /** §16.3(5): the path may change, but not the route's type or area. */
  private shortcut(held: InternalRoute, offer: InternalRoute): InternalRoute {
    return this.better(held, { ...offer, type: held.type, areas: held.areas });
  }
}
