/** A result in words. */

import { describeExpectation } from '../metrics/expectations.js';
import type { ExpectationResult, RunResult } from '../model/result.js';
import { counted } from '../schema/limits.js';

/** Three significant digits, in the unit that suits. */
export function formatSeconds(seconds: number): string {
  if (seconds >= 100) return `${Math.round(seconds).toLocaleString('en-US')} s`;
  if (seconds > 0 && seconds < 0.9995) return `${Number((1000 * seconds).toPrecision(3))} ms`;
  return `${Number(seconds.toPrecision(3))} s`;
}

function lossesInWords(losses: number | null): string {
  if (losses === null) return '';
  if (losses === 0) return ' No adjacency was lost without an event to explain it.';
  return ` It lost ${counted(losses, 'adjacency', 'adjacencies')} that no event explains.`;
}

/** The verdict as a plain sentence or two. */
export function verdictOf({ metrics, endedBy, status, message, durationSeconds, events }: RunResult): string {
  const after =
    durationSeconds === null ? 'before the first convergence' : `after ${formatSeconds(durationSeconds)}`;
  if (endedBy === 'interrupted') return `The run was interrupted ${after}. These results are partial.`;
  if (endedBy === 'error') return `The run failed ${after}. ${message}`;
  if (endedBy === 'mismatch')
    return 'The network never converged: the ends of a link disagree. No event was run.';
  if (endedBy === 'start-timeout') return 'The network never converged after its start. No event was run.';
  const { converged, convergenceSeconds, coldStartSeconds, adjacencyLosses: losses } = metrics;
  const when =
    events.length > 0
      ? `${formatSeconds(convergenceSeconds ?? 0)} after the last action`
      : coldStartSeconds === null
        ? 'from a skipped start'
        : `${formatSeconds(coldStartSeconds)} after its start`;
  const verdict = converged
    ? `The network converged ${when}.${lossesInWords(losses)}`
    : `The network had not converged ${after}.${lossesInWords(losses)}`;
  if (message === undefined) return verdict;
  return `${verdict} ${endedBy === 'stopped-early' && status !== 'error' ? 'The run was ended early: ' : ''}${message}`;
}

export function expectationLine(expectation: ExpectationResult): string {
  return `${expectation.metric} should be ${describeExpectation(expectation)}, and is ${expectation.actual}`;
}
