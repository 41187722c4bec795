import type { Core } from '../core.js';
import type { Lsa } from '../database/store.js';
import { ROUTER_FLAG } from '../wire/lsa-body.js';
import { offerShortcuts, offerSummaries } from './inter-area.js';
import { INTRA_AREA, isPreferred } from './path.js';
import type { Choice, Path } from './path.js';
import { summarizeBoundary } from './summaries.js';

/** The preferred path to each AS boundary router, for its type-5 LSAs (RFC 2328 §16.4 step 3). */
export class Boundaries {
  /** These three are by signed router ID. */
  private readonly paths = new Map<number, Path>();
  private readonly summaries = new Map<number, Lsa[]>();
  readonly due = new Set<number>();

  constructor(private readonly core: Core) {}

  pathTo(id: number): Path | undefined {
    return this.paths.get(id | 0);
  }

  mark(id: number): void {
    if (id >>> 0 !== this.core.routerId) this.due.add(id | 0);
  }

  markAll(): void {
    for (const id of [...this.paths.keys(), ...this.summaries.keys()]) this.mark(id);
    for (const { graph } of this.core.areas.values()) for (const { id } of graph.flagged) this.mark(id);
  }

  /** Adds a type-4 LSA, or takes it away. */
  list(lsa: Lsa, present: boolean): void {
    const others = this.summaries.get(lsa.id | 0)?.filter((other) => other !== lsa) ?? [];
    if (present) others.push(lsa);
    if (others.length > 0) this.summaries.set(lsa.id | 0, others);
    else this.summaries.delete(lsa.id | 0);
    this.mark(lsa.id);
  }

  /** True if the path has changed. */
  settle(id: number, choice: Choice): boolean {
    const { core } = this;
    const before = this.paths.get(id) ?? null;
    const summaries = this.summaries.get(id) ?? [];
    let best: Path | null = null;
    for (const area of core.areas.values()) {
      if (!area.isNormal) continue;
      const vertex = area.graph.reach(id, ROUTER_FLAG.boundary);
      choice.reset();
      if (vertex) choice.offer(INTRA_AREA, vertex.distance, vertex.hops, area.alone);
      if (area === core.roles.home) offerSummaries(core, choice, summaries);
      offerShortcuts(core, choice, summaries);
      const path = choice.result(before);
      if (path && (!best || compare(path, best) < 0)) best = path;
    }
    this.due.delete(id);
    if (best) this.paths.set(id, best);
    else this.paths.delete(id);
    summarizeBoundary(core, id >>> 0, best);
    return best !== before;
  }
}

function compare(a: Path, b: Path): number {
  return Number(isPreferred(b)) - Number(isPreferred(a)) || a.cost - b.cost || b.areas[0].id - a.areas[0].id;
}
