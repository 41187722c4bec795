import { Heap } from '../work/heap.js';
import { UNREACHED } from './graph.js';
import type { Edge, Graph, Vertex } from './graph.js';
import type { HopSet, HopSets } from './hop-sets.js';

/** Vertices settled between pauses. */
const SLICE = 512;

/**
 * One run of Dijkstra's algorithm (RFC 2328 §16.1) over whatever part of the tree has been cleared. A vertex whose
 * next hops grow is visited again, so the result does not depend on the order of ties.
 */
export class SpfRun {
  private readonly candidates = new Heap<Vertex>();
  private readonly touched: Vertex[] = [];
  private readonly distancesBefore: number[] = [];
  private readonly hopsBefore: (HopSet | null)[] = [];
  private readonly serial: number;
  settled = 0;

  constructor(
    readonly graph: Graph,
    private readonly hopSets: HopSets,
  ) {
    this.serial = ++graph.runs;
  }

  startAfresh(): void {
    const { routers, networks, root } = this.graph;
    for (const vertex of routers.values()) this.set(vertex, UNREACHED, null);
    for (const vertex of networks.values()) this.set(vertex, UNREACHED, null);
    this.set(root, 0, this.hopSets.none);
    this.candidates.push(0, root);
  }

  set(vertex: Vertex, distance: number, hops: HopSet | null): void {
    if (vertex.run !== this.serial) {
      vertex.run = this.serial;
      this.touched.push(vertex);
      this.distancesBefore.push(vertex.distance);
      this.hopsBefore.push(vertex.hops);
    }
    vertex.distance = distance;
    vertex.hops = hops;
  }

  /** Step 2, (b) to (d). */
  relax(from: Vertex, edge: Edge): void {
    const { to } = edge;
    const distance = from.distance + edge.cost;
    if (distance > to.distance || !from.hops || to === this.graph.root || !to.linksTo(from)) return;
    const offered = this.hopsAlong(from, from.hops, edge);
    const hops = distance === to.distance && to.hops ? this.hopSets.union(to.hops, offered) : offered;
    if (distance === to.distance && hops === to.hops) return;
    this.set(to, distance, hops);
    // Networks go first among equals (step 3), which spares their routers a second visit.
    this.candidates.push(2 * distance + (to.networkLsas ? 0 : 1), to);
  }

  *finish(): Generator<void, void> {
    const { candidates } = this;
    while (candidates.size > 0) {
      const distance = Math.floor(candidates.leastKey / 2);
      const vertex = candidates.pop();
      if (distance !== vertex.distance) continue;
      for (let index = 0; index < vertex.degree; index++) this.relax(vertex, vertex.edge(index));
      if (++this.settled % SLICE === 0) yield;
    }
  }

  /** The vertices whose distance or next hops are not what they were. */
  moved(): Vertex[] {
    return this.touched.filter(
      ({ distance, hops }, index) =>
        distance !== this.distancesBefore[index] || hops !== this.hopsBefore[index],
    );
  }

  /** §16.1.1. */
  private hopsAlong(from: Vertex, inherited: HopSet, edge: Edge): HopSet {
    const { hopSets } = this;
    if (from === this.graph.root) return hopSets.bySerial[edge.data];
    if (!inherited.isDirect) return inherited;
    const back = edge.to.edges.filter(({ to }) => to === from);
    return back.map(({ data }) => hopSets.through(inherited, data)).reduce((a, b) => hopSets.union(a, b));
  }
}
