import type { Neighbor } from '../adjacency/neighbor.js';
import type { Core } from '../core.js';
import { HIGH, NONE } from './levels.js';

const DEAD_INTERVALS = 4;

/**
 * `adjacencyBreakInterval`: the draft's §4.2.2.3. A silent neighbour is given longer under high congestion here, or
 * when it has signalled congestion (§4.2.3).
 */
export function silenceAllowedMs(core: Core, neighbor: Neighbor): number {
  const { deadIntervalMs, adjacencyBreakInterval } = neighbor.iface.settings;
  const isPatient =
    neighbor.congestion !== NONE || (adjacencyBreakInterval !== null && core.detector.level === HIGH);
  if (!isPatient) return deadIntervalMs;
  return Math.max(deadIntervalMs, adjacencyBreakInterval?.intervalMs ?? DEAD_INTERVALS * deadIntervalMs);
}
