/** `congestionBackoff`: the draft's §4.2.2.2 and §4.2.2.4. */

import type { Neighbor } from '../adjacency/neighbor.js';
import type { Core } from '../core.js';
import { HIGH, valueAt } from './levels.js';

const DRAFT_FACTORS = { low: 2, high: 4 };

/** What the retransmit interval is multiplied by. A neighbour's signal counts even with the switch off (§4.2.3). */
export function congestionFactor(core: Core, neighbor: Neighbor): number {
  const backoff = neighbor.iface.settings.congestionBackoff;
  const level = Math.max(neighbor.congestion, backoff ? core.detector.level : 0);
  return valueAt(level, backoff?.retransmitFactor ?? DRAFT_FACTORS, 1);
}

export function spfSpacingMs({ settings, detector }: Core): number {
  return detector.level === HIGH ? (settings.congestionBackoff?.spfIntervalMs ?? 0) : 0;
}

export function allowsIncrementalSpf({ settings, detector }: Core): boolean {
  return !settings.congestionBackoff || detector.level !== HIGH;
}
