/** Sets a night's figures against the median of the latest good nights. */

import { estimate } from '../../orchestrator/experiments/series/statistics.js';
import type { MetricName } from '../../orchestrator/model/metrics.js';
import type { RunResult } from '../../orchestrator/model/result.js';

const NIGHTS_KEPT = 7;

type Figure = Exclude<MetricName, 'converged'> | 'runSeconds';

/** A figure has regressed when it exceeds its baseline by this share of it, plus this much. */
type Tolerances = Partial<Record<Figure, [share: number, slack: number]>>;

/** Only a change of code moves the metrics of `sim`. How long it takes is as noisy as the machine. */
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

export interface History {
  version: 1;
  /** By scenario and machine, oldest first. */
  nights: Record<string, Partial<Record<Figure, number | null>>[]>;
}

export interface Comparison {
  figure: Figure;
  value: number | null;
  /** Both are null on the first night. */
  baseline: number | null;
  limit: number | null;
  regressed: boolean;
}

/** Nights compare only if they ran the same scenario on the same kind of machine. */
export function keyOf({ name, runtime, environment }: RunResult, scenarioDigest: string): string {
  return `${name} ${scenarioDigest} in ${runtime} on ${environment.cores} x ${environment.cpu}`;
}

export function compare(result: RunResult, history: History, key: string): Comparison[] {
  const figures = { ...result.metrics, runSeconds: Number(result.environment.runSeconds) };
  return Object.entries(result.runtime === 'sim' ? SIMULATED : REAL).map(([name, [share, slack]]) => {
    const figure = name as Figure;
    const baseline = estimate((history.nights[key] ?? []).flatMap((night) => night[figure] ?? [])).median;
    const limit = baseline === null ? null : baseline * (1 + share) + slack;
    const value = figures[figure];
    return { figure, value, baseline, limit, regressed: limit !== null && (value ?? Infinity) > limit };
  });
}

export function remember(history: History, key: string, comparisons: readonly Comparison[]): void {
  const night = Object.fromEntries(comparisons.map(({ figure, value }) => [figure, value]));
  history.nights[key] = [...(history.nights[key] ?? []), night].slice(-NIGHTS_KEPT);
}
