/** The page of a sweep or a search for a threshold. */

import { join } from 'node:path';
import { InputError } from '../../errors.js';
import { definitionOf } from '../../model/metrics.js';
import { labelOf } from '../../model/series-labels.js';
import type { RunRecord, SweepResult, ThresholdResult } from '../../model/series.js';
import { COLOURS, legendOf } from '../figure.js';
import type { Gallery } from '../figure.js';
import { htmlTable } from '../html.js';
import type { Content } from '../html.js';
import { LOAD_MEASURES, axisTitleOf, timesOf, titleOf, valueIn } from '../measures.js';
import type { Measure } from '../measures.js';
import {
  isOf,
  seriesCells,
  seriesLegend,
  seriesNotes,
  seriesVerdict,
  sweepText,
  thresholdTexts,
  withUnit,
} from '../series-text.js';
import { counted } from '../../schema/limits.js';
import type { Axes } from './axes.js';
import { findingsSvg, labelWithUnit, scatterSvg } from './curves.js';
import type { Finding, RunLink } from './curves.js';
import { distributionsSection } from './distributions.js';
import { seriesLacksNote } from './lacks.js';
import { capped, note, section, verdictBox, warningBox } from './parts.js';
import { runLinks, runsSection } from './runs-table.js';
import { searchSvg } from './search-curve.js';
import { readResult, readTimeline } from './stored.js';
import type { StoredSeries } from './stored.js';
import { timelineSvg } from './timeline.js';

const MOST = { rows: 500, charted: 120, searchesOverlaid: 4, seedsPooled: 30 };
const MARKS = 'Small dots are seeds, and a line through them is the interval of the median.';
const LEADS = 'Each point leads to its run.';

interface Context {
  folder: string;
  gallery: Gallery;
  axes: Axes;
  linkTo(run: RunRecord): RunLink;
}

interface Overlaid {
  run: RunRecord | undefined;
  label: string;
}

/** At most `most` items, evenly spaced from the first to the last. */
function spread<Item>(items: readonly Item[], most: number): Item[] {
  if (items.length <= most) return [...items];
  return Array.from(
    { length: most },
    (_, turn) => items[Math.round((turn * (items.length - 1)) / (most - 1))],
  );
}

function overlay(chosen: readonly Overlaid[], caption: string, { folder, gallery }: Context): Content {
  const stored = chosen.flatMap(({ run, label }) =>
    run?.folder
      ? { label, folder: join(folder, run.folder), rows: readTimeline(join(folder, run.folder)) }
      : [],
  );
  const drawn = stored.filter(({ rows }) => rows.length > 1);
  if (drawn.length === 0) return null;
  const legend = legendOf(drawn.map(({ label }) => label));
  const traces = drawn.map((each) => ({ ...each, colour: legend[each.label] }));
  const times = drawn.map((each) => readResult(each.folder)?.events.map(({ atSeconds }) => atSeconds) ?? []);
  const shared = times.every((own) => own.join() === times[0].join()) ? times[0] : [];
  const events = shared.map((atSeconds) => ({ atSeconds, untilSeconds: atSeconds }));
  return section(
    'Runs overlaid',
    gallery.add(
      'overlay',
      (width) => timelineSvg(traces, { events }, legend, width),
      caption + (shared.length > 0 ? ' Numbers mark the events.' : ''),
    ),
  );
}

function scatter(
  { runs, vary }: SweepResult | ThresholdResult,
  across: Measure,
  name: Measure,
  context: Context,
): Content {
  const points = runs.flatMap((run) => {
    const [x, y] = [valueIn(run, across), valueIn(run, name)];
    const label = labelOf(Object.fromEntries(vary.map((path) => [path, run.values[path]])));
    return x === null || y === null ? [] : { ...context.linkTo(run), x, y, label };
  });
  const left = runs.length - points.length;
  if (points.length === 0) return note(`No run has both ${across} and ${name}.`);
  return context.gallery.add(
    `${name}-by-${across}`,
    (width) => scatterSvg(points, { x: axisTitleOf(across), y: axisTitleOf(name) }, width),
    `${LEADS}${left > 0 ? ` Without one of the two figures, and so left out: ${counted(left, 'run')}.` : ''}`,
  );
}

