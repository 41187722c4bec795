import type { Area, Lsa } from '../database/store.js';
import type { Destination } from './destinations.js';
import type { HopSet } from './hop-sets.js';

/** Above any distance, and still a small integer. */
export const UNREACHED = 0x3fffffff;

export interface Edge {
  readonly to: Vertex;
  readonly cost: number;
  /** The router's address on the link. On the root's edges, the serial of the hop set. */
  readonly data: number;
}

/** A prefix that hangs from a vertex. */
export class Leaf {
  constructor(
    readonly vertex: Vertex,
    readonly destination: Destination,
    readonly cost: number,
  ) {}

  get hops(): HopSet | null {
    return this.vertex.hops;
  }
}

/** The root's leaves have next hops of their own. */
export class RootLeaf extends Leaf {
  constructor(
    vertex: Vertex,
    destination: Destination,
    cost: number,
    private readonly ownHops: HopSet,
  ) {
    super(vertex, destination, cost);
  }

  override get hops(): HopSet {
    return this.ownHops;
  }
}

const NOTHING: readonly never[] = [];

/** A router or a transit network as the last SPF run saw it, whatever the database has heard since. */
export class Vertex {
  /** Each edge's three fields in a row. Objects would take twice the room, which limits the size of a simulation. */
  private wiring: readonly (Vertex | number)[] = NOTHING;
  leaves: readonly Leaf[] = NOTHING;
  flags = 0;
  distance = UNREACHED;
  hops: HopSet | null = null;
  /** The last run that touched it. */
  run = 0;

  constructor(
    readonly graph: Graph,
    readonly id: number,
    /** For a network, the live LSAs with its ID: two, for a while, when its router's ID changes. */
    readonly networkLsas: Lsa[] | null,
  ) {}

  get degree(): number {
    return this.wiring.length / 3;
  }

  edge(index: number): Edge {
    const { wiring } = this;
    const cell = 3 * index;
    return {
      to: wiring[cell] as Vertex,
      cost: wiring[cell + 1] as number,
      data: (wiring[cell + 2] as number) >>> 0,
    };
  }

  get edges(): readonly Edge[] {
    const edges: Edge[] = [];
    for (let index = 0; index < this.degree; index++) edges.push(this.edge(index));
    return edges;
  }

  set edges(edges: readonly Edge[]) {
    const wiring: (Vertex | number)[] = [];
    for (const { to, cost, data } of edges) wiring.push(to, cost, data | 0);
    // A copy has no spare capacity.
    this.wiring = wiring.slice();
  }

  linksTo(other: Vertex): boolean {
    const { wiring } = this;
    for (let at = 0; at < wiring.length; at += 3) if (wiring[at] === other) return true;
    return false;
  }
}

/** One area's topology and shortest-path tree. */
export class Graph {
  readonly routers = new Map<number, Vertex>();
  readonly networks = new Map<number, Vertex>();
  readonly root: Vertex;
  /** Vertices whose LSAs have changed since the last run. */
  readonly stale = new Set<Vertex>();
  /** Routers with any flag set. */
  readonly flagged = new Set<Vertex>();
  runs = 0;

  constructor(
    readonly area: Area,
    routerId: number,
  ) {
    this.root = this.router(routerId);
  }

  get size(): number {
    return this.routers.size + this.networks.size;
  }

  router(id: number): Vertex {
    return this.routers.get(id | 0) ?? this.add(this.routers, new Vertex(this, id, null));
  }

  network(id: number): Vertex {
    return this.networks.get(id | 0) ?? this.add(this.networks, new Vertex(this, id, []));
  }

  /** Another router, if it can be reached and has that flag. */
  reach(id: number, flag: number): (Vertex & { hops: HopSet }) | null {
    const vertex = this.routers.get(id | 0);
    return vertex?.hops && vertex !== this.root && vertex.flags & flag
      ? (vertex as Vertex & { hops: HopSet })
      : null;
  }

  private add(vertices: Map<number, Vertex>, vertex: Vertex): Vertex {
    vertices.set(vertex.id | 0, vertex);
    return vertex;
  }
}
