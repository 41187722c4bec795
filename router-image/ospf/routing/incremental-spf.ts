/**
 * `incrementalSpf`. The tree is kept. Only what hung from a lost link is cleared, and the run starts from the
 * edge of that and from new links, so a change of stubs or of a link outside the tree settles nothing.
 */

import type { Links } from '../pool/vertex.js';
import { edgesOf, type Edge, type Graph } from './graph.js';
import type { SpfRun } from './spf.js';
import { UNREACHED } from './tree.js';

export interface Rewiring {
  /** A vertex's index. */
  vertex: number;
  before: Links;
}

const edgesAt = ({ links }: Graph, vertex: number): Edge[] => edgesOf(links.at(vertex));

function isOnShortestPath({ tree }: Graph, from: number, { to, cost }: Edge): boolean {
  return tree.distanceAt(from) !== UNREACHED && tree.distanceAt(from) + cost === tree.distanceAt(to);
}

function lacking(edges: readonly Edge[], others: readonly Edge[]): Edge[] {
  return edges.filter(
    ({ to, cost, data }) => !others.some((o) => o.to === to && o.cost === cost && o.data === data),
  );
}

/** Every vertex that had a shortest path through a lost edge. */
function orphans(graph: Graph, rewirings: readonly Rewiring[]): Set<number> {
  const found = new Set<number>();
  for (const { vertex, before } of rewirings) {
    const edges = edgesAt(graph, vertex);
    for (const edge of lacking(edgesOf(before), edges)) {
      if (isOnShortestPath(graph, vertex, edge)) found.add(edge.to);
      // The way in depends on the link back as well: for the two-way check, and for the gateway's address.
      const isStillLinked = edges.some(({ to, data }) => to === edge.to && data === edge.data);
      const cameThatWay = edgesAt(graph, edge.to).some(
        (back) => back.to === vertex && isOnShortestPath(graph, edge.to, back),
      );
      if (cameThatWay && !isStillLinked) found.add(vertex);
    }
  }
  const root = graph.root.index;
  found.delete(root);
  for (const vertex of found) {
    for (const edge of edgesAt(graph, vertex))
      if (edge.to !== root && isOnShortestPath(graph, vertex, edge)) found.add(edge.to);
  }
  return found;
}

function relaxToward(run: SpfRun, from: number, vertex: number): void {
  for (const { to, cost, data } of edgesAt(run.graph, from))
    if (to === vertex) run.relax(from, to, cost, data);
}

export function startFromChanges(run: SpfRun, rewirings: readonly Rewiring[]): void {
  const { graph } = run;
  const lost = orphans(graph, rewirings);
  for (const vertex of lost) run.clear(vertex);
  for (const vertex of lost)
    for (const { to } of edgesAt(graph, vertex)) if (!lost.has(to)) relaxToward(run, to, vertex);
  for (const { vertex, before } of rewirings) {
    for (const { to, cost, data } of lacking(edgesAt(graph, vertex), edgesOf(before))) {
      run.relax(vertex, to, cost, data);
      relaxToward(run, to, vertex);
    }
  }
}
