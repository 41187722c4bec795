import { networkOf } from '../../../router-image/ospf/address.js';
import type { PrefixRange } from '../../../router-image/ospf/address.js';
import type { EndState, LinkState, Network } from '../../model/network.js';
import { ROUTER_KINDS } from '../../model/router-kinds/index.js';
import type { HopSet, HopSets } from '../hop-sets.js';
import { interfaceAt, isLive, talkingEnds, transitCostAt } from '../../model/wiring.js';
import { NumberHeap } from './number-heap.js';

export interface Edge {
  to: Vertex;
  cost: number;
  /** From a router: the next hops that it would use itself. */
  hops: HopSet;
  /** From a transit network: the address there of the router that the edge leads to. */
  gateway: number;
}

export interface Leaf extends PrefixRange {
  cost: number;
  /** The next hops that the advertising router would use itself. */
  hops: HopSet;
}

export interface Vertex {
  readonly index: number;
  /** -1 for a transit network. */
  readonly router: number;
  readonly edges: Edge[];
  readonly leaves: Leaf[];
}

/** By vertex index. An unreachable vertex is at Infinity. */
export interface Tree {
  graph: AreaGraph;
  root: Vertex;
  costs: Float64Array;
  hops: HopSet[];
}

const MOST_VERTICES = 2 ** 20;

/** A candidate as one number. §16.1(3): at equal cost networks come first, or some equal paths would be missed. */
const rankOf = ({ index, router }: Vertex, cost: number): number =>
  (2 * cost + (router < 0 ? 0 : 1)) * MOST_VERTICES + index;

/** What an area's router-LSAs and network-LSAs should say (RFC 2328 §12.4.1, §12.4.2). */
export class AreaGraph {
  readonly vertices: Vertex[] = [];
  readonly routers = new Map<number, Vertex>();
  /** RFC 2328's TransitCapability holds where one of these is reachable. */
  readonly virtualEnds: Vertex[] = [];

  constructor(
    readonly id: number,
    private readonly hopSets: HopSets,
  ) {}

  router(router: number): Vertex {
    let vertex = this.routers.get(router);
    if (!vertex) this.routers.set(router, (vertex = this.add(router)));
    return vertex;
  }

  add(router: number): Vertex {
    const vertex = { index: this.vertices.length, router, edges: [], leaves: [] };
    this.vertices.push(vertex);
    return vertex;
  }

  /** §16.1 and §16.1.1. */
  treeFrom(router: number): Tree {
    const root = this.router(router);
    const costs = new Float64Array(this.vertices.length).fill(Infinity);
    const hops = new Array<HopSet>(this.vertices.length).fill(this.hopSets.empty);
    const candidates = new NumberHeap();
    costs[root.index] = 0;
    candidates.push(rankOf(root, 0));
    while (candidates.size > 0) {
      const rank = candidates.pop();
      const from = this.vertices[rank - Math.floor(rank / MOST_VERTICES) * MOST_VERTICES];
      if (rank !== rankOf(from, costs[from.index])) continue;
      for (const edge of from.edges) {
        const { index } = edge.to;
        const cost = costs[from.index] + edge.cost;
        if (cost > costs[index] || edge.to === root) continue;
        let way = from === root ? edge.hops : hops[from.index];
        if (from.router < 0) way = this.hopSets.through(way, edge.gateway);
        if (cost === costs[index]) {
          hops[index] = this.hopSets.union(hops[index], way);
          continue;
        }
        costs[index] = cost;
        hops[index] = way;
        candidates.push(rankOf(edge.to, cost));
      }
    }
    return { graph: this, root, costs, hops };
  }
}

export function pathTo(tree: Tree, router: number): { cost: number; hops: HopSet } | null {
  const vertex = tree.graph.routers.get(router);
  if (!vertex || !(tree.costs[vertex.index] < Infinity)) return null;
  return { cost: tree.costs[vertex.index], hops: tree.hops[vertex.index] };
}

function addLink(
  network: Network,
  link: LinkState,
  graphOf: (area: number) => AreaGraph,
  hopSets: HopSets,
): void {
  const talking = talkingEnds(network, link);
  const transits = new Map<number, Vertex>();
  for (const end of link.ends.filter((each) => isLive(network, each))) {
    const { address, prefixLength: length, area, type, cost, unnumbered } = interfaceAt(network, end);
    const graph = graphOf(area);
    const vertex = graph.router(end.router);
    const way = (gateway: number): HopSet => hopSets.of([{ interface: end.interface, address: gateway }]);
    const subnet = { address: networkOf(address, length), length, count: 1 };
    const group: EndState[] = talking.includes(end)
      ? talking.filter((each) => interfaceAt(network, each).area === area)
      : [];
    if (type !== 'broadcast') {
      const host = { address, length: 32, count: 1, cost: 0, hops: hopSets.empty };
      if (!unnumbered)
        vertex.leaves.push(type === 'point-to-point' ? { ...subnet, cost, hops: way(0) } : host);
      for (const peer of group.filter((each) => each !== end)) {
        const hops = way(interfaceAt(network, peer).address);
        vertex.edges.push({
          to: graph.router(peer.router),
          cost: transitCostAt(network, end),
          hops,
          gateway: 0,
        });
      }
    } else if (group.length > 1 && group.some((each) => interfaceAt(network, each).priority > 0)) {
      // Whichever router is elected, the routes come out the same.
      let transit = transits.get(area);
      if (!transit) {
        transits.set(area, (transit = graph.add(-1)));
        transit.leaves.push({ ...subnet, cost: 0, hops: hopSets.empty });
      }
      vertex.edges.push({ to: transit, cost: transitCostAt(network, end), hops: way(0), gateway: 0 });
      transit.edges.push({ to: vertex, cost: 0, hops: hopSets.empty, gateway: address });
    } else {
      vertex.leaves.push({ ...subnet, cost, hops: way(0) });
    }
  }
}

/** Every area, so far without virtual links. */
export function buildAreaGraphs(network: Network, hopSets: HopSets): Map<number, AreaGraph> {
  const graphs = new Map<number, AreaGraph>();
  const graphOf = (area: number): AreaGraph => {
    let graph = graphs.get(area);
    if (!graph) graphs.set(area, (graph = new AreaGraph(area, hopSets)));
    return graph;
  };
  for (const link of network.links) addLink(network, link, graphOf, hopSets);
  network.routers.forEach(({ kind, up, config }, router) => {
    const { loopbackWithoutCarrier } = ROUTER_KINDS[kind].departures;
    for (const end of up && loopbackWithoutCarrier ? network.endsOf(router) : []) {
      const { address, area, unnumbered } = interfaceAt(network, end);
      if (end.carrier || unnumbered) continue;
      graphOf(area)
        .router(router)
        .leaves.push({ address, length: 32, count: 1, cost: 0, hops: hopSets.empty });
    }
    for (const { address, length, count, cost, area } of up ? config.stubs : []) {
      graphOf(area).router(router).leaves.push({ address, length, count, cost, hops: hopSets.empty });
    }
  });
  return graphs;
}
