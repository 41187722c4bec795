import type { Levels } from '../settings.js';

/** The congestion-control draft's three levels (§4.2.1). Each indexes LEVEL_NAMES. */
export const NONE = 0;
export const LOW = 1;
export const HIGH = 2;
export type Level = typeof NONE | typeof LOW | typeof HIGH;
export const LEVEL_NAMES = ['none', 'low', 'high'] as const;

export function levelOf(value: number, thresholds: Levels): Level {
  return value >= thresholds.high ? HIGH : value >= thresholds.low ? LOW : NONE;
}

export function valueAt(level: number, values: Levels, otherwise: number): number {
  return level === HIGH ? values.high : level === LOW ? values.low : otherwise;
}
