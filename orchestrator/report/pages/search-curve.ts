/** Every run of a search for a threshold, against the value that it tried. */

import * as Plot from '@observablehq/plot';
import { labelOf } from '../../model/series-labels.js';
import type { RunRecord, ThresholdResult } from '../../model/series.js';
import { COLOURS, INK, MUTED, isNarrow, legendOf, lineOf, symbolOf } from '../figure.js';
import { axisTitleOf, valueIn } from '../measures.js';
import type { Measure } from '../measures.js';
import { isOf, withUnit } from '../series-text.js';
import { AXIS, LINKED, chartSvg, labelWithUnit, scaleOf } from './curves.js';
import type { RunLink } from './curves.js';

const ROW = 28;

/** Each case has a row above the plot, for its threshold and its failures. */
export function searchSvg(
  result: ThresholdResult,
  name: Measure,
  linkTo: (run: RunRecord) => RunLink,
  width: number,
): string {
  const { search, thresholds, runs, repeat } = result;
  const cases = thresholds.slice(0, COLOURS.length).map(({ values, median }) => ({
    label: labelOf(values),
    median,
    points: runs
      .filter((run) => isOf(values, run) && run.survived !== null)
      .map((run) => ({
        ...linkTo(run),
        x: run.value,
        y: valueIn(run, name),
        seed: run.seed,
        survived: run.survived,
      }))
      .sort((a, b) => a.x - b.x),
  }));
  const legend = legendOf(cases.map(({ label }) => label));
  const top = cases
    .flatMap(({ points }) => points)
    .reduce((most, { y, survived }) => Math.max(most, survived ? (y ?? 0) : 0), 0);
  const band = ROW * cases.length;
  const marks = cases.flatMap(({ label, median, points }, turn) => {
    const colour = legend[label];
    const survivors = points.filter(({ survived }) => survived);
    const dy = ROW * turn - band + 12;
    const found = median === null ? [] : [median];
    return [
      Plot.ruleX(found, { ...lineOf(colour), strokeWidth: 1, insetTop: dy - 6 }),
      Plot.line(survivors, { x: 'x', y: 'y', z: 'seed', ...lineOf(colour), strokeOpacity: 0.75 }),
      Plot.dot(survivors, {
        ...LINKED,
        x: 'x',
        y: 'y',
        r: Math.max(3 + 1.5 * (Math.min(cases.length, 3) - turn), 3),
        symbol: symbolOf(colour),
        fill: 'white',
        fillOpacity: 0.3,
        stroke: colour,
      }),
      Plot.dot(
        points.filter(({ survived }) => !survived),
        { ...LINKED, x: 'x', frameAnchor: 'top', dy, symbol: 'times', r: 4, stroke: colour },
      ),
      Plot.text(found, {
        x: (value) => value,
        text: (value) => `${repeat > 1 ? 'median ' : ''}${withUnit(value, result)}`,
        frameAnchor: 'top',
        dy: dy - 18,
        fill: INK,
        stroke: 'white',
      }),
    ];
  });
  return chartSvg(
    `${axisTitleOf(name)} of the runs that survived`,
    {
      width,
      height: (isNarrow(width) ? 220 : 310) + band,
      marginTop: 12 + band,
      x: {
        ...AXIS,
        ...scaleOf(
          runs.map(({ value }) => value),
          width,
        ),
        label: labelWithUnit(search.path, search.unit, width),
        inset: 20,
      },
      y: { ...AXIS, label: null, domain: [0, top || 1], nice: true, ticks: 5, grid: true },
      marks: [
        Plot.ruleY([0], { stroke: MUTED }),
        Plot.text(['Failed'], { frameAnchor: 'top-left', dx: -50, dy: -7 - band / 2, fill: MUTED }),
        marks,
      ],
    },
    legend,
  );
}
