/** The page of a sweep or a search. */

import { join } from 'node:path';
import { labelOf, shortPaths, textOfValue } from '../../model/series-labels.js';
import type { RunRecord, SweepResult, ThresholdResult, Values } from '../../model/series.js';
import { COLOURS, legendOf } from '../figure.js';
import type { Gallery } from '../figure.js';
import { htmlTable } from '../html.js';
import type { Content } from '../html.js';
import {
  SWEEP_METRICS,
  outcomeOf,
  seriesCells,
  seriesLegend,
  seriesNotes,
  seriesVerdict,
  sweepText,
  thresholdTexts,
  withUnit,
} from '../series-text.js';
import { formatMetric } from '../terminal.js';
import { counted } from '../../schema/limits.js';
import { findingsSvg, labelWithUnit, searchSvg } from './curves.js';
import { capped, folded, note, section, verdictBox, warningBox } from './parts.js';
import { readEvents, readTimeline } from './stored.js';
import type { StoredSeries } from './stored.js';
import { timelineSvg } from './timeline.js';

const MOST = { rows: 500, charted: 120, searchesOverlaid: 4 };
const MARKS = 'Dots are seeds; a line through them is the interval of the median.';

interface Overlaid {
  run: RunRecord | undefined;
  label: string;
}

const isOf = (values: Values, run: RunRecord): boolean =>
  Object.entries(values).every(([path, value]) => JSON.stringify(run.values[path]) === JSON.stringify(value));

/** At most `most` items, evenly spaced from the first to the last. */
function spread<Item>(items: readonly Item[], most: number): Item[] {
  if (items.length <= most) return [...items];
  return Array.from(
    { length: most },
    (_, turn) => items[Math.round((turn * (items.length - 1)) / (most - 1))],
  );
}

function overlay(folder: string, chosen: readonly Overlaid[], caption: string, gallery: Gallery): Content {
  const stored = chosen.flatMap(({ run, ...rest }) =>
    run?.folder
      ? { ...rest, folder: join(folder, run.folder), rows: readTimeline(join(folder, run.folder)) }
      : [],
  );
  const drawn = stored.filter(({ rows }) => rows.length > 1);
  if (drawn.length === 0) return null;
  const legend = legendOf(drawn.map(({ label }) => label));
  const traces = drawn.map((each) => ({ ...each, colour: legend[each.label] }));
  const times = drawn.map((each) => readEvents(each.folder).map(({ atSeconds }) => atSeconds));
  const shared = times.every((own) => own.join() === times[0].join()) ? times[0] : [];
  const svg = (width: number): string =>
    timelineSvg(
      traces,
      { events: shared.map((atSeconds) => ({ atSeconds, untilSeconds: atSeconds })) },
      legend,
      width,
    );
  return section(
    'Runs overlaid',
    gallery.add('overlay', svg, caption + (shared.length > 0 ? ' Numbers mark the events.' : '')),
  );
}

function sweepFigures({ cases, runs, vary, repeat }: SweepResult, folder: string, gallery: Gallery): Content {
  const charts = (Object.keys(SWEEP_METRICS) as (keyof typeof SWEEP_METRICS)[]).map((name) => {
    const findings = cases.slice(0, MOST.charted).map((each) => ({
      ...each.metrics[name],
      values: each.values,
      samples: runs.flatMap((run) =>
        isOf(each.values, run) && run.status !== 'error' ? (run.metrics?.[name] ?? []) : [],
      ),
      text: sweepText(name, each.metrics[name].median, each.runs),
    }));
    if (
      findings.every(({ samples }) => samples.every((sample) => sample === 0)) &&
      name !== 'convergenceSeconds'
    )
      return null;
    const label = labelWithUnit(SWEEP_METRICS[name], name === 'convergenceSeconds' ? 's' : '');
    const some = cases.length > MOST.charted ? ` The first ${MOST.charted} cases are drawn.` : '';
    return gallery.add(
      name,
      findingsSvg(findings, label),
      `${SWEEP_METRICS[name]}${repeat > 1 ? `, as the median. ${MARKS}` : '.'}${some}`,
    );
  });
  const chosen =
    vary.length > 0
      ? spread(cases, COLOURS.length).map(({ values }) => ({
          run: runs.find((run) => isOf(values, run)),
          label: labelOf(values),
        }))
      : spread(runs, COLOURS.length).map((run) => ({ run, label: `seed ${run.seed}` }));
  const which =
    vary.length > 0
      ? `The first seed of ${chosen.length} of ${counted(cases.length, 'case')}.`
      : `${chosen.length} of ${counted(runs.length, 'run')}.`;
  return [section('Case by case', charts), overlay(folder, chosen, which, gallery)];
}

