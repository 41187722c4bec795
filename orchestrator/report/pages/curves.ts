/** The charts of a series: a figure against the settings that were varied. */

import * as Plot from '@observablehq/plot';
import { labelOf } from '../../model/series-labels.js';
import type { Estimate, ThresholdResult, Values } from '../../model/series.js';
import { CHARACTER_WIDTH, COLOURS, MUTED, legendOf, shortened, svgOf } from '../figure.js';
import { axisNumber } from './timeline.js';

const ROW_HEIGHT = 26;
const AXIS = { tickFormat: axisNumber, labelArrow: 'none', labelAnchor: 'center' } as const;

export interface Finding extends Estimate {
  values: Values;
  samples: number[];
  /** The median in words, such as "never". */
  text: string;
}

function quantityOf(value: unknown): { size: number; unit: string } | null {
  const match = typeof value === 'object' ? null : /^(\d+\.?\d*) ?([a-zA-Z%/]*)$/.exec(String(value));
  return match && { size: Number(match[1]), unit: match[2] };
}

/** The varied path with the most values, of those whose values are numbers of one unit. */
function axisOf(findings: readonly Finding[]): { path: string; unit: string; sizes: number[] } | undefined {
  const axes = Object.keys(findings[0].values).flatMap((path) => {
    const quantities = findings.map(({ values }) => quantityOf(values[path]));
    const units = [...new Set(quantities.filter((each) => each?.size !== 0).map((each) => each?.unit))];
    const sizes = quantities.map((each) => each?.size ?? 0);
    return units.length === 1 && units[0] !== undefined && path !== 'seed'
      ? [{ path, unit: units[0], sizes }]
      : [];
  });
  const variety = ({ sizes }: { sizes: number[] }): number => new Set(sizes).size;
  return axes.filter((axis) => variety(axis) > 1).sort((a, b) => variety(b) - variety(a))[0];
}

function scaleOf(sizes: readonly number[]): Plot.ScaleOptions {
  const [least, most] = [Math.min(...sizes), Math.max(...sizes)];
  if (least <= 0 || most / least < 20) return {};
  const decades = Array.from({ length: 32 }, (_, index) => 10 ** (index - 16));
  const ticks = decades.flatMap((decade) =>
    (most / least > 1e4 ? [1] : [1, 2, 5]).map((each) => each * decade),
  );
  return { type: 'log', ticks: ticks.filter((tick) => tick >= least && tick <= most) };
}

export const labelWithUnit = (path: string, unit: string): string =>
  unit === '' ? path : `${path} (${unit})`;

/** A row for each case. */
function rowsSvg(findings: readonly Finding[], label: string): string {
  const names = findings.map(({ values }) => shortened(labelOf(values) || 'the scenario', 56));
  const rows = findings.map((finding, row) => ({ ...finding, row }));
  const samples = rows.flatMap(({ row, samples: own }) => own.map((value) => ({ row, value })));
  return svgOf({
    height: 56 + ROW_HEIGHT * rows.length,
    marginTop: 12,
    marginLeft: 24 + CHARACTER_WIDTH * Math.max(...names.map((name) => name.length)),
    marginRight: 130,
    x: {
      ...AXIS,
      label,
      domain: [0, Math.max(0, ...samples.map(({ value }) => value)) || 1],
      nice: true,
      grid: true,
    },
    y: {
      type: 'band',
      domain: rows.map(({ row }) => row),
      tickFormat: (row: number) => names[row],
      tickSize: 0,
      label: null,
      padding: 0.25,
    },
    marks: [
      Plot.barX(rows, { x: 'median', y: 'row', fill: COLOURS[0], fillOpacity: 0.3 }),
      Plot.ruleY(rows, { x1: 'low', x2: 'high', y: 'row', stroke: COLOURS[0], strokeWidth: 1.5 }),
      Plot.dot(samples, { x: 'value', y: 'row', r: 3, fill: COLOURS[0], fillOpacity: 0.7 }),
      Plot.text(rows, {
        y: 'row',
        text: 'text',
        frameAnchor: 'right',
        textAnchor: 'start',
        dx: 12,
        fontWeight: 'bold',
      }),
    ],
  });
}

