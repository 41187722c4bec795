import type { Lsa } from '../database/store.js';
import { ROUTER_FLAG } from '../wire/lsa-body.js';
import { offerShortcuts, offerSummaries } from './inter-area.js';
import { INTRA_AREA, isPreferred } from './path.js';
import type { Choice, Path } from './path.js';
import { summarizeAsbr } from './summaries.js';
import type { SummariesContext } from './summaries.js';

/** The preferred path to each ASBR, for its type-5 LSAs (RFC 2328 §16.4 step 3). */
export class AsbrPaths {
  /** These two are by signed router ID. */
  private readonly summaries = new Map<number, Lsa[]>();
  readonly due = new Set<number>();

  constructor(private readonly context: SummariesContext) {}

  mark(id: number): void {
    if (id >>> 0 !== this.context.routerId) this.due.add(id | 0);
  }

  markAll(): void {
    for (const id of [...this.context.tables.asbrPaths.ids(), ...this.summaries.keys()]) this.mark(id);
    for (const area of this.context.areas.values())
      for (const { id } of this.context.tables.graphOf(area).links.flagged) this.mark(id);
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
    const { context } = this;
    const before = this.context.tables.asbrPaths.get(id);
    const summaries = this.summaries.get(id) ?? [];
    let best: Path | null = null;
    for (const area of context.areas.values()) {
      if (!area.isNormal) continue;
      const vertex = context.tables.graphOf(area).reach(id, ROUTER_FLAG.asbr);
      choice.reset();
      if (vertex) choice.offer(INTRA_AREA, vertex.distance, vertex.hops, area.alone);
      if (area === context.roles.home) offerSummaries(context, choice, summaries);
      offerShortcuts(context, choice, summaries);
      const path = choice.result(before);
      if (path && (!best || compare(path, best) < 0)) best = path;
    }
    this.due.delete(id);
    context.tables.asbrPaths.set(id, best);
    summarizeAsbr(context, id >>> 0, best);
    return best !== before;
  }
}

function compare(a: Path, b: Path): number {
  return Number(isPreferred(b)) - Number(isPreferred(a)) || a.cost - b.cost || b.areas[0].id - a.areas[0].id;
}
