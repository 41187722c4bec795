/** Panels on one time axis, for one run or several. */

import * as Plot from '@observablehq/plot';
import type { TimelineRow } from '../../model/result.js';
import { COLOURS, INK, MUTED, WIDTH, legendStrip, plotStrip, stacked } from '../figure.js';
import type { Legend, Strip } from '../figure.js';
import { html } from '../html.js';

const MOST_POINTS = 420;
/** A rate over a short time is mostly noise. */
const MOST_RATES = 120;
const [LEFT, RIGHT] = [56, 20];
const PANEL_HEIGHT = 110;
const BADGE_WIDTH = 20;
const CONVERGED = '#1d8a55';

export interface Trace {
  rows: readonly TimelineRow[];
  colour: string;
  dashed?: boolean;
}

export interface Marks {
  /** `untilSeconds` is the event's last action. */
  events: { atSeconds: number; untilSeconds: number }[];
  convergedSeconds?: number | null;
}

interface Panel {
  title: string;
  value(row: TimelineRow): number | null;
  /** How rows are thinned: to their highest or lowest, or from a running total to its rate. */
  take: 'most' | 'least' | 'rate';
  /** It is left out while every value is 0. */
  onlyIfAny?: boolean;
  /** What the value should be. */
  ideal?(row: TimelineRow): number;
}

const PANELS: Panel[] = [
  {
    title: 'Dispersion: LSAs that have not yet reached every router',
    value: (row) => row.peakDispersion,
    take: 'most',
  },
  {
    title: 'Adjacencies up',
    value: (row) => row.fewestAdjacenciesUp,
    take: 'least',
    ideal: (row) => row.adjacenciesExpected,
  },
  { title: 'Deepest input queue, in packets', value: (row) => row.queueDepth, take: 'most' },
  { title: 'LSAs retransmitted a second', value: (row) => row.retransmissions, take: 'rate' },
  { title: 'CPU of all routers, in cores', value: (row) => row.coreSeconds, take: 'rate' },
  {
    // For a folder whose timeline has no `coreSeconds`.
    title: 'CPU seconds a second, of all routers (in sim, stretched by a small "cpu")',
    value: (row) => (row.coreSeconds === null ? row.cpuSeconds : null),
    take: 'rate',
  },
  { title: 'Router pairs cut off', value: (row) => row.peakPairsCutOff, take: 'most' },
  { title: 'Router pairs looping', value: (row) => row.peakPairsLooping, take: 'most', onlyIfAny: true },
];

/** A point stands for the time since the one before it. No peak is lost in the thinning. */
export function thinned(
  rows: readonly TimelineRow[],
  { value, take }: Pick<Panel, 'value' | 'take'>,
): [number, number][] {
  const known = rows.filter((row) => value(row) !== null);
  const read = (row: TimelineRow): number => value(row) ?? 0;
  const seconds = known.at(-1)?.seconds ?? 0;
  const most = take === 'rate' ? Math.min(Math.max(seconds, 20), MOST_RATES) : MOST_POINTS;
  const stride = Math.ceil((known.length - 1) / most);
  const points: [number, number][] = known
    .slice(0, 1)
    .map((row) => [row.seconds, take === 'rate' ? 0 : read(row)]);
  for (let start = 0; start < known.length - 1; start += stride) {
    const span = known.slice(start + 1, start + 1 + stride);
    const [before, last] = [known[start], span[span.length - 1]];
    const rate = Math.max(read(last) - read(before), 0) / (last.seconds - before.seconds);
    points.push([
      last.seconds,
      take === 'rate' ? rate : (take === 'most' ? Math.max : Math.min)(...span.map(read)),
    ]);
  }
  return points;
}

export function axisNumber(value: number): string {
  return value.toLocaleString('en-US', {
    notation: Math.abs(value) >= 1e6 ? 'compact' : 'standard',
    maximumSignificantDigits: 4,
  });
}

function badgeStrip({ events, convergedSeconds }: Marks, x: (seconds: number) => number): Strip {
  let freeFrom = 0;
  const badges = events.map(({ atSeconds }, index) => {
    if (x(atSeconds) < freeFrom) return null;
    freeFrom = x(atSeconds) + BADGE_WIDTH;
    return html`<circle cx="${x(atSeconds)}" cy="12" r="9" fill="${INK}"></circle
      ><text x="${x(atSeconds)}" y="16" fill="white" font-size="11" text-anchor="middle">${index + 1}</text>`;
  });
  const at =
    typeof convergedSeconds === 'number'
      ? Math.min(Math.max(x(convergedSeconds), freeFrom + 24), WIDTH - 34)
      : null;
  const label =
    at !== null &&
    html`<text x="${at}" y="16" fill="${CONVERGED}" font-weight="bold" text-anchor="middle">converged</text>`;
  return { height: events.length > 0 ? 24 : 0, content: [badges, label] };
}