/** Curves where a number was varied, and otherwise bars. Either way: the median, its interval and each seed. */
export function findingsSvg(findings: readonly Finding[], label: string): string {
  const axis = axisOf(findings);
  if (!axis) return rowsSvg(findings, label);
  const points = findings.map((finding, index) => {
    const others = Object.entries(finding.values).filter(([path]) => path !== axis.path);
    return { ...finding, x: axis.sizes[index], line: labelOf(Object.fromEntries(others)) };
  });
  const legend = legendOf(points.map(({ line }) => line));
  if (Object.keys(legend).length > COLOURS.length) return rowsSvg(findings, label);
  points.sort((a, b) => a.x - b.x);
  const colour = ({ line }: { line: string }): string => legend[line];
  const samples = points.flatMap((point) => point.samples.map((y) => ({ ...point, y })));
  const top = Math.max(0, ...samples.map(({ y }) => y)) || 1;
  const beyond = Object.keys(legend)
    .map((name) => points.filter(({ line, median }) => line === name && median === null))
    .filter((each) => each.length > 0);
  return svgOf(
    {
      height: 300 + 14 * beyond.length,
      marginTop: 28 + 14 * beyond.length,
      marginRight: 30,
      color: { type: 'identity' },
      x: { ...AXIS, ...scaleOf(axis.sizes), label: labelWithUnit(axis.path, axis.unit), inset: 24 },
      y: { ...AXIS, label, labelAnchor: 'top', domain: [0, top], nice: true, ticks: 5, grid: true },
      marks: [
        Plot.ruleY([0], { stroke: MUTED }),
        Plot.line(points, { x: 'x', y: 'median', z: 'line', stroke: colour, strokeWidth: 2 }),
        Plot.ruleX(points, { x: 'x', y1: 'low', y2: 'high', stroke: colour }),
        Plot.dot(samples, { x: 'x', y: 'y', r: 2.2, fill: colour, fillOpacity: 0.55 }),
        Plot.dot(points, { x: 'x', y: 'median', r: 4, fill: colour }),
        ...beyond.map((own, turn) =>
          Plot.text(own, { x: 'x', text: 'text', fill: colour, frameAnchor: 'top', dy: -16 - 14 * turn }),
        ),
      ],
    },
    Object.keys(legend).length > 1 ? legend : undefined,
  );
}

/** Convergence time against the value searched, with the failures in rows above it. */
export function searchSvg({ search, thresholds, runs, vary }: ThresholdResult): string {
  const cases = thresholds.slice(0, COLOURS.length).map(({ values, median }, index) => {
    const own = runs.filter((run) =>
      vary.every((path) => JSON.stringify(run.values[path]) === JSON.stringify(values[path])),
    );
    const survivors = own
      .filter(({ survived }) => survived)
      .map(({ value, seed, metrics }) => ({ value, seed, seconds: metrics?.convergenceSeconds ?? null }));
    return {
      label: labelOf(values),
      colour: COLOURS[index],
      median,
      survivors: survivors.sort((a, b) => a.value - b.value),
      failures: own.filter(({ survived }) => survived === false),
    };
  });
  const slowest =
    Math.max(0, ...cases.flatMap(({ survivors }) => survivors.map(({ seconds }) => seconds ?? 0))) || 1;
  const band = 12 * cases.length;
  return svgOf(
    {
      height: 340 + band,
      marginTop: 36 + band,
      x: {
        ...AXIS,
        ...scaleOf(runs.map(({ value }) => value)),
        label: labelWithUnit(search.path, search.unit),
        inset: 12,
      },
      y: {
        ...AXIS,
        label: 'Convergence time (s)',
        labelOffset: 52,
        domain: [0, slowest],
        nice: true,
        ticks: 5,
        grid: true,
      },
      marks: [
        Plot.ruleY([0], { stroke: MUTED }),
        Plot.text(['Failed'], { frameAnchor: 'top-left', dx: -50, dy: -20 - band / 2, fill: MUTED }),
        ...cases.flatMap(({ colour, median, survivors, failures }, turn) => [
          Plot.ruleX(median === null ? [] : [median], {
            stroke: colour,
            strokeDasharray: '4 3',
            insetTop: -band - 16,
          }),
          Plot.line(survivors, {
            x: 'value',
            y: 'seconds',
            z: 'seed',
            stroke: colour,
            strokeWidth: 1.4,
            strokeOpacity: 0.75,
          }),
          Plot.dot(survivors, { x: 'value', y: 'seconds', r: 3, fill: colour }),
          Plot.dot(failures, {
            x: 'value',
            frameAnchor: 'top',
            dy: 12 * turn - band - 8,
            symbol: 'times',
            r: 4,
            stroke: colour,
          }),
        ]),
      ],
    },
    vary.length > 0 ? legendOf(cases.map(({ label }) => label)) : undefined,
  );
}
