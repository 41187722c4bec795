import type { Synchronization } from './analysis.js';
import type { RefreshTiming } from './refresh-timing.js';

const SIGNIFICANCE = 0.001;
/** With fewer, not even perfect agreement is significant. */
const FEWEST_ROUTERS = 5;

/** Kuiper's test against an even spread round a circle, with Stephens's correction for small samples. */
export function kuiper(phases: readonly number[]): { statistic: number; pValue: number } {
  const { length } = phases;
  let above = 0;
  let below = 0;
  phases
    .toSorted((a, b) => a - b)
    .forEach((phase, index) => {
      above = Math.max(above, (index + 1) / length - phase);
      below = Math.max(below, phase - index / length);
    });
  const statistic = above + below;
  const scaled = statistic * (Math.sqrt(length) + 0.155 + 0.24 / Math.sqrt(length));
  if (scaled < 0.4) return { statistic, pValue: 1 };
  let pValue = 0;
  for (let term = 1; term <= 100; term++) {
    const square = (term * scaled) ** 2;
    pValue += 2 * (4 * square - 1) * Math.exp(-2 * square);
  }
  return { statistic, pValue: Math.min(pValue, 1) };
}

/** Routers that refresh independently are anywhere in their cycles at one instant. */
export function synchronizationOf(rhythms: RefreshTiming[], spanMs: number): Synchronization | null {
  const phases = rhythms.flatMap(({ periodMs, anchorMs }) =>
    periodMs ? [((spanMs - anchorMs) / periodMs) % 1] : [],
  );
  if (phases.length < FEWEST_ROUTERS) return null;
  const { statistic, pValue } = kuiper(phases);
  return {
    synchronized: pValue < SIGNIFICANCE,
    routers: phases.length,
    statistic,
    pValue,
    phases: phases.map((phase) => Number(phase.toFixed(4))),
  };
}
