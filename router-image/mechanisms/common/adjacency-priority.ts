import type { InterfaceView } from '../../ospf/hooks.js';

const isLow = ({ settings }: InterfaceView): number => Number(settings.adjacencyPriority === 'low');

/** For sorting: the links of low `adjacencyPriority` go last. */
export function byAdjacencyPriority(a: InterfaceView, b: InterfaceView): number {
  return isLow(a) - isLow(b);
}
