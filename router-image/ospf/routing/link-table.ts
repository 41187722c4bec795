import { EDGE_WIDTH, NO_LINKS, type AreaVertices, type Links, type Vertex } from '../pool/vertex.js';

const PAGE_BITS = 6;
const PAGE_MASK = (1 << PAGE_BITS) - 1;
const BLANK_PAGE = new Array<Links | undefined>(1 << PAGE_BITS).fill(undefined);

/** The links of each vertex that a router has heard of. A copy shares all with its original until it writes. */
export class LinkTable {
  private pages: (Links | undefined)[][] = [];
  private ownsPage: boolean[] = [];
  /** Indexes, in the order in which they were first heard of. */
  private known = { routers: [] as number[], networks: [] as number[] };
  private ownsKnown = true;
  private flaggedRouters = new Set<Vertex>();
  private ownsFlagged = true;

  constructor(readonly vertices: AreaVertices) {}

  get size(): number {
    return this.known.routers.length + this.known.networks.length;
  }

  /** Routers with any flag set. */
  get flagged(): ReadonlySet<Vertex> {
    return this.flaggedRouters;
  }

  /** Routers, then networks. */
  get lists(): readonly (readonly number[])[] {
    return [this.known.routers, this.known.networks];
  }

  /** The original must not change afterwards. */
  copy(): LinkTable {
    const copy = new LinkTable(this.vertices);
    copy.pages = this.pages.slice();
    copy.known = this.known;
    copy.ownsKnown = false;
    copy.flaggedRouters = this.flaggedRouters;
    copy.ownsFlagged = false;
    return copy;
  }

  at(index: number): Links {
    return this.find(index) ?? NO_LINKS;
  }

  hearOf(vertex: Vertex): Vertex {
    if (this.find(vertex.index)) return vertex;
    this.write(vertex.index, NO_LINKS);
    if (!this.ownsKnown) this.known = structuredClone(this.known);
    this.ownsKnown = true;
    (vertex.isNetwork ? this.known.networks : this.known.routers).push(vertex.index);
    return vertex;
  }

  set(vertex: Vertex, links: Links): void {
    const { edges, flags } = links;
    this.write(this.hearOf(vertex).index, links);
    for (let cell = 0; cell < edges.length; cell += EDGE_WIDTH)
      this.hearOf(this.vertices.byIndex[edges[cell]]);
    if ((flags !== 0) === this.flagged.has(vertex)) return;
    if (!this.ownsFlagged) this.flaggedRouters = new Set(this.flagged);
    this.ownsFlagged = true;
    if (flags !== 0) this.flaggedRouters.add(vertex);
    else this.flaggedRouters.delete(vertex);
  }

  private find(index: number): Links | undefined {
    const page = index >> PAGE_BITS;
    return page < this.pages.length ? this.pages[page][index & PAGE_MASK] : undefined;
  }

  private write(index: number, links: Links): void {
    const { pages, ownsPage } = this;
    const page = index >> PAGE_BITS;
    while (pages.length <= page) pages.push(BLANK_PAGE);
    if (!ownsPage[page]) pages[page] = pages[page].slice();
    ownsPage[page] = true;
    pages[page][index & PAGE_MASK] = links;
  }
}
