/**
 * `incrementalSpf`. The tree is kept. Only what hung from a lost link is cleared, and the run starts from the
 * edge of that and from new links, so a change of stubs or of a link outside the tree settles nothing.
 */

import { UNREACHED } from './graph.js';
import type { Edge, Vertex } from './graph.js';
import type { SpfRun } from './spf.js';

export interface Rewiring {
  vertex: Vertex;
  edgesBefore: readonly Edge[];
}

function isOnShortestPath(from: Vertex, { to, cost }: Edge): boolean {
  return from.distance !== UNREACHED && from.distance + cost === to.distance;
}

function lacking(edges: readonly Edge[], others: readonly Edge[]): Edge[] {
  return edges.filter(
    ({ to, cost, data }) => !others.some((o) => o.to === to && o.cost === cost && o.data === data),
  );
}

/** Every vertex that had a shortest path through a lost edge. */
function orphans(root: Vertex, rewirings: readonly Rewiring[]): Set<Vertex> {
  const found = new Set<Vertex>();
  for (const { vertex, edgesBefore } of rewirings) {
    for (const edge of lacking(edgesBefore, vertex.edges)) {
      if (isOnShortestPath(vertex, edge)) found.add(edge.to);
      // The way in depends on the link back as well: for the two-way check, and for the gateway's address.
      const isStillLinked = vertex.edges.some(({ to, data }) => to === edge.to && data === edge.data);
      const cameThatWay = edge.to.edges.some((back) => back.to === vertex && isOnShortestPath(edge.to, back));
      if (cameThatWay && !isStillLinked) found.add(vertex);
    }
  }
  found.delete(root);
  for (const vertex of found) {
    for (const edge of vertex.edges)
      if (edge.to !== root && isOnShortestPath(vertex, edge)) found.add(edge.to);
  }
  return found;
}

function relaxToward(run: SpfRun, from: Vertex, to: Vertex): void {
  for (const edge of from.edges) if (edge.to === to) run.relax(from, edge);
}

export function startFromChanges(run: SpfRun, rewirings: readonly Rewiring[]): void {
  const lost = orphans(run.graph.root, rewirings);
  for (const vertex of lost) run.set(vertex, UNREACHED, null);
  for (const vertex of lost)
    for (const { to } of vertex.edges) if (!lost.has(to)) relaxToward(run, to, vertex);
  for (const { vertex, edgesBefore } of rewirings) {
    for (const edge of lacking(vertex.edges, edgesBefore)) {
      run.relax(vertex, edge);
      relaxToward(run, edge.to, vertex);
    }
  }
}
