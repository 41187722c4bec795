import { BACKBONE } from '../config.js';
import type { Area } from '../database/store.js';
import type { RouterLsaContext } from '../origination/router-lsa.js';
import { ROUTER_FLAG } from '../wire/lsa-body.js';
import type { Vertex } from '../pool/vertex.js';
import type { Graph } from './graph.js';
import { startFromChanges } from './incremental-spf.js';
import type { Rewiring } from './incremental-spf.js';
import { SpfRun } from './spf.js';
import { reload } from './topology.js';
import { reviewVirtualLinks } from './virtual-links.js';
import type { VirtualLinksContext } from './virtual-links.js';

export interface CalculationContext extends VirtualLinksContext, RouterLsaContext {
  readonly routing: {
    vertexChanged(graph: Graph, vertex: Vertex, isSpecial: boolean): void;
    reconsiderAll(): void;
  };
}

/** LSAs read between pauses. */
const RELOAD_SLICE = 64;

/** RFC 2328 §16.1(2), and RFC 3101 §3.1. */
function reviewCapabilities(context: CalculationContext, area: Area): void {
  const { isAbr, inNormalArea } = context.roles;
  const graph = context.tables.graphOf(area);
  const reached: { id: number; flags: number }[] = [];
  for (const vertex of graph.links.flagged) {
    const { flags } = graph.linksOf(vertex);
    if (flags !== ROUTER_FLAG.asbr && graph.hopsTo(vertex)) reached.push({ id: vertex.id, flags });
  }
  const isTransit = reached.some(({ flags }) => flags & ROUTER_FLAG.virtual);
  const outranks = ({ id, flags }: { id: number; flags: number }): boolean =>
    (flags & ROUTER_FLAG.abr) !== 0 && (id > context.routerId || (flags & ROUTER_FLAG.translator) !== 0);
  const translates = area.isNssa && area.attached && isAbr && inNormalArea && !reached.some(outranks);
  if (isTransit === area.isTransit && translates === area.translates) return;
  area.isTransit = isTransit;
  area.translates = translates;
  if (isAbr) context.routing.reconsiderAll();
}

function* calculateArea(
  context: CalculationContext,
  area: Area,
  incremental: boolean,
): Generator<void, number> {
  const graph = context.tables.graphOf(area);
  const rewirings: Rewiring[] = [];
  const reflagged: Vertex[] = [];
  const stale = [...graph.stale];
  graph.stale.clear();
  for (const vertex of stale) {
    const before = graph.linksOf(vertex);
    reload(context, graph, vertex);
    if (before.flags !== graph.linksOf(vertex).flags) reflagged.push(vertex);
    if (rewirings.push({ vertex: vertex.index, before }) % RELOAD_SLICE === 0) yield;
  }
  const keepsTree = incremental && graph.hopsTo(graph.root) !== null;
  const run = new SpfRun(graph, keepsTree);
  if (keepsTree) startFromChanges(run, rewirings);
  while (run.advance()) yield;
  // The stubs that move are marked first, while their routes still follow from the old tree.
  for (const vertex of run.moved())
    context.routing.vertexChanged(graph, vertex, graph.linksOf(vertex).flags !== 0);
  graph.tree = run.tree;
  for (const vertex of reflagged) context.routing.vertexChanged(graph, vertex, true);
  reviewCapabilities(context, area);
  reviewVirtualLinks(context, area);
  return run.settled;
}

/** One SPF run, over each area that has changed. The backbone goes last, as its virtual links need the others. */
export function* calculate(context: CalculationContext): Generator<void, void> {
  const incremental =
    context.settings.incrementalSpf && context.hooks.allowsIncrementalSpf.every((allows) => allows());
  const areas = [...context.areas.values()].sort(
    (a, b) => Number(a.id === BACKBONE) - Number(b.id === BACKBONE),
  );
  let vertices = 0;
  let size = 0;
  for (const area of areas) {
    if (context.tables.graphOf(area).stale.size === 0) continue;
    vertices += yield* calculateArea(context, area, incremental);
    size += context.tables.graphOf(area).links.size;
  }
  if (size === 0) return;
  const { spfMs, spfVertexMs } = context.meter.costs;
  const modelledMs = spfMs * (incremental ? Math.min(1, vertices / size) : 1) + spfVertexMs * vertices;
  context.meter.charge(modelledMs);
  context.counters.spfRuns++;
  if (incremental) context.count('incrementalSpf:runs');
  context.host.event({ atMs: context.nowMs, type: 'spf', incremental, vertices, modelledMs });
}
