/** The runs of several scenarios, for the terminal, as Markdown and as JUnit XML. */

import type { RunSet, SetRun } from '../model/run-set.js';
import { counted } from '../schema/limits.js';
import { BASELINE_HEAD, NO_BASELINE, baselineCells, hasBaseline, regressionsOf } from './baseline-text.js';
import { junitSuites, suiteOf } from './junit.js';
import type { Suite } from './junit.js';
import { lossLine } from './losses-text.js';
import { markdownTable } from './markdown.js';
import { printable } from './terminal.js';
import { expectationLine, verdictOf } from './verdict.js';

function outcomeOf({ status, result }: SetRun): string {
  if (status === 'passed') return status;
  const onlyRegressed =
    result?.expectations.every(({ held }) => held) && regressionsOf(result.baseline).length > 0;
  return status === 'failed' && onlyRegressed ? 'REGRESSED' : status.toUpperCase();
}

function linesOf({ result, message }: SetRun): string[] {
  if (!result) return [message ?? ''];
  const { status, expectations, baseline, firstLoss, fidelity } = result;
  const failures = status === 'failed' ? expectations.filter(({ held }) => !held) : [];
  return [
    verdictOf(result),
    ...failures.map((each) => `${expectationLine(each)}.`),
    ...(baseline && !hasBaseline(baseline) ? [NO_BASELINE] : []),
    ...(firstLoss && status === 'failed' ? [`The first loss: ${lossLine(firstLoss)}`] : []),
    ...fidelity.warnings,
  ];
}

function headline({ runs, message }: RunSet): string {
  const passed = runs.filter(({ status }) => status === 'passed').length;
  return [`${passed} of ${counted(runs.length, 'scenario')} passed.`, message].filter(Boolean).join(' ');
}

export function setSummary(set: RunSet): string {
  const lines = set.runs.flatMap((run) => [
    '',
    `${outcomeOf(run).padEnd(9)}  ${run.scenario}`,
    ...linesOf(run).map((line) => `${' '.repeat(11)}${line}`),
  ]);
  return printable(`${[headline(set), ...lines].join('\n')}\n`);
}

export function setMarkdown(set: RunSet): string {
  const figures = set.runs.flatMap(({ scenario, result }) =>
    baselineCells(result?.baseline ?? []).map((cells) => [scenario, ...cells]),
  );
  return printable(
    [
      `# stormlab: ${headline({ ...set, message: undefined })}\n`,
      ...markdownTable(
        ['Scenario', 'Outcome', 'Says'],
        [
          ...set.runs.map((run) => [run.scenario, outcomeOf(run), linesOf(run).join(' ')]),
          ...(set.message === undefined ? [] : [['', 'ERROR', set.message]]),
        ],
      ),
      ...(figures.length > 0
        ? ['## Against the baseline\n', ...markdownTable(['Scenario', ...BASELINE_HEAD], figures)]
        : []),
    ].join('\n'),
  );
}

export function setJunit({ runs, message: unwritten }: RunSet): string {
  const notMade = (name: string, test: string, error: string): Suite => ({
    name,
    properties: {},
    cases: [{ name: test, error }],
    details: [],
    output: [],
  });
  return junitSuites([
    ...runs.map(({ scenario, result, message = '' }) =>
      result ? { ...suiteOf(result), name: scenario } : notMade(scenario, 'runs to its end', message),
    ),
    ...(unwritten === undefined ? [] : [notMade('stormlab', 'writes its results', unwritten)]),
  ]);
}
