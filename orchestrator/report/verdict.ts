/** A result in words. */

import { describeExpectation } from '../metrics/expectations.js';
import type { Metrics } from '../model/metrics.js';
import type { ExpectationResult, RunResult } from '../model/result.js';
import { formatBytes } from './quantities.js';
import { formatSeconds } from '../model/seconds.js';
import { counted } from '../schema/limits.js';
import { regressionsOf } from './baseline-text.js';

export { formatSeconds };

function lossesInWords(losses: number | null): string {
  if (losses === null) return '';
  if (losses === 0) return ' No adjacency was lost without an event to explain it.';
  return ` It lost ${counted(losses, 'adjacency', 'adjacencies')} that no event explains.`;
}

function trafficInWords(metrics: Metrics): string {
  const { trafficLostBytes: bytes, longestTrafficLossSeconds: seconds } = metrics;
  if (typeof bytes !== 'number') return '';
  if (bytes === 0) return ' No traffic was lost.';
  const how = seconds ? `and the longest loss lasted ${formatSeconds(seconds)}` : 'all on lossy links';
  return ` ${formatBytes(bytes)} of traffic was lost, ${how}.`;
}

const MISCONFIGURATIONS_NAMED = 3;

function misconfigurationsInWords({ misconfigurations = [] }: RunResult): string {
  const lasting = misconfigurations.toSorted(
    (a, b) => Number(a.toSeconds !== null) - Number(b.toSeconds !== null),
  );
  const sentences = lasting
    .slice(0, MISCONFIGURATIONS_NAMED)
    .map(({ fromSeconds: from, toSeconds: to, reason }) => {
      const since = from === null ? '' : ` ${from === to ? 'at' : 'from'} ${formatSeconds(from)}`;
      const until = to === null || to === from ? '' : ` until ${formatSeconds(to)}`;
      return ` ${from !== null && from === to ? 'Reconfigured' : 'Misconfigured'}${since}${until}: ${reason}.`;
    });
  const more = misconfigurations.length - sentences.length;
  return sentences.join('') + (more > 0 ? ` result.json has ${more} more.` : '');
}

/** The verdict in a few plain sentences. */
export const verdictOf = (result: RunResult): string =>
  [outcomeInWords(result) + misconfigurationsInWords(result), ...regressionsOf(result.baseline)].join(' ');

function outcomeInWords({ metrics, endedBy, status, message, durationSeconds, events }: RunResult): string {
  const after =
    durationSeconds === null ? 'before the first convergence' : `after ${formatSeconds(durationSeconds)}`;
  if (endedBy === 'interrupted') return `The run was interrupted ${after}. These results are partial.`;
  if (endedBy === 'error') return `The run failed ${after}. ${message}`;
  if (endedBy === 'mismatch') return 'The network never converged. No event was run.';
  if (endedBy === 'start-timeout') return 'The network never converged after its start. No event was run.';
  const { converged, convergenceSeconds, coldStartSeconds, adjacencyLosses: losses } = metrics;
  const when =
    events.length > 0
      ? `${formatSeconds(convergenceSeconds ?? 0)} after the last action`
      : coldStartSeconds === null
        ? 'from a skipped start'
        : `${formatSeconds(coldStartSeconds)} after its start`;
  const verdict = converged
    ? `The network converged ${when}.${lossesInWords(losses)}${trafficInWords(metrics)}`
    : `The network had not converged ${after}.${lossesInWords(losses)}${trafficInWords(metrics)}`;
  if (message === undefined) return verdict;
  return `${verdict} ${endedBy === 'stopped-early' && status !== 'error' ? 'The run was ended early: ' : ''}${message}`;
}

export function expectationLine(expectation: ExpectationResult): string {
  return `${expectation.metric} should be ${describeExpectation(expectation)}, and is ${expectation.actual}`;
}
