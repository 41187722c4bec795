/** A night's outcomes as Markdown and as JUnit XML. */

import type { RunResult } from '../../orchestrator/model/result.js';
import { escaped } from '../../orchestrator/report/junit.js';
import { formatSeconds, verdictOf } from '../../orchestrator/report/verdict.js';
import type { Comparison } from './regression.js';

export interface Outcome {
  name: string;
  status: 'passed' | 'failed' | 'skipped';
  /** Since 1970. Checks overlap, so a night is shorter than the sum of their times. */
  startedAtSeconds: number;
  seconds: number;
  /** The end of what it printed. */
  tail: string;
  result?: RunResult;
  comparisons: Comparison[];
}

const shown = (value: number | null): string =>
  value?.toLocaleString('en-US', { maximumFractionDigits: 2 }) ?? '-';
const row = (cells: readonly string[]): string =>
  `| ${cells.map((cell) => cell.replace(/[|<\\]/g, '\\$&').replace(/\s+/g, ' ')).join(' | ')} |`;
const table = (head: string[], rows: string[][]): string[] => [
  row(head),
  `|${'---|'.repeat(head.length)}`,
  ...rows.map(row),
  '',
];

const regressionsOf = ({ comparisons }: Outcome): string[] =>
  comparisons
    .filter(({ regressed }) => regressed)
    .map(
      ({ figure, value, baseline, limit }) =>
        `${figure} is ${shown(value)}, against a baseline of ${shown(baseline)} and a limit of ${shown(limit)}.`,
    );

/** A check ends with its verdict, unless it prints TAP, which ends with its counts and its time. */
function verdictIn(tail: string): string {
  const counts = /^# \{ total: (\d+)(?:, pass: (\d+))?.* \}$/m.exec(tail);
  return counts ? `${counts.at(2) ?? 0} of ${counts[1]} assertions passed` : (tail.split('\n').at(-1) ?? '');
}

export const isBad = (outcome: Outcome): boolean =>
  outcome.status === 'failed' || regressionsOf(outcome).length > 0;

export function markdownOf(outcomes: readonly Outcome[]): string {
  const bad = outcomes.filter(isBad);
  const start = Math.min(...outcomes.map(({ startedAtSeconds }) => startedAtSeconds));
  const total = formatSeconds(
    Math.max(0, ...outcomes.map((each) => each.startedAtSeconds + each.seconds - start)),
  );
  const checks = outcomes.map((outcome) => {
    const { name, status, seconds, result, tail } = outcome;
    const said = result
      ? [verdictOf(result), ...regressionsOf(outcome), ...result.fidelity.warnings].join(' ')
      : verdictIn(tail);
    return [
      name,
      status === 'failed' ? '**failed**' : isBad(outcome) ? '**regressed**' : status,
      formatSeconds(seconds),
      said,
    ];
  });
  const figures = outcomes.flatMap(({ name, comparisons }) =>
    comparisons.map(({ figure, value, baseline, limit, regressed }) => [
      name,
      figure,
      regressed ? `**${shown(value)}**` : shown(value),
      shown(baseline),
      shown(limit),
    ]),
  );
  return [
    `# Nightly: ${bad.length === 0 ? 'passed' : `${bad.map(({ name }) => name).join(', ')} failed`}, in ${total}\n`,
    ...table(['Check', 'Outcome', 'Took', 'Says'], checks),
    ...(figures.length > 0
      ? [
          '## Against earlier nights\n',
          ...table(['Scenario', 'Figure', 'Tonight', 'Baseline', 'Limit'], figures),
        ]
      : []),
    ...outcomes
      .filter(({ status }) => status === 'failed')
      .map(({ name, tail }) => `## The end of ${name}.log\n\n${tail.replace(/^/gm, '    ')}\n`),
  ].join('\n');
}

export function junitOfNight(outcomes: readonly Outcome[]): string {
  const failure = (message: string, text: string): string =>
    `<failure message="${escaped(message)}">${escaped(text)}</failure>`;
  const cases = outcomes.flatMap((outcome) => {
    const { name, status, seconds, tail, result, comparisons } = outcome;
    const regressions = regressionsOf(outcome);
    const body = {
      passed: '',
      skipped: '<skipped/>',
      failed: failure(result ? verdictOf(result) : `${name} failed`, tail),
    }[status];
    const baseline = comparisons.some(({ limit }) => limit !== null);
    const regression = {
      name: `${name} is no worse than on earlier nights`,
      seconds: 0,
      body:
        regressions.length > 0
          ? failure(regressions[0], regressions.join('\n'))
          : baseline
            ? ''
            : '<skipped message="There is no earlier night."/>',
    };
    return [{ name, seconds, body }, ...(comparisons.length > 0 ? [regression] : [])];
  });
  const count = (tag: string): number => cases.filter(({ body }) => body.startsWith(`<${tag}`)).length;
  return [
    '<?xml version="1.0" encoding="UTF-8"?>',
    '<testsuites>',
    `  <testsuite name="nightly" tests="${cases.length}" failures="${count('failure')}" errors="0" skipped="${count('skipped')}">`,
    ...cases.map(
      ({ name, seconds, body }) =>
        `    <testcase classname="nightly" name="${escaped(name)}" time="${seconds.toFixed(1)}">${body}</testcase>`,
    ),
    '  </testsuite>',
    '</testsuites>\n',
  ].join('\n');
}
