import type { Area } from '../database/store.js';
import type { LsaPool } from '../pool/pool.js';
import type { StubPrefix } from '../pool/vertex.js';
import { Graph } from './graph.js';
import type { HopSets } from './hop-sets.js';
import { INTRA_AREA, type Choice } from './path.js';

/** A router's graphs, one for each of its few areas. */
export class Graphs {
  private all: readonly Graph[] = [];

  constructor(
    private readonly pool: LsaPool,
    private readonly hopSets: HopSets,
    private readonly routerId: number,
  ) {}

  of(area: Area): Graph {
    for (const graph of this.all) if (graph.area === area) return graph;
    const graph = new Graph(area, this.pool.verticesOf(area.id), this.hopSets, this.routerId);
    this.all = [...this.all, graph];
    return graph;
  }

  drop(area: Area): void {
    this.all = this.all.filter((graph) => graph.area !== area);
  }

  /** RFC 2328 §16.1, stage 2: a path through each vertex that has the stub, and that can be reached. */
  offerStub(choice: Choice, stub: StubPrefix): void {
    for (const graph of this.all) {
      for (const vertex of stub.vertices) {
        const hops = vertex.area === graph.area.id ? graph.hopsTo(vertex) : null;
        const cost = hops ? graph.linksOf(vertex).costOf(stub) : -1;
        if (hops && cost >= 0)
          choice.offer(INTRA_AREA, graph.tree.distances[vertex.index] + cost, hops, graph.area.alone);
      }
    }
  }

  /** Those of all vertices but the roots. */
  stubs(): Set<StubPrefix> {
    const stubs = new Set<StubPrefix>();
    for (const graph of this.all)
      for (const vertex of graph.all()) for (const stub of graph.linksOf(vertex).stubs) stubs.add(stub);
    return stubs;
  }
}
