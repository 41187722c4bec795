import type { Area } from '../area.js';
import { BACKBONE } from '../config.js';
import { allowsIncrementalSpf } from '../congestion/congestion-backoff.js';
import type { Core } from '../core.js';
import { ROUTER_FLAG } from '../wire/lsa-body.js';
import type { Vertex } from './graph.js';
import { startFromChanges } from './incremental-spf.js';
import type { Rewiring } from './incremental-spf.js';
import { SpfRun } from './spf.js';
import { reload } from './topology.js';
import { reviewVirtualLinks } from './virtual-links.js';

/** LSAs read between pauses. */
const RELOAD_SLICE = 64;

/** RFC 2328 §16.1(2), and RFC 3101 §3.1. */
function reviewCapabilities(core: Core, area: Area): void {
  const { isBorder, inNormalArea } = core.roles;
  const reached = [...area.graph.flagged].filter(({ hops }) => hops);
  const isTransit = reached.some(({ flags }) => flags & ROUTER_FLAG.virtual);
  const outranks = ({ id, flags }: Vertex): boolean =>
    (flags & ROUTER_FLAG.border) !== 0 && (id > core.routerId || (flags & ROUTER_FLAG.translator) !== 0);
  const translates = area.isNssa && area.attached && isBorder && inNormalArea && !reached.some(outranks);
  if (isTransit === area.isTransit && translates === area.translates) return;
  area.isTransit = isTransit;
  area.translates = translates;
  if (isBorder) core.routing.reconsiderAll();
}

function* calculateArea(core: Core, area: Area, incremental: boolean): Generator<void, number> {
  const { graph } = area;
  const rewirings: Rewiring[] = [];
  const reflagged: Vertex[] = [];
  const stale = [...graph.stale];
  graph.stale.clear();
  for (const vertex of stale) {
    const { flags, edges } = vertex;
    reload(core, vertex);
    if (flags !== vertex.flags) reflagged.push(vertex);
    if (rewirings.push({ vertex, edgesBefore: edges }) % RELOAD_SLICE === 0) yield;
  }
  const run = new SpfRun(graph, core.routing.hopSets);
  if (incremental && graph.root.hops) startFromChanges(run, rewirings);
  else run.startAfresh();
  yield* run.finish();
  for (const vertex of run.moved()) core.routing.vertexChanged(vertex, vertex.flags !== 0);
  for (const vertex of reflagged) core.routing.vertexChanged(vertex, true);
  reviewCapabilities(core, area);
  reviewVirtualLinks(core, area);
  return run.settled;
}

/** One SPF run, over each area that has changed. The backbone goes last, as its virtual links need the others. */
export function* calculate(core: Core): Generator<void, void> {
  const incremental = core.settings.incrementalSpf && allowsIncrementalSpf(core);
  const areas = [...core.areas.values()].sort(
    (a, b) => Number(a.id === BACKBONE) - Number(b.id === BACKBONE),
  );
  let vertices = 0;
  let size = 0;
  for (const area of areas) {
    if (area.graph.stale.size === 0) continue;
    vertices += yield* calculateArea(core, area, incremental);
    size += area.graph.size;
  }
  if (size === 0) return;
  const { spfMs, spfVertexMs } = core.meter.costs;
  const modelledMs = spfMs * (incremental ? Math.min(1, vertices / size) : 1) + spfVertexMs * vertices;
  core.meter.charge(modelledMs);
  core.counters.spfRuns++;
  if (incremental) core.count('incrementalSpf:runs');
  core.host.event({ atMs: core.nowMs, type: 'spf', incremental, vertices, modelledMs });
}
