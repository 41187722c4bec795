import { EDGE_WIDTH, type Vertex } from '../pool/vertex.js';
import { Candidates } from './candidates.js';
import { edgesOf, type Graph } from './graph.js';
import type { HopSet } from './hop-sets.js';
import { NO_HOPS, Tree, UNREACHED } from './tree.js';

/** Vertices settled between pauses. */
const SLICE = 512;

/**
 * One run of Dijkstra's algorithm (RFC 2328 §16.1), into a new tree, over whatever part of that has been cleared. A
 * vertex whose next hops grow is visited again, so the result does not depend on the order of ties.
 */
export class SpfRun {
  readonly tree: Tree;
  private readonly candidates = Candidates.take();
  /** Null for a run that starts afresh, and so touches all. */
  private readonly touched: Set<number> | null;
  settled = 0;

  constructor(
    readonly graph: Graph,
    keepsTree: boolean,
  ) {
    this.tree = new Tree(graph.vertices.byIndex.length, keepsTree ? graph.tree : undefined);
    this.touched = keepsTree ? new Set() : null;
    if (keepsTree) return;
    this.set(graph.root.index, 0, graph.hopSets.none.serial);
    this.candidates.push(0, graph.root.index);
  }

  clear(index: number): void {
    this.set(index, UNREACHED, NO_HOPS);
  }

  /** Step 2, (b) to (d), for one edge. */
  relax(from: number, to: number, cost: number, data: number): void {
    const { graph } = this;
    const { distances, hops } = this.tree;
    const distance = distances[from] + cost;
    if (distance > distances[to] || hops[from] === NO_HOPS || to === graph.root.index) return;
    const links = graph.links.at(to);
    if (!links.leadsTo(from)) return;
    let serial = this.hopsAlong(from, to, data);
    if (distance === distances[to] && hops[to] !== NO_HOPS) {
      const { hopSets } = graph;
      serial = hopSets.union(hopSets.bySerial[hops[to]], hopSets.bySerial[serial]).serial;
      if (serial === hops[to]) return;
    }
    this.set(to, distance, serial);
    // Networks go first among equals (step 3), which spares their routers a second visit.
    this.candidates.push(2 * distance + (links.isNetwork ? 0 : 1), to);
  }

  /** False once it has finished. */
  advance(): boolean {
    const { candidates } = this;
    const { links } = this.graph;
    const { distances } = this.tree;
    while (candidates.size > 0) {
      const distance = candidates.leastKey >>> 1;
      const from = candidates.pop();
      if (distance !== distances[from]) continue;
      const { edges } = links.at(from);
      for (let cell = 0; cell < edges.length; cell += EDGE_WIDTH) {
        if (distance + edges[cell + 1] <= distances[edges[cell]])
          this.relax(from, edges[cell], edges[cell + 1], edges[cell + 2]);
      }
      if (++this.settled % SLICE === 0) return true;
    }
    candidates.release();
    return false;
  }

  /** The vertices whose distance or next hops are not those of the graph's tree. */
  moved(): Vertex[] {
    const { graph, tree } = this;
    const moved: Vertex[] = [];
    const before = graph.tree;
    for (const indexes of this.touched ? [[...this.touched]] : graph.links.lists) {
      for (const index of indexes) {
        if (
          tree.distanceAt(index) !== before.distanceAt(index) ||
          tree.hopsAt(index) !== before.hopsAt(index)
        )
          moved.push(graph.vertices.byIndex[index]);
      }
    }
    return moved;
  }

  private set(index: number, distance: number, hops: number): void {
    this.touched?.add(index);
    this.tree.distances[index] = distance;
    this.tree.hops[index] = hops;
  }

  /** §16.1.1. */
  private hopsAlong(from: number, to: number, data: number): number {
    const { root, hopSets } = this.graph;
    if (from === root.index) return data;
    const inherited = hopSets.bySerial[this.tree.hops[from]];
    return inherited.isDirect ? this.hopsAcross(inherited, from, to) : inherited.serial;
  }

  /** From a network that the root is attached to, by the router's own addresses on it. */
  private hopsAcross(inherited: HopSet, from: number, to: number): number {
    const { hopSets, links } = this.graph;
    const back = edgesOf(links.at(to)).filter((edge) => edge.to === from);
    return back.map((edge) => hopSets.through(inherited, edge.data)).reduce((a, b) => hopSets.union(a, b))
      .serial;
  }
}
