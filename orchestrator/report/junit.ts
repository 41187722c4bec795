import { describeExpectation } from '../metrics/expectations.js';
import type { RunResult } from '../model/result.js';
import { xmlCharacters } from './html.js';
import { expectationLine, verdictOf } from './verdict.js';

export function escaped(text: string): string {
  return xmlCharacters(text).replace(/[<>&"]/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** A suite with one case for the run itself and one for each expectation. */
export function junitOf(result: RunResult): string {
  const cutShort = result.status === 'error' || result.status === 'interrupted';
  const reasons = result.notConverged.slice(0, 20).map(({ router, reason }) => `${router}: ${reason}`);
  const problem = (tag: string, message: string): string =>
    `<${tag} message="${escaped(message)}">${escaped(reasons.join('\n'))}</${tag}>`;
  const cases = [
    { name: 'runs to its end', body: cutShort ? problem('error', verdictOf(result)) : '' },
    ...result.expectations.map((expectation) => ({
      name: `${expectation.metric} is ${describeExpectation(expectation)}`,
      body: cutShort
        ? '<skipped/>'
        : expectation.held
          ? ''
          : problem('failure', expectationLine(expectation)),
    })),
  ];
  const count = (tag: string): number => cases.filter(({ body }) => body.startsWith(`<${tag}`)).length;
  const name = escaped(result.name);
  const totals = `tests="${cases.length}" failures="${count('failure')}" errors="${count('error')}" time="${result.environment.runSeconds}"`;
  const properties = { runtime: result.runtime, seed: result.seed, ...result.metrics };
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
      (each) => `    <testcase classname="${name}" name="${escaped(each.name)}">${each.body}</testcase>`,
    ),
    `    <system-out>${escaped([verdictOf(result), ...result.fidelity.warnings].join('\n'))}</system-out>`,
    '  </testsuite>',
    '</testsuites>',
    '',
  ].join('\n');
}
