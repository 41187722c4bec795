/** When a figure counts as worse than those of earlier runs. */

import type { Comparison, Figure } from '../../model/baseline.js';
import type { RunResult } from '../../model/result.js';
import { inVirtualTime } from '../../model/runtimes.js';
import { estimate } from '../series/statistics.js';

/** A figure has regressed when it exceeds its baseline by this share of it, plus this much. */
type Tolerances = Partial<Record<Figure, [share: number, slack: number]>>;

/** Only a change moves the metrics of `sim`. How long it takes is as noisy as the machine. */
const SIMULATED: Tolerances = {
  convergenceSeconds: [0.1, 0.5],
  adjacencyLosses: [0.1, 0],
  packetsSent: [0.1, 0],
  retransmissions: [0.1, 100],
  spfRuns: [0.1, 0],
  runSeconds: [0.5, 10],
};

const REAL: Tolerances = {
  convergenceSeconds: [0.5, 5],
  adjacencyLosses: [0.5, 2],
  packetsSent: [0.5, 0],
  cpuSeconds: [0.5, 5],
};

export function figureOf({ metrics, environment }: RunResult, figure: Figure): number | null {
  return figure === 'runSeconds' ? Number(environment.runSeconds) : (metrics[figure] ?? null);
}

/** A figure compares only with those that were taken in the same place. A metric of `sim` is the same on every machine. */
export function placeOf({ runtime, environment }: RunResult, figure: Figure): string {
  const anywhere = inVirtualTime(runtime) && figure !== 'runSeconds';
  return anywhere ? `in ${runtime}` : `in ${runtime} on ${environment.cores} x ${environment.cpu}`;
}

/** The baseline is the median of the earlier figures. */
export function compare(result: RunResult, earlier: (figure: Figure) => number[]): Comparison[] {
  return Object.entries(inVirtualTime(result.runtime) ? SIMULATED : REAL).map(([name, [share, slack]]) => {
    const figure = name as Figure;
    const baseline = estimate(earlier(figure)).median;
    const limit = baseline === null ? null : Number((baseline * (1 + share) + slack).toPrecision(12));
    const value = figureOf(result, figure);
    return { figure, value, baseline, limit, regressed: limit !== null && (value ?? Infinity) > limit };
  });
}