function sweepChart(
  { cases, runs, repeat, vary }: SweepResult,
  name: Measure,
  { gallery, axes, linkTo }: Context,
): Content {
  const { nullMeansNever } = definitionOf(name);
  const isNever = ({ metrics, durationSeconds }: RunRecord): boolean =>
    nullMeansNever === 'started'
      ? durationSeconds === null
      : nullMeansNever === 'converged' && !metrics?.converged;
  const findings = cases.slice(0, MOST.charted).flatMap((each): Finding[] => {
    const samples = runs
      .filter(
        (run) =>
          isOf(each.values, run) && run.status !== 'error' && (valueIn(run, name) !== null || isNever(run)),
      )
      .map((run) => ({ ...linkTo(run), value: valueIn(run, name) }));
    const estimate = each.metrics[name];
    return samples.length > 0
      ? [
          {
            ...estimate,
            values: each.values,
            samples,
            text: sweepText(name, estimate.median, each.converged < each.runs),
          },
        ]
      : [];
  });
  const samples = findings.flatMap((each) => each.samples);
  if (samples.length === 0) return axes.y && note(`No run has ${name}.`);
  if (!axes.y && !nullMeansNever && samples.every(({ value }) => value === 0)) return null;
  const caption = [
    `${titleOf(name)}.`,
    repeat > 1 && MARKS,
    vary.length > 1 && 'Any curves are set a little apart sideways.',
    samples.some(({ value }) => value === null) && 'A cross is a run that never converged.',
    LEADS,
    cases.length > MOST.charted && `The first ${MOST.charted} cases are drawn.`,
  ];
  const options = { title: axisTitleOf(name), seeds: repeat, along: axes.path };
  return gallery.add(
    name,
    (width) => findingsSvg(findings, options, width),
    caption.filter(Boolean).join(' '),
  );
}

function sweepFigures(result: SweepResult, context: Context): Content {
  const { cases, runs, vary, repeat } = result;
  const { axes, folder, gallery } = context;
  const broken = runs
    .flatMap((run) => run.broken ?? [])
    .flatMap(({ metric }) => (metric === 'converged' ? [] : (metric as Measure)));
  const names = axes.y ?? [...new Set([...timesOf(runs), ...LOAD_MEASURES, ...broken])];
  const charts = names.map((name) =>
    axes.metric
      ? name !== axes.metric && scatter(result, axes.metric, name, context)
      : sweepChart(result, name, context),
  );
  const some = spread(cases, COLOURS.length).map(({ values }) => ({
    label: labelOf(values),
    own: runs.filter((run) => isOf(values, run)).slice(0, MOST.seedsPooled),
  }));
  const pools = some.map(({ label, own }) => ({
    label,
    results: own.flatMap(
      (run) => (run.folder && run.status !== 'error' && readResult(join(folder, run.folder))) || [],
    ),
  }));
  const which = `${some.length} of ${counted(cases.length, 'case')}`;
  const pooled =
    repeat > 1
      ? `, with ${repeat > MOST.seedsPooled ? `the first ${MOST.seedsPooled}` : 'the'} seeds of each pooled`
      : '';
  const seeds = spread(runs, COLOURS.length).map((run) => ({ run, label: `seed ${run.seed}` }));
  return [
    section('Case by case', charts),
    distributionsSection(pools, gallery, `${which}${pooled}.`),
    vary.length > 0
      ? overlay(
          some.map(({ label, own }) => ({ run: own.at(0), label })),
          `The first seed of ${which}.`,
          context,
        )
      : overlay(seeds, `${seeds.length} of ${counted(runs.length, 'run')}.`, context),
  ];
}