export function timelineSvg(traces: readonly Trace[], marks: Marks, legend?: Legend): string {
  const endSeconds = Math.max(...traces.map(({ rows }) => rows.at(-1)?.seconds ?? 0));
  const [unit, unitName] =
    endSeconds > 4 * 86_400 ? [86_400, 'Days'] : endSeconds > 4 * 3600 ? [3600, 'Hours'] : [1, 'Seconds'];
  const inUnits = ([seconds]: [number, number]): number => seconds / unit;
  const events = marks.events.filter(({ atSeconds }) => atSeconds <= endSeconds);
  const alone = traces.length === 1;
  const panels = PANELS.filter(({ value, onlyIfAny }) =>
    traces.some(({ rows }) => rows.some((row) => (onlyIfAny ? value(row) : value(row) !== null))),
  );

  const strips = panels.map((panel, index): Strip => {
    const last = index === panels.length - 1;
    const lines = traces.map(({ rows }) => thinned(rows, panel));
    const ideal = panel.ideal && alone ? thinned(traces[0].rows, { value: panel.ideal, take: 'least' }) : [];
    const values = [...lines.flat(), ...ideal].map(([, value]) => value);
    const top = Math.max(...values) || 1;
    // A few adjacencies lost of thousands would not show on an axis from zero.
    const floor = panel.ideal
      ? Math.max(Math.min(Math.floor(top - 1.15 * (top - Math.min(...values))), top - 2), 0)
      : 0;
    const shape = { x: inUnits, curve: 'step-before' as const };
    const y = ([, value]: [number, number]): number => value;
    const colour = (trace: Trace): string => (alone ? COLOURS[index % COLOURS.length] : trace.colour);
    const whole = panel.take !== 'rate';
    const strip = plotStrip({
      height: PANEL_HEIGHT + (last ? 32 : 0),
      marginTop: 26,
      marginRight: RIGHT,
      marginBottom: last ? 40 : 8,
      x: {
        domain: [0, endSeconds / unit],
        axis: last ? 'bottom' : null,
        tickFormat: axisNumber,
        label: `${unitName} since time zero`,
        labelAnchor: 'center',
        labelArrow: 'none',
      },
      y: {
        domain: [floor, top],

        ticks: whole || top === 1 ? Math.min(3, top - floor) : 3,
        tickFormat: axisNumber,
        tickSize: 0,
        grid: true,
        label: null,
      },
      marks: [
        Plot.rectX(events, {
          x1: (event) => event.atSeconds / unit,
          x2: (event) => event.untilSeconds / unit,
          fill: INK,
          fillOpacity: 0.05,
        }),
        Plot.frame({ anchor: 'bottom', stroke: '#9aa4b2' }),
        alone && !panel.ideal
          ? Plot.areaY(lines[0], { ...shape, y, fill: colour(traces[0]), fillOpacity: 0.16 })
          : null,
        Plot.line(ideal, { ...shape, y, stroke: MUTED, strokeWidth: 1, strokeDasharray: '2 3' }),
        ...traces.map((trace, turn) =>
          Plot.line(lines[turn], {
            ...shape,
            y,
            stroke: colour(trace),
            strokeWidth: 1.3,
            strokeDasharray: trace.dashed ? '4 3' : undefined,
          }),
        ),
        Plot.ruleX(
          events.map(({ atSeconds }) => atSeconds / unit),
          { stroke: INK, strokeOpacity: events.length > 30 ? 0.15 : 0.5, strokeDasharray: '3 3' },
        ),
        typeof marks.convergedSeconds === 'number'
          ? Plot.ruleX([marks.convergedSeconds / unit], { stroke: CONVERGED })
          : null,
      ],
    });
    const title = html`<text x="${LEFT}" y="17" font-weight="bold"
      >${panel.title}${ideal.length > 0 && ' (dotted: as many as there should be)'}</text
    >`;
    return { height: strip.height, content: [strip.content, title] };
  });
  const x = (seconds: number): number => Math.round(LEFT + ((WIDTH - LEFT - RIGHT) * seconds) / endSeconds);
  return stacked([...(legend ? [legendStrip(legend)] : []), badgeStrip({ ...marks, events }, x), ...strips]);
}
