/** A sweep or a threshold search as JUnit XML: one test case for the whole, and one for each of its cases. */

import { labelOf } from '../model/series-labels.js';
import type { SweepResult, ThresholdResult, Values } from '../model/series.js';
import { junitSuite } from './junit.js';
import type { TestCase } from './junit.js';
import { floorLine, floorText, isOf, runLine, seriesNotes, seriesVerdict } from './series-text.js';

const withLabel = (values: Values, name: string): string =>
  [labelOf(values), name].filter(Boolean).join(': ');

function sweepCases({ cases, runs, repeat }: SweepResult): TestCase[] {
  return cases.map(({ values }) => {
    const own = runs.filter((run) => isOf(values, run));
    const [errors, failures] = ['error', 'failed'].map((status) =>
      own.filter((run) => run.status === status).map(runLine),
    );
    return {
      name: withLabel(values, 'every expectation holds'),
      error: errors.at(0),
      failure: failures.at(0),
      skipped: own.filter(({ status }) => status === 'passed').length < repeat,
      details: [...errors, ...failures],
    };
  });
}

function thresholdCases(result: ThresholdResult): TestCase[] {
  return result.thresholds.map((threshold) => {
    const { values, searches, reachesFloor, notes } = threshold;
    const claim = result.floor === undefined ? 'the search ends' : `the threshold is ${floorText(result)}`;
    return {
      name: withLabel(values, claim),
      ...(reachesFloor === false && { failure: floorLine(result, threshold) }),
      skipped: searches.some(({ outcome }) => outcome === 'unfinished'),
      details: notes,
    };
  });
}

export function seriesJunit(result: SweepResult | ThresholdResult): string {
  const { name, kind, status, repeat, runs } = result;
  const verdict = seriesVerdict(result);
  const cutShort = status === 'error' || status === 'interrupted';
  return junitSuite({
    name: `${name} ${kind}`,
    properties: { repeat, runs: runs.length },
    cases: [
      { name: 'runs to its end', ...(cutShort && { error: verdict }) },
      ...(kind === 'sweep' ? sweepCases(result) : thresholdCases(result)),
    ],
    details: [],
    output: [verdict, ...seriesNotes(result)],
  });
}