function thresholdFigures(result: ThresholdResult, context: Context): Content {
  const { thresholds, runs, search, repeat } = result;
  const { gallery, axes, linkTo } = context;
  const runAt = (values: RunRecord['values'], seed: number, value: number | null): RunRecord | undefined =>
    runs.findLast((run) => isOf(values, run) && run.seed === seed && run.value === value);
  const findings = thresholds.slice(0, MOST.charted).map((each) => ({
    ...each,
    samples: each.searches.flatMap(({ seed, survived, failed, outcome }, turn) => {
      const run = outcome === 'unfinished' ? undefined : runAt(each.values, seed, survived ?? failed);
      return run ? { ...linkTo(run), value: each.samples[turn] } : [];
    }),
    text: thresholdTexts(result, each)[0],
  }));
  const some = thresholds.length > COLOURS.length ? ` The first ${COLOURS.length} cases are drawn.` : '';
  const chosen = spread(thresholds, MOST.searchesOverlaid).flatMap(
    ({ values, searches: [{ seed, survived, failed }] }) =>
      [survived, failed].map((value, side) => ({
        run: runAt(values, seed, value),
        label: `${labelOf(values) || result.name}: ${side ? 'failed' : 'survived'} at ${withUnit(value ?? 0, result)}`,
      })),
  );
  const curves = (axes.y ?? timesOf(runs)).map((name, turn) =>
    axes.metric
      ? scatter(result, axes.metric, name, context)
      : gallery.add(
          turn === 0 ? 'curve' : `curve-${name}`,
          (width) => searchSvg(result, name, linkTo, width),
          `Survivors are joined seed by seed, and crosses failed. An upright line is the ${repeat > 1 ? 'median ' : ''}threshold. ${LEADS}${some}`,
        ),
  );
  const outside = findings.some(({ samples }) => samples.some(({ value }) => value === null));
  return [
    section(
      'The threshold',
      curves,
      thresholds.length * repeat > 1 &&
        gallery.add(
          'thresholds',
          (width) =>
            findingsSvg(
              findings,
              {
                title: `Threshold of ${labelWithUnit(search.path, search.unit, width)}`,
                seeds: repeat,
                along: axes.path,
              },
              width,
            ),
          `${repeat > 1 ? MARKS : 'The threshold of each case.'}${outside ? ' A cross is a search that found none in the range.' : ''} ${LEADS}`,
        ),
    ),
    overlay(
      chosen,
      'Either side of the threshold, with the first seed: the harshest run that survived, and the mildest that failed.',
      context,
    ),
  ];
}

function variantsSection({ variants = [] }: SweepResult | ThresholdResult): Content {
  const rows = variants.map(({ name, sets }) => [name, sets.join(', ') || 'nothing']);
  return rows.length > 0 && section('Variants', htmlTable(['Variant', 'Sets'], rows, 2));
}

/** `way` leads from the page's folder to the series'. `prefix` keeps the anchors of several series apart. */
export function seriesBody(
  stored: StoredSeries,
  gallery: Gallery,
  { axes, way, prefix }: { axes: Axes; way: string; prefix: string },
): Content {
  const { result, folder } = stored;
  const lacking = [...(axes.y ?? []), axes.metric].find(
    (name) => name && result.runs.some(({ metrics }) => metrics && !(name in metrics)),
  );
  if (lacking)
    throw new InputError(`${folder} is from an earlier release, which did not measure ${lacking}.`);
  const { head, rows, left } = seriesCells(result);
  const runtimes = [...new Set(result.runs.map(({ runtime }) => runtime))].join(' and ');
  const context = { folder, gallery, axes, linkTo: runLinks(result.runs, prefix) };
  return [
    verdictBox(seriesVerdict(result), result.status === 'passed' ? 'plain' : 'bad'),
    capped(rows, MOST.rows, `${result.kind}.json`, (shown) => htmlTable(head, shown, left)),
    note(`${seriesLegend(result)} ${counted(result.runs.length, 'run')}${runtimes && ` in ${runtimes}`}.`),
    seriesLacksNote(stored),
    warningBox('Before you quote these figures', seriesNotes(result)),
    variantsSection(result),
    result.runs.length > 0 && [
      result.kind === 'sweep' ? sweepFigures(result, context) : thresholdFigures(result, context),
      runsSection(stored, way, prefix),
    ],
  ];
}
