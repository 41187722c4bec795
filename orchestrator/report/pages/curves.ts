/** The charts of a series: a figure against the settings that were varied, or against another figure. */

import * as Plot from '@observablehq/plot';
import { NAMED_KEYS, labelOf, shortPaths } from '../../model/series-labels.js';
import type { Estimate, Values } from '../../model/series.js';
import {
  CHARACTER_WIDTH,
  COLOURS,
  INK,
  MUTED,
  isNarrow,
  legendOf,
  legendStrip,
  lineOf,
  plotStrip,
  shortened,
  stacked,
  symbolOf,
  titleStrip,
  wrapped,
} from '../figure.js';
import type { Legend, Swatch } from '../figure.js';
import { axisNumber } from './timeline.js';

export const AXIS = { tickFormat: axisNumber, labelArrow: 'none', labelAnchor: 'center' } as const;
/** Options that make each point of a mark lead to its run. */
export const LINKED = { href: 'href', title: 'title' } as const;
const MOST_LABELLED = 12;

/** Where a point leads, and what it says when it is pointed at. */
export interface RunLink {
  href: string;
  title: string;
}

/** One seed. Without a `value` it lies beyond measure, as a run that never converged does. */
export interface Sample extends RunLink {
  value: number | null;
}

export interface Finding extends Estimate {
  values: Values;
  samples: Sample[];
  /** The median in words, such as "never". */
  text: string;
}

export interface ChartOptions {
  title: string;
  /** Above 1, a finding is a median. */
  seeds: number;
  /** The varied path for the horizontal axis, if one was asked for. */
  along?: string;
}

function quantityOf(value: unknown): { size: number; unit: string } | null {
  const match = typeof value === 'object' ? null : /^(\d+\.?\d*) ?([a-zA-Z%/]*)$/.exec(String(value));
  return match && { size: Number(match[1]), unit: match[2] };
}

/** Of the varied paths whose values are numbers of one unit, the one asked for, or the one with the most values. */
function axisOf(
  findings: readonly Finding[],
  along?: string,
): { path: string; unit: string; sizes: number[] } | undefined {
  const paths = Object.keys(findings[0].values).filter((path) =>
    along === undefined ? !['seed', ...NAMED_KEYS].includes(path) : path === along,
  );
  const axes = paths.flatMap((path) => {
    const quantities = findings.map(({ values }) => quantityOf(values[path]));
    const units = [...new Set(quantities.filter((each) => each?.size !== 0).map((each) => each?.unit))];
    const sizes = quantities.map((each) => each?.size ?? 0);
    return units.length === 1 && units[0] !== undefined ? [{ path, unit: units[0], sizes }] : [];
  });
  const variety = ({ sizes }: { sizes: number[] }): number => new Set(sizes).size;
  return axes.filter((axis) => variety(axis) > 1).sort((a, b) => variety(b) - variety(a))[0];
}

/** Logarithmic where the sizes span more than a factor of 20. */
export function scaleOf(sizes: readonly number[], width: number): Plot.ScaleOptions {
  const [least, most] = [Math.min(...sizes), Math.max(...sizes)];
  if (least <= 0 || !(most / least >= 20)) return {};
  const decades = Array.from({ length: 32 }, (_, index) => 10 ** (index - 16));
  const steps = most / least > (isNarrow(width) ? 100 : 1e4) ? [1] : [1, 2, 5];
  const ticks = decades
    .flatMap((decade) => steps.map((each) => each * decade))
    .filter((tick) => tick >= least && tick <= most);
  return {
    type: 'log',
    ticks: ticks.filter((_, index) => !isNarrow(width) || ticks.length < 7 || index % 2 === 0),
  };
}

export function labelWithUnit(path: string, unit: string, width: number): string {
  const name = isNarrow(width) ? shortPaths([path])[0] : path;
  return unit === '' ? name : `${name} (${unit})`;
}

/** The title stands over the vertical axis, where it has room to wrap. */
export function chartSvg(
  title: string,
  options: Plot.PlotOptions & { width: number },
  legend?: Legend,
  swatch: Swatch = 'marked-line',
): string {
  const { width } = options;
  const key = legend && Object.keys(legend).length > 1 ? [legendStrip(legend, 4, width, swatch)] : [];
  return stacked([titleStrip(title, 4, width), ...key, plotStrip({ marginRight: 24, ...options })], width);
}

