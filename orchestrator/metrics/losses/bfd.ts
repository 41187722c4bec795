import type { EndState, Network } from '../../model/network.js';
import { interfaceAt } from '../../model/wiring.js';

/** The longer Detection Time (RFC 5880 §6.8.4) of a session between two ends; null unless both run BFD. */
export function detectionTimeMs(network: Network, ends: readonly EndState[]): number | null {
  const [a, b] = ends.map((end) => interfaceAt(network, end).settings.bfd);
  return a && b && Math.max(a.multiplier, b.multiplier) * Math.max(a.intervalMs, b.intervalMs);
}
