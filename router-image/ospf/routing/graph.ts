import type { Area } from '../database/store.js';
import { EDGE_WIDTH, type AreaVertices, type Links, type Vertex } from '../pool/vertex.js';
import type { Destination } from './destination.js';
import type { HopSet, HopSets } from './hop-sets.js';
import { LinkTable } from './link-table.js';
import { NO_HOPS, NO_TREE, type Tree } from './tree.js';

export interface Edge {
  /** A vertex's index. */
  readonly to: number;
  readonly cost: number;
  /** The router's address on the link. On the root's edges, the serial of the hop set. */
  readonly data: number;
}

export function edgesOf({ edges }: Links): Edge[] {
  const all: Edge[] = [];
  for (let cell = 0; cell < edges.length; cell += EDGE_WIDTH)
    all.push({ to: edges[cell], cost: edges[cell + 1], data: edges[cell + 2] >>> 0 });
  return all;
}

/** One of the router's own stubs. Unlike those of other vertices, it has next hops of its own. */
export class OwnStub {
  constructor(
    readonly graph: Graph,
    readonly destination: Destination,
    readonly cost: number,
    readonly hops: HopSet,
  ) {}
}

/** One area's topology and shortest-path tree as the last SPF run saw them, whatever the database has heard since. */
export class Graph {
  links: LinkTable;
  tree: Tree = NO_TREE;
  readonly root: Vertex;
  ownStubs: readonly OwnStub[] = [];
  /** Vertices whose LSAs have changed since the last run. */
  readonly stale = new Set<Vertex>();

  constructor(
    readonly area: Area,
    readonly vertices: AreaVertices,
    readonly hopSets: HopSets,
    routerId: number,
  ) {
    this.links = new LinkTable(vertices);
    this.root = this.vertex(routerId, false);
  }

  vertex(id: number, isNetwork: boolean): Vertex {
    return this.links.hearOf(this.vertices.of(id, isNetwork));
  }

  *all(): Generator<Vertex, void> {
    for (const indexes of this.links.lists) for (const index of indexes) yield this.vertices.byIndex[index];
  }

  linksOf({ index }: Vertex): Links {
    return this.links.at(index);
  }

  /** Null unless it can be reached. */
  hopsTo({ index }: Vertex): HopSet | null {
    const serial = this.tree.hopsAt(index);
    return serial === NO_HOPS ? null : this.hopSets.bySerial[serial];
  }

  /** The way to a router, if it can be reached and has all of those flags. The root has none. */
  reach(id: number, flags = 0): { vertex: Vertex; distance: number; hops: HopSet } | null {
    const vertex = this.vertices.findRouter(id);
    const hops = vertex && vertex !== this.root && this.hopsTo(vertex);
    if (!hops || (this.linksOf(vertex).flags & flags) !== flags) return null;
    return { vertex, distance: this.tree.distances[vertex.index], hops };
  }
}
