/** The small sets of links and routers whose loss parts a network, or one of its areas. */

import type { Graph } from '../graph.js';

/** In vertices visited. Larger cuts are looked for among the busiest vertices until this is spent. */
const MOST_WORK = 20_000_000;
const MOST_OF_A_SIZE = 500;
const MOST_AREAS = 20;

export interface Cut {
  vertices: number[];
  /** How many routers it parts from the rest. */
  cutOff: number;
}

/** The whole network, and then the backbone and the first other areas, as the vertices that lie outside. */
function scopesOf(graph: Graph): number[][] {
  const areas = [...new Set(graph.areas)].filter((area) => area !== null).sort((a, b) => a - b);
  const outside = (area: number): number[] =>
    [...graph.parts.keys()].filter((vertex) => !graph.isRouter(vertex) && graph.areas[vertex] !== area);
  return [[], ...(areas.length > 1 ? areas.slice(0, MOST_AREAS).map(outside) : [])];
}

/** Sets of `size` vertices. Those that take only the first few of the list come first. */
function* subsets(vertices: readonly number[], size: number): Generator<number[]> {
  if (size === 0) return yield [];
  for (let last = size - 1; last < vertices.length; last++)
    for (const rest of subsets(vertices.slice(0, last), size - 1)) yield [...rest, vertices[last]];
}

/**
 * The cuts of exactly `size` of the `usable` vertices, once those of `gone` are lost, in which the last vertex is no cut
 * by itself. Those that cut off most come first.
 */
export function cutsOf(
  graph: Graph,
  usable: readonly number[],
  size: number,
  gone: readonly number[] = [],
): Cut[] {
  const allowed = new Set(usable);
  const scopes = scopesOf(graph);
  const cuts = new Map<string, Cut>();
  for (const outside of scopes) {
    const alone = graph.separators([...outside, ...(size === 1 ? [] : gone)]);
    const excluded = new Set([...outside, ...gone]);
    const inside = usable.filter((vertex) => !excluded.has(vertex) && !alone.has(vertex));
    let work = 0;
    for (const others of subsets(inside, size - 1)) {
      if ((work += 3 * graph.parts.length * scopes.length) > MOST_WORK) break;
      const isNew = (vertex: number): boolean => (size === 1 && gone.length === 0) || !alone.has(vertex);
      for (const [vertex, cutOff] of graph.separators([...outside, ...gone, ...others])) {
        if (!allowed.has(vertex) || !isNew(vertex)) continue;
        const vertices = [...others, vertex].sort((a, b) => a - b);
        if ((cuts.get(vertices.join())?.cutOff ?? 0) < cutOff)
          cuts.set(vertices.join(), { vertices, cutOff });
      }
    }
  }
  return [...cuts.values()].sort((a, b) => b.cutOff - a.cutOff).slice(0, MOST_OF_A_SIZE);
}
