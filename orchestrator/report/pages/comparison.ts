/** The page of several runs side by side. */

import { basename, resolve } from 'node:path';
import { METRIC_NAMES } from '../../model/metrics.js';
import { COLOURS, legendOf } from '../figure.js';
import type { Gallery } from '../figure.js';
import { htmlTable } from '../html.js';
import type { Content } from '../html.js';
import { metricOf } from '../measures.js';
import { expectationLine, formatSeconds, verdictOf } from '../verdict.js';
import { counted } from '../../schema/limits.js';
import { distributionsSection } from './distributions.js';
import { lacksNote } from './lacks.js';
import { capped, section, verdictBox, warningBox } from './parts.js';
import { marksOf, sizeOf } from './run.js';
import { differences } from './settings.js';
import type { StoredRun } from './stored.js';
import { timelineSvg } from './timeline.js';

const MOST_DIFFERENCES = 40;

function verdict(runs: readonly StoredRun[], labels: readonly string[]): string {
  const converged = runs.filter(({ result }) => result.metrics.converged).length;
  const count = `The network converged in ${converged} of ${counted(runs.length, 'run')}.`;
  const eventless = runs.every(({ result }) => result.events.length === 0);
  const timed = runs
    .flatMap(({ result: { metrics, events } }, index) => {
      const seconds = eventless
        ? metrics.coldStartSeconds
        : events.length > 0
          ? metrics.convergenceSeconds
          : null;
      return seconds === null ? [] : { seconds, label: labels[index] };
    })
    .sort((a, b) => a.seconds - b.seconds);
  const inWords = (index: number): string =>
    `${formatSeconds(timed[index].seconds)} in ${timed[index].label}`;
  if (timed.length === 0) return count;
  const span = timed.length === 1 ? inWords(0) : `from ${inWords(0)} to ${inWords(timed.length - 1)}`;
  return `${count} ${eventless ? 'Its start' : 'After the last action, that'} took ${span}.`;
}

/** Runs are labelled by their folders, unless names are `given`. */
export function comparisonBody(
  runs: readonly StoredRun[],
  gallery: Gallery,
  given?: readonly string[],
): Content {
  const names = runs.map(({ folder }) => basename(resolve(folder)));
  const labels = given ?? (new Set(names).size === runs.length ? names : runs.map(({ folder }) => folder));
  const drawn = runs
    .map((run, index) => ({ ...run, label: labels[index] }))
    .filter(({ rows }) => rows.length > 1)
    .slice(0, COLOURS.length);
  const legend = legendOf(drawn.map(({ label }) => label));
  const events = drawn.map((run) => marksOf(run).events);
  const alike = events.every(
    (own) =>
      own.length === events[0].length &&
      own.every(({ atSeconds }, index) => Math.abs(atSeconds - events[0][index].atSeconds) < 1e-3),
  );
  const shared = (alike ? (events.at(0) ?? []) : []).map(({ atSeconds }) => ({
    atSeconds,
    untilSeconds: atSeconds,
  }));
  const caption = `${drawn.length} of ${counted(runs.length, 'run')}.${shared.length > 0 ? ' Numbers mark the events.' : ''}`;
  const differing = runs.every(({ scenario }) => scenario)
    ? differences(runs.map(({ scenario }) => scenario))
    : [];
  return [
    verdictBox(verdict(runs, labels), 'plain'),
    htmlTable(
      ['Run', 'Network', 'Verdict'],
      runs.map(({ result }, index) => [
        labels[index],
        `${sizeOf(result)}, in ${result.runtime}`,
        verdictOf(result) +
          (result.status === 'failed'
            ? ` Failed: ${result.expectations
                .filter(({ held }) => !held)
                .map(expectationLine)
                .join('; ')}.`
            : ''),
      ]),
      3,
    ),
    runs.map((run, index) => lacksNote(run, labels[index])),
    warningBox(
      'The host may have affected these results',
      runs.flatMap(({ result }, index) =>
        result.fidelity.warnings.map((warning) => `${labels[index]}: ${warning}`),
      ),
    ),
    drawn.length > 0 &&
      section(
        'Runs overlaid',
        gallery.add(
          'overlay',
          (width) =>
            timelineSvg(
              drawn.map(({ rows, label }) => ({ rows, colour: legend[label] })),
              { events: shared },
              legend,
              width,
            ),
          caption,
        ),
      ),
    distributionsSection(
      runs.map(({ result }, index) => ({ label: labels[index], results: [result] })),
      gallery,
      runs.length > COLOURS.length ? `The first ${COLOURS.length} runs.` : '',
    ),
    differing.length > 0 &&
      section(
        'How the scenarios differ',
        capped(differing, MOST_DIFFERENCES, "each run's scenario.json", (shown) =>
          htmlTable(['Setting', ...labels], shown, labels.length + 1),
        ),
      ),
    section(
      'Metrics',
      htmlTable(
        ['Metric', ...labels],
        METRIC_NAMES.map((name) => [name, ...runs.map(({ result }) => metricOf(result, name))]),
      ),
    ),
  ];
}