const topOf = (findings: readonly Finding[]): number =>
  findings.flatMap(({ samples }) => samples).reduce((most, { value }) => Math.max(most, value ?? 0), 0) || 1;

/** A median leads to the first of its runs. */
function linkOf({ samples, values, text }: Finding, seeds: number): Partial<RunLink> {
  return seeds > 1
    ? { href: samples.at(0)?.href, title: `${labelOf(values) || 'All runs'}: median ${text}` }
    : { href: samples.at(0)?.href, title: samples.at(0)?.title };
}

/** Plot moves whole marks only, so there is a mark for each of three small shifts that keep equal seeds apart. */
function spreadOut<Point extends { turn: number }>(
  points: readonly Point[],
  mark: (some: Point[], shift: number) => Plot.Markish,
): Plot.Markish[] {
  return [0, 4, -4].map((shift, place) =>
    mark(
      points.filter(({ turn }) => turn % 3 === place),
      shift,
    ),
  );
}

/** A row for each case, under its name. */
function rowsSvg(findings: readonly Finding[], title: string, seeds: number, width: number): string {
  const names = findings.map(({ values }) =>
    wrapped(shortened(labelOf(values) || 'the scenario', 140), width - 8),
  );
  const height = 24 + 14 * Math.max(...names.map(({ length }) => length));
  const top = topOf(findings);
  const rows = findings.map((finding, row) => ({
    ...finding,
    ...linkOf(finding, seeds),
    row,
    name: names[row].join('\n'),
  }));
  const samples = rows.flatMap(({ row, samples: own }) =>
    own.map((sample, turn) => ({ ...sample, row, turn })),
  );
  const dy = height / 2 - 10;
  const band = { y: 'row', insetTop: height - 18, insetBottom: 2 };
  return chartSvg(title, {
    width,
    height: 30 + height * rows.length,
    marginTop: 4,
    marginBottom: 26,
    marginLeft: 8,
    marginRight: 30 + CHARACTER_WIDTH * Math.max(...rows.map(({ text }) => text.length)),
    x: { ...AXIS, label: null, domain: [0, top], nice: true, grid: true },
    y: { type: 'band', domain: rows.map(({ row }) => row), axis: null, padding: 0 },
    marks: [
      Plot.text(rows, {
        y: 'row',
        text: 'name',
        frameAnchor: 'left',
        textAnchor: 'start',
        lineAnchor: 'bottom',
        dy: dy - 11,
      }),
      Plot.barX(rows, { ...band, ...LINKED, x: 'median', fill: COLOURS[0], fillOpacity: 0.3 }),
      Plot.ruleY(rows, { x1: 'low', x2: 'high', y: 'row', dy, stroke: COLOURS[0], strokeWidth: 1.5 }),
      Plot.text(rows, {
        ...LINKED,
        y: 'row',
        text: 'text',
        frameAnchor: 'right',
        textAnchor: 'start',
        dx: 16,
        dy,
        fontWeight: 'bold',
      }),
      spreadOut(samples, (some, shift) => [
        Plot.dot(some, { ...LINKED, x: 'value', y: 'row', dy: dy + shift, r: 3, fill: COLOURS[0] }),
        Plot.dot(
          some.filter(({ value }) => value === null),
          {
            ...LINKED,
            y: 'row',
            frameAnchor: 'right',
            dx: 8,
            dy: dy + shift,
            symbol: 'times',
            r: 3,
            stroke: INK,
          },
        ),
      ]),
    ],
  });
}

