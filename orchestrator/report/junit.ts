import { describeExpectation } from '../metrics/expectations.js';
import type { Comparison } from '../model/baseline.js';
import type { RunResult } from '../model/result.js';
import { hasBaseline, regressionsOf } from './baseline-text.js';
import { xmlCharacters } from './html.js';
import { lossLine } from './losses-text.js';
import { expectationLine, verdictOf } from './verdict.js';

export function escaped(text: string): string {
  return xmlCharacters(text).replace(/[<>&"]/g, (character) => `&#${character.charCodeAt(0)};`);
}

export interface TestCase {
  name: string;
  failure?: string;
  error?: string;
  skipped?: boolean;
  seconds?: number;
  /** In place of the suite's. */
  details?: string[];
}

export interface Suite {
  name: string;
  seconds?: number;
  properties: Record<string, string | number | boolean | null>;
  cases: TestCase[];
  /** The text of each failure and error. */
  details: string[];
  output: string[];
}

function totalsOf(cases: readonly TestCase[]): string {
  const errors = cases.filter(({ error }) => error !== undefined).length;
  const failures = cases.filter(({ error, failure }) => error === undefined && failure !== undefined).length;
  return `tests="${cases.length}" failures="${failures}" errors="${errors}"`;
}

const timeOf = (seconds: number | undefined): string => (seconds === undefined ? '' : ` time="${seconds}"`);

function suiteLines({ name: title, seconds, properties, cases, details, output }: Suite): string[] {
  const bodyOf = (each: TestCase): string => {
    const tag = (['error', 'failure'] as const).find((key) => each[key] !== undefined);
    if (!tag) return each.skipped ? '<skipped/>' : '';
    return `<${tag} message="${escaped(each[tag] ?? '')}">${escaped((each.details ?? details).join('\n'))}</${tag}>`;
  };
  const bodies = cases.map(bodyOf);
  const skipped = bodies.filter((body) => body === '<skipped/>').length;
  const name = escaped(title);
  return [
    `  <testsuite name="${name}" ${totalsOf(cases)}${timeOf(seconds)} skipped="${skipped}">`,
    '    <properties>',
    ...Object.entries(properties).map(
      ([key, value]) => `      <property name="${escaped(key)}" value="${escaped(String(value ?? ''))}"/>`,
    ),
    '    </properties>',
    ...cases.map(
      (each, index) =>
        `    <testcase classname="${name}" name="${escaped(each.name)}"${timeOf(each.seconds)}>${bodies[index]}</testcase>`,
    ),
    `    <system-out>${escaped(output.join('\n'))}</system-out>`,
    '  </testsuite>',
  ];
}

export function junitSuites(suites: readonly Suite[]): string {
  const times = suites.flatMap(({ seconds }) => seconds ?? []);
  const seconds = times.length > 0 ? Number(times.reduce((sum, each) => sum + each).toFixed(3)) : undefined;
  return [
    '<?xml version="1.0" encoding="UTF-8"?>',
    `<testsuites name="stormlab" ${totalsOf(suites.flatMap(({ cases }) => cases))}${timeOf(seconds)}>`,
    ...suites.flatMap(suiteLines),
    '</testsuites>',
    '',
  ].join('\n');
}

export const junitSuite = (suite: Suite): string => junitSuites([suite]);

/** Skipped where there is nothing to compare with. */
export function baselineCase(name: string, comparisons: readonly Comparison[]): TestCase {
  const details = regressionsOf(comparisons);
  return {
    name,
    skipped: !hasBaseline(comparisons),
    ...(details.length > 0 && { failure: details[0], details }),
  };
}

/** One case for the run itself, one for each expectation, and one for any baseline. */
export function suiteOf(result: RunResult): Suite {
  const cutShort = result.status === 'error' || result.status === 'interrupted';
  return {
    name: result.name,
    seconds: Number(result.environment.runSeconds),
    properties: { runtime: result.runtime, seed: result.seed, ...result.metrics },
    cases: [
      { name: 'runs to its end', ...(cutShort && { error: verdictOf(result) }) },
      ...result.expectations.map((expectation) => ({
        name: `${expectation.metric} is ${describeExpectation(expectation)}`,
        ...(cutShort ? { skipped: true } : !expectation.held && { failure: expectationLine(expectation) }),
      })),
      ...(result.baseline ? [baselineCase('is no worse than its baseline', result.baseline)] : []),
    ],
    details: [
      ...(result.firstLoss ? [`The first loss: ${lossLine(result.firstLoss)}`] : []),
      ...result.notConverged.slice(0, 20).map(({ router, reason }) => `${router}: ${reason}`),
    ],
    output: [verdictOf(result), ...result.fidelity.warnings],
  };
}

export const junitOf = (result: RunResult): string => junitSuite(suiteOf(result));
