/** A run's flows, for people and for flows.csv. */

import type { FlowResult, RunResult } from '../model/result.js';
import { csvTable } from './csv.js';
import { formatBytes, formatShare, withPrefix } from './quantities.js';
import { formatSeconds } from './verdict.js';

/** Those that lost the most come first. */
export const rankedFlows = ({ byFlow = [] }: RunResult): FlowResult[] =>
  byFlow.toSorted((a, b) => b.trafficLostBytes - a.trafficLostBytes);

export const FLOW_HEADINGS = ['Flow', 'Rate', 'Lost', 'Longest loss', 'Availability'];

export const flowCells = (flow: FlowResult): string[] => [
  flow.name,
  withPrefix(flow.bitsPerSecond, 'bit/s'),
  formatBytes(flow.trafficLostBytes),
  formatSeconds(flow.longestTrafficLossSeconds),
  formatShare(flow.trafficAvailability),
];

export function flowsCsv(flows: readonly FlowResult[]): string {
  return csvTable(flows.map(({ losses, ...figures }) => ({ ...figures, losses: losses.length })));
}