function thresholdFigures(result: ThresholdResult, folder: string, gallery: Gallery): Content {
  const { thresholds, runs, search, repeat } = result;
  const findings = thresholds.slice(0, MOST.charted).map((each) => ({
    ...each,
    samples: each.samples.filter((sample) => sample !== null),
    text: thresholdTexts(result, each)[0],
  }));
  const some = thresholds.length > COLOURS.length ? ` The first ${COLOURS.length} cases are drawn.` : '';
  const chosen = spread(thresholds, MOST.searchesOverlaid).flatMap(
    ({ values, searches: [{ seed, survived, failed }] }) =>
      [survived, failed].map((value, side) => ({
        run: runs.findLast((run) => isOf(values, run) && run.seed === seed && run.value === value),
        label: `${labelOf(values) || result.name}: ${side ? 'failed' : 'survived'} at ${withUnit(value ?? 0, result)}`,
      })),
  );
  return [
    section(
      'The threshold',
      gallery.add(
        'curve',
        searchSvg(result),
        `Every run of the search. Dots survived, joined seed by seed; crosses failed. A dashed line is the ${repeat > 1 ? 'median ' : ''}threshold.${some}`,
      ),
      thresholds.length * repeat > 1 &&
        gallery.add(
          'thresholds',
          findingsSvg(findings, `Threshold of ${labelWithUnit(search.path, search.unit)}`),
          repeat > 1 ? `The median threshold. ${MARKS}` : 'The threshold of each case.',
        ),
    ),
    overlay(
      folder,
      chosen,
      'Either side of the threshold, with the first seed: the harshest run that survived, and the mildest that failed.',
      gallery,
    ),
  ];
}

function runsTable(runs: readonly RunRecord[]): Content {
  const paths = Object.keys(runs[0].values);
  const names = ['adjacencyLosses', 'retransmissions', 'peakDispersion'] as const;
  const rows = runs.map((run) => [
    ...paths.map((path) => textOfValue(run.values[path])),
    run.seed,
    outcomeOf(run),
    ...names.map((name) => formatMetric(name, run.metrics?.[name] ?? null)),
  ]);
  const head = [...shortPaths(paths), 'Seed', 'Outcome', ...names.map((name) => SWEEP_METRICS[name])];
  return folded(
    counted(runs.length, 'run'),
    capped(rows, MOST.rows, 'runs.csv', (shown) => htmlTable(head, shown, paths.length + 2)),
  );
}

export function seriesBody({ result, folder }: StoredSeries, gallery: Gallery): Content {
  const { head, rows, left } = seriesCells(result);
  const runtimes = [...new Set(result.runs.map(({ runtime }) => runtime))].join(' and ');
  return [
    verdictBox(seriesVerdict(result), result.status === 'passed' ? 'plain' : 'bad'),
    capped(rows, MOST.rows, `${result.kind}.json`, (shown) => htmlTable(head, shown, left)),
    note(`${seriesLegend(result)} ${counted(result.runs.length, 'run')}${runtimes && ` in ${runtimes}`}.`),
    warningBox('Before you quote these figures', seriesNotes(result)),
    result.runs.length > 0 && [
      result.kind === 'sweep'
        ? sweepFigures(result, folder, gallery)
        : thresholdFigures(result, folder, gallery),
      section('Every run', runsTable(result.runs)),
    ],
  ];
}
