/** The links and routers that are set up unlike most others, which is where mistakes tend to be. */

import type { Plan } from '../../../model/plan.js';
import type { Graph } from '../graph.js';

/** One whose like are more than this share of all is not unusual. */
const RARE_SHARE = 0.2;

/** Of a size, only the order of magnitude counts. */
const magnitude = (size: number): number => Math.floor(Math.log10(1 + size));

function traitsOf({ routers, links }: Plan, graph: Graph, vertex: number): unknown {
  const { index } = graph.parts[vertex];
  if (graph.isRouter(vertex)) {
    const { kind, limits, config } = routers[index];
    const externals = config.externals.reduce((sum, { count }) => sum + count, 0);
    return [kind, limits, config.settings, magnitude(externals)];
  }
  const ends = links[index].ends.map((end) => {
    const { delayMs, jitterMs, ...impairment } = end.impairment;
    const { settings, mtu } = routers[end.router].config.interfaces[end.interface];
    return JSON.stringify([settings, mtu, impairment, magnitude(delayMs + jitterMs)]);
  });
  return [...new Set(ends)].sort();
}

/** Those of `vertices`, the rarest first and otherwise in their order. */
export function unusualAmong(plan: Plan, graph: Graph, vertices: readonly number[]): number[] {
  const traits = graph.parts.map((_, vertex) => JSON.stringify(traitsOf(plan, graph, vertex)));
  const counts = new Map<string, number>();
  for (const each of traits) counts.set(each, (counts.get(each) ?? 0) + 1);
  const countOf = (vertex: number): number => counts.get(traits[vertex]) ?? 0;
  const allOfKind = (vertex: number): number =>
    graph.isRouter(vertex) ? graph.routers : graph.parts.length - graph.routers;
  return vertices
    .filter((vertex) => countOf(vertex) <= RARE_SHARE * allOfKind(vertex))
    .sort((a, b) => countOf(a) - countOf(b));
}
