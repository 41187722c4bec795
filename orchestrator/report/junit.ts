import { describeExpectation } from '../metrics/expectations.js';
import type { RunResult } from '../model/result.js';
import { xmlCharacters } from './html.js';
import { expectationLine, verdictOf } from './verdict.js';

export function escaped(text: string): string {
  return xmlCharacters(text).replace(/[<>&"]/g, (character) => `&#${character.charCodeAt(0)};`);
}

export interface TestCase {
  name: string;
  failure?: string;
  error?: string;
  skipped?: boolean;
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

export function junitSuite({ name: title, seconds, properties, cases, details, output }: Suite): string {
  const bodyOf = (each: TestCase): string => {
    const tag = (['error', 'failure'] as const).find((key) => each[key] !== undefined);
    if (!tag) return each.skipped ? '<skipped/>' : '';
    return `<${tag} message="${escaped(each[tag] ?? '')}">${escaped(details.join('\n'))}</${tag}>`;
  };
  const bodies = cases.map(bodyOf);
  const count = (tag: string): number => bodies.filter((body) => body.startsWith(`<${tag}`)).length;
  const name = escaped(title);
  const time = seconds === undefined ? '' : ` time="${seconds}"`;
  const totals = `tests="${cases.length}" failures="${count('failure')}" errors="${count('error')}"${time}`;
  return [
    '<?xml version="1.0" encoding="UTF-8"?>',
    `<testsuites name="stormlab" ${totals}>`,
    `  <testsuite name="${name}" ${totals} skipped="${count('skipped')}">`,
    '    <properties>',
    ...Object.entries(properties).map(
      ([key, value]) => `      <property name="${key}" value="${value ?? ''}"/>`,
    ),
    '    </properties>',
    ...cases.map(
      (each, index) =>
        `    <testcase classname="${name}" name="${escaped(each.name)}">${bodies[index]}</testcase>`,
    ),
    `    <system-out>${escaped(output.join('\n'))}</system-out>`,
    '  </testsuite>',
    '</testsuites>',
    '',
  ].join('\n');
}

/** A suite with one case for the run itself and one for each expectation. */
export function junitOf(result: RunResult): string {
  const cutShort = result.status === 'error' || result.status === 'interrupted';
  return junitSuite({
    name: result.name,
    seconds: Number(result.environment.runSeconds),
    properties: { runtime: result.runtime, seed: result.seed, ...result.metrics },
    cases: [
      { name: 'runs to its end', ...(cutShort && { error: verdictOf(result) }) },
      ...result.expectations.map((expectation) => ({
        name: `${expectation.metric} is ${describeExpectation(expectation)}`,
        ...(cutShort ? { skipped: true } : !expectation.held && { failure: expectationLine(expectation) }),
      })),
    ],
    details: result.notConverged.slice(0, 20).map(({ router, reason }) => `${router}: ${reason}`),
    output: [verdictOf(result), ...result.fidelity.warnings],
  });
}
