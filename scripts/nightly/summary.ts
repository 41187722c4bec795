/** A night's outcomes as Markdown and as JUnit XML. */

import type { RunResult } from '../../orchestrator/model/result.js';
import { BASELINE_HEAD, baselineCells, regressionsOf } from '../../orchestrator/report/baseline-text.js';
import { baselineCase, junitSuite } from '../../orchestrator/report/junit.js';
import { markdownTable } from '../../orchestrator/report/markdown.js';
import { formatSeconds, verdictOf } from '../../orchestrator/report/verdict.js';

export interface Outcome {
  name: string;
  status: 'passed' | 'failed' | 'skipped';
  /** Since 1970. Checks overlap, so a night is shorter than the sum of their times. */
  startedAtSeconds: number;
  seconds: number;
  /** The result that it reported, or else its last line. */
  says: string;
  /** The end of what it printed. */
  tail: string;
  result?: RunResult;
}

export const isBad = ({ status }: Outcome): boolean => status === 'failed';

const onlyRegressed = ({ result }: Outcome): boolean =>
  result?.status === 'failed' &&
  result.expectations.every(({ held }) => held) &&
  regressionsOf(result.baseline).length > 0;

export function markdownOf(outcomes: readonly Outcome[]): string {
  const bad = outcomes.filter(isBad);
  const start = Math.min(...outcomes.map(({ startedAtSeconds }) => startedAtSeconds));
  const total = formatSeconds(
    Math.max(0, ...outcomes.map((each) => each.startedAtSeconds + each.seconds - start)),
  );
  const checks = outcomes.map((outcome) => {
    const { name, status, seconds, result, says } = outcome;
    return [
      name,
      onlyRegressed(outcome) ? '**regressed**' : isBad(outcome) ? '**failed**' : status,
      formatSeconds(seconds),
      result ? [verdictOf(result), ...result.fidelity.warnings].join(' ') : says,
    ];
  });
  const figures = outcomes.flatMap(({ name, result }) =>
    baselineCells(result?.baseline ?? []).map((cells) => [name, ...cells]),
  );
  return [
    `# Nightly: ${bad.length === 0 ? 'passed' : `${bad.map(({ name }) => name).join(', ')} failed`}, in ${total}\n`,
    ...markdownTable(['Check', 'Outcome', 'Took', 'Says'], checks),
    ...(figures.length > 0
      ? ['## Against earlier nights\n', ...markdownTable(['Scenario', ...BASELINE_HEAD], figures)]
      : []),
    ...bad.map(({ name, tail }) => `## The end of ${name}.log\n\n${tail.replace(/^/gm, '    ')}\n`),
  ].join('\n');
}

export function junitOfNight(outcomes: readonly Outcome[]): string {
  const cases = outcomes.flatMap((outcome) => {
    const { name, status, seconds, says, tail, result } = outcome;
    const failure = isBad(outcome) &&
      !onlyRegressed(outcome) && { failure: result ? verdictOf(result) : says };
    return [
      {
        name,
        seconds: Number(seconds.toFixed(1)),
        skipped: status === 'skipped',
        details: [tail],
        ...failure,
      },
      ...(result?.baseline
        ? [baselineCase(`${name} is no worse than on earlier nights`, result.baseline)]
        : []),
    ];
  });
  return junitSuite({ name: 'nightly', properties: {}, cases, details: [], output: [] });
}
