/** The parts of an area's graph that are the same for every router. */

/** A router or a transit network (RFC 2328 §16.1). */
export class Vertex {
  /** The last few instances of its LSAs, the latest first. */
  instances: PooledLsa[] = [];
  /** For a network, every router that has had a network-LSA with its ID. */
  readonly advertisers: number[] = [];

  constructor(
    readonly area: number,
    /** Dense within the area. */
    readonly index: number,
    readonly id: number,
    readonly isNetwork: boolean,
  ) {}
}

/** A router- or network-LSA. Its bytes are never written to, and their age field means nothing. */
export interface PooledLsa {
  readonly bytes: Uint8Array;
  links: Links | null;
}

/** A prefix that some vertex has had as a stub. */
export interface StubPrefix {
  /** Its address, signed. */
  readonly key: number;
  readonly length: number;
  /** All that have ever had it. Each one's `Links` say whether it still does. */
  readonly vertices: Vertex[];
}

/** An edge takes this many numbers: the far vertex's index, the cost, and the router's address on the link, signed. */
export const EDGE_WIDTH = 3;
const MOST_STUBS_SCANNED = 16;

/** What one instance says, decoded once. A network has an edge to each of its routers, and itself as a stub. */
export class Links {
  private costsByStub: Map<StubPrefix, number> | null = null;

  constructor(
    readonly flags: number,
    readonly edges: readonly number[],
    /** No prefix is here twice. */
    readonly stubs: readonly StubPrefix[],
    readonly stubCosts: readonly number[],
    readonly isNetwork = false,
  ) {}

  /** -1 if it has no such stub. */
  costOf(stub: StubPrefix): number {
    const { stubs, stubCosts } = this;
    if (stubs.length > MOST_STUBS_SCANNED) {
      this.costsByStub ??= new Map(stubs.map((each, index) => [each, stubCosts[index]]));
      return this.costsByStub.get(stub) ?? -1;
    }
    for (let index = 0; index < stubs.length; index++) if (stubs[index] === stub) return stubCosts[index];
    return -1;
  }

  leadsTo(index: number): boolean {
    const { edges } = this;
    for (let cell = 0; cell < edges.length; cell += EDGE_WIDTH) if (edges[cell] === index) return true;
    return false;
  }
}

export const NO_LINKS = new Links(0, [], [], []);

/** Numbers an area's vertices. */
export class AreaVertices {
  readonly byIndex: Vertex[] = [];
  private readonly routers = new Map<number, Vertex>();
  private readonly networks = new Map<number, Vertex>();

  constructor(private readonly area: number) {}

  findRouter(id: number): Vertex | undefined {
    return this.routers.get(id | 0);
  }

  of(id: number, isNetwork: boolean): Vertex {
    const byId = isNetwork ? this.networks : this.routers;
    let vertex = byId.get(id | 0);
    if (!vertex) {
      byId.set(id | 0, (vertex = new Vertex(this.area, this.byIndex.length, id >>> 0, isNetwork)));
      this.byIndex.push(vertex);
    }
    return vertex;
  }
}
