import { ROUTER_FLAG } from '../wire/lsa-body.js';
import type { Graph } from './graph.js';
import type { LinkTable } from './link-table.js';
import { INTRA_AREA, type Choice, type Path } from './path.js';
import { NO_HOPS, type Tree } from './tree.js';

/** A graph's links and tree as they were when it was adopted. Neither is ever written to. */
export interface FirstGraph {
  readonly graph: Graph;
  readonly links: LinkTable;
  readonly tree: Tree;
}

/**
 * The preferred path to each ASBR, by signed router ID. After a skipped start an ASBR has no entry until its path is
 * worked out again: until then that follows from the first graph.
 */
export class AsbrTable {
  private readonly paths = new Map<number, Path | null>();
  first: FirstGraph | null = null;

  constructor(private readonly choice: Choice) {}

  /** Whether every path is still that of the first graph. */
  get isUntouched(): boolean {
    return this.first !== null && this.paths.size === 0;
  }

  get(id: number): Path | null {
    const path = this.paths.get(id);
    return path !== undefined ? path : this.first && this.firstPath(this.first, id);
  }

  set(id: number, path: Path | null): void {
    if (path || this.first) this.paths.set(id, path);
    else this.paths.delete(id);
  }

  /** Every ASBR that has a path, and perhaps others. */
  ids(): number[] {
    return [...this.paths.keys(), ...[...(this.first?.links.flagged ?? [])].map(({ id }) => id)];
  }

  private firstPath({ graph, links, tree }: FirstGraph, id: number): Path | null {
    const vertex = graph.vertices.findRouter(id);
    if (!vertex || vertex === graph.root || tree.hopsAt(vertex.index) === NO_HOPS) return null;
    if ((links.at(vertex.index).flags & ROUTER_FLAG.asbr) === 0) return null;
    const hops = graph.hopSets.bySerial[tree.hops[vertex.index]];
    this.choice.reset().offer(INTRA_AREA, tree.distances[vertex.index], hops, graph.area.alone);
    return this.choice.result(null);
  }
}