/** Curves where a number was varied, and otherwise bars. Either way: the median, its interval and each seed. */
export function findingsSvg(findings: readonly Finding[], options: ChartOptions, width: number): string {
  const { seeds } = options;
  const title = seeds > 1 ? `${options.title}: median of ${seeds} seeds` : options.title;
  const axis = axisOf(findings, options.along);
  if (!axis) return rowsSvg(findings, title, seeds, width);
  const points = findings.map((finding, index) => {
    const others = Object.entries(finding.values).filter(([path]) => path !== axis.path);
    return {
      ...finding,
      ...linkOf(finding, seeds),
      x: axis.sizes[index],
      line: labelOf(Object.fromEntries(others)),
    };
  });
  const legend = legendOf(points.map(({ line }) => line));
  const lines = Object.entries(legend);
  if (lines.length > COLOURS.length) return rowsSvg(findings, title, seeds, width);
  points.sort((a, b) => a.x - b.x);
  const beyond = lines.filter(([name]) =>
    points.some(({ line, samples }) => line === name && samples.some(({ value }) => value === null)),
  );
  const gap = Math.min(isNarrow(width) ? 6 : 12, 36 / lines.length);

  const marks = lines.flatMap(([name, colour], place): Plot.Markish[] => {
    const own = points.filter(({ line }) => line === name);
    const samples = own.flatMap(({ x, samples: each }) =>
      each.map((sample, turn) => ({ ...sample, x, turn })),
    );
    const dx = gap * (place - (lines.length - 1) / 2);
    const above = { frameAnchor: 'top', dy: -16 - 24 * beyond.findIndex(([each]) => each === name) } as const;
    const labelled = lines.length === 1 && own.length <= (isNarrow(width) ? 5 : MOST_LABELLED);
    return [
      Plot.line(own, { x: 'x', y: 'median', dx, ...lineOf(colour) }),
      Plot.ruleX(own, { x: 'x', y1: 'low', y2: 'high', dx, stroke: colour }),
      Plot.dot(own, { ...LINKED, x: 'x', y: 'median', dx, r: 5.5, symbol: symbolOf(colour), fill: colour }),
      Plot.text(labelled ? own : [], {
        x: 'x',
        y: 'median',
        text: 'text',
        dy: -13,
        fill: INK,
        stroke: 'white',
      }),
      Plot.text(
        own.filter(({ median }) => median === null),
        { ...above, ...LINKED, x: 'x', text: 'text', dy: above.dy - 16, fill: colour },
      ),
      spreadOut(samples, (some, shift) => [
        Plot.dot(seeds > 1 ? some : [], {
          ...LINKED,
          x: 'x',
          y: 'value',
          dx: dx + shift,
          r: 2.2,
          fill: 'white',
          stroke: colour,
          strokeWidth: 1,
        }),
        Plot.dot(
          some.filter(({ value }) => value === null),
          { ...above, ...LINKED, x: 'x', dx: dx + 2 * shift, symbol: 'times', r: 3.5, stroke: colour },
        ),
      ]),
    ];
  });
  return chartSvg(
    title,
    {
      width,
      height: (isNarrow(width) ? 220 : 300) + 24 * beyond.length,
      marginTop: 22 + 24 * beyond.length,
      x: {
        ...AXIS,
        ...scaleOf(axis.sizes, width),
        label: labelWithUnit(axis.path, axis.unit, width),
        inset: 24,
      },
      y: { ...AXIS, label: null, domain: [0, topOf(findings)], nice: true, ticks: 5, grid: true },
      marks: [Plot.ruleY([0], { stroke: MUTED }), marks],
    },
    legend,
  );
}

/** A point for each run. Cases have colours of their own where there are enough colours. */
export function scatterSvg(
  points: readonly (RunLink & { x: number; y: number; label: string })[],
  titles: { x: string; y: string },
  width: number,
): string {
  const legend = legendOf(points.map(({ label }) => label));
  const few = Object.keys(legend).length <= COLOURS.length;
  const dots = (few ? Object.entries(legend) : [[null, COLOURS[0]] as const]).map(([name, colour]) =>
    Plot.dot(
      points.filter(({ label }) => !few || label === name),
      {
        ...LINKED,
        x: 'x',
        y: 'y',
        r: 5,
        symbol: symbolOf(colour),
        fill: colour,
        fillOpacity: 0.2,
        stroke: colour,
      },
    ),
  );
  return chartSvg(
    titles.y,
    {
      width,
      height: isNarrow(width) ? 240 : 320,
      x: {
        ...AXIS,
        ...scaleOf(
          points.map(({ x }) => x),
          width,
        ),
        label: titles.x,
        inset: 12,
        grid: true,
      },
      y: { ...AXIS, label: null, zero: true, nice: true, ticks: 5, grid: true },
      marks: [Plot.ruleY([0], { stroke: MUTED }), dots],
    },
    few ? legend : undefined,
    'symbol',
  );
}
