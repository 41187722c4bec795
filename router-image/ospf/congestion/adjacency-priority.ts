import type { Interface } from '../adjacency/interface.js';

const isLow = ({ settings }: Interface): number => Number(settings.adjacencyPriority === 'low');

/** For sorting: the links of low `adjacencyPriority` go last. */
export function byAdjacencyPriority(a: Interface, b: Interface): number {
  return isLow(a) - isLow(b);
}
