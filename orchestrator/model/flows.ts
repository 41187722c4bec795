import type { PlannedFlow } from './plan.js';
import type { FlowReading } from './readings.js';

/** How many pairs of a sender and a destination share the flow's rate. A router sends nothing to itself. */
export function pairsOf({ from, to }: PlannedFlow): number {
  if ('address' in to) return from.length;
  const senders = new Set(from);
  return from.length * to.routers.length - to.routers.filter((router) => senders.has(router)).length;
}

/** The share of the flows' bytes that arrived, to twelve places. */
export function availabilityOf(flows: readonly FlowReading[]): number {
  const sum = (of: (flow: FlowReading) => number): number =>
    flows.reduce((total, flow) => total + of(flow), 0);
  const lost = sum((flow) => flow.lostShare * flow.bitsPerSecond) / sum((flow) => flow.bitsPerSecond);
  return Math.max(Math.round(1e12 * (1 - lost)) / 1e12, 0);
}
