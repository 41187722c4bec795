/** When a search may end a run early. docs/experiments.md states both rules. */

import { METRIC_NAMES } from '../../model/metrics.js';
import type { TimelineRow } from '../../model/result.js';
import type { Plan } from '../../model/plan.js';

export interface StopRules {
  /** End a collapse that shows no sign of recovery. This is a judgement. */
  hopeless: boolean;
  /** End a run once a running total has passed its expectation. This is certain. */
  overspent: boolean;
}

type Rule = (row: TimelineRow) => string | null;

export const NO_STOP: StopRules = { hopeless: false, overspent: false };
export const HOPELESS = 'the network kept losing adjacencies, and its backlog was not shrinking';

const SHORTEST_WINDOW_SECONDS = 30;
const CHECKS_PER_WINDOW = 4;

/** Work outstanding. A recovery, however slow, brings at least one of these down. */
const BACKLOGS: ((row: TimelineRow) => number)[] = [
  (row) => row.dispersion ?? 0,
  (row) => row.adjacenciesExpected - (row.adjacenciesUp ?? 0),
  (row) => (row.queuedPackets ?? 0) + (row.unacknowledged ?? 0),
];

function showsNoRecovery(windows: readonly TimelineRow[][]): boolean {
  const losing = (rows: TimelineRow[]): boolean =>
    (rows.at(-1)?.adjacencyLosses ?? 0) > (rows.at(0)?.adjacencyLosses ?? 0);
  return (
    windows.every(losing) &&
    BACKLOGS.every((backlog) => {
      const [a, b, c, d] = windows.map(
        (rows) => rows.reduce((sum, row) => sum + backlog(row), 0) / rows.length,
      );
      return d >= c && c + d >= a + b;
    })
  );
}

/** Looks at the latest four windows, all of them after the last action. */
export function hopelessRule(lastActionSeconds: number, windowSeconds: number): Rule {
  let rows: TimelineRow[] = [];
  let nextCheckSeconds = lastActionSeconds + 4 * windowSeconds;
  return (row) => {
    if (row.seconds > lastActionSeconds) rows.push(row);
    if (row.seconds < nextCheckSeconds) return null;
    nextCheckSeconds = row.seconds + windowSeconds / CHECKS_PER_WINDOW;
    const windowsAgo = ({ seconds }: TimelineRow): number =>
      Math.floor((row.seconds - seconds) / windowSeconds);
    rows = rows.filter((each) => windowsAgo(each) < 4);
    const windows = [3, 2, 1, 0].map((ago) => rows.filter((each) => windowsAgo(each) === ago));
    return showsNoRecovery(windows) ? `for ${4 * windowSeconds} s ${HOPELESS}.` : null;
  };
}

function overspentRule({ expectations }: Plan): Rule {
  return (row) => {
    for (const { metric, max, equals } of expectations) {
      const total = (METRIC_NAMES as string[]).includes(metric) && row[metric as keyof TimelineRow];
      const most = max ?? equals;
      if (typeof total === 'number' && typeof most === 'number' && total > most)
        return `${metric} had passed ${most}.`;
    }
    return null;
  };
}

function windowSecondsOf({ routers }: Plan): number {
  const deadMs = routers
    .flatMap(({ config }) => config.interfaces)
    .reduce((longest, { settings }) => Math.max(longest, settings.deadIntervalMs), 0);
  return Math.max(SHORTEST_WINDOW_SECONDS, (2 * deadMs) / 1000);
}

export function stopRule(plan: Plan, { hopeless, overspent }: StopRules): Rule {
  const rules = [
    ...(overspent ? [overspentRule(plan)] : []),
    ...(hopeless ? [hopelessRule((plan.actions.at(-1)?.atMs ?? 0) / 1000, windowSecondsOf(plan))] : []),
  ];
  return (row) => rules.reduce<string | null>((reason, rule) => reason ?? rule(row), null);
}
