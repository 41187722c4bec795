/** The congestion-control draft's three levels (§4.2.1). */

import type { CongestionLevel } from '../../ospf/hooks.js';

export const NONE = 0;
export const LOW = 1;
export const HIGH = 2;

export interface Levels {
  readonly low: number;
  readonly high: number;
}

export function levelOf(value: number, thresholds: Levels): CongestionLevel {
  return value >= thresholds.high ? HIGH : value >= thresholds.low ? LOW : NONE;
}

export function valueAt(level: number, values: Levels, otherwise: number): number {
  return level === HIGH ? values.high : level === LOW ? values.low : otherwise;
}

type PerLevel<Kind, Default> = Kind & { default: Default; help: string };

/** A setting with one value for each of the two levels. */
export function perLevel<const Kind, Default extends number | string>(
  kind: Kind,
  low: Default,
  high: Default,
  help: string,
): { type: 'group'; settings: Record<keyof Levels, PerLevel<Kind, Default>>; help: string } {
  const settings = {
    low: { ...kind, default: low, help: 'For low congestion.' },
    high: { ...kind, default: high, help: 'For high congestion.' },
  };
  return { type: 'group', settings, help };
}
