/** Panels on one time axis, for one run or several. */

import * as Plot from '@observablehq/plot';
import type { TimelineRow } from '../../model/result.js';
import {
  CHARACTER_WIDTH,
  INK,
  MUTED,
  WIDTH,
  isNarrow,
  legendStrip,
  lineOf,
  plotStrip,
  stacked,
  symbolsAlong,
  titleStrip,
} from '../figure.js';
import type { Legend, Strip } from '../figure.js';
import { html } from '../html.js';

const MOST_POINTS = 420;
/** A rate over a short time is mostly noise. */
const MOST_RATES = 120;
const [LEFT, RIGHT] = [56, 20];
const BADGE_HEIGHT = 18;
const CONVERGED = '#1d8a55';

export interface Trace {
  rows: readonly TimelineRow[];
  colour: string;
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
  /** It is no count, though it is no `rate`. */
  fractional?: boolean;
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
  {
    title: 'Prefixes out of reach, summed over routers',
    value: (row) => row.peakPrefixOutages,
    take: 'most',
    onlyIfAny: true,
  },
  {
    title: 'Traffic being lost, in Mbit/s',
    value: (row) => row.peakLostBitsPerSecond && row.peakLostBitsPerSecond / 1e6,
    take: 'most',
    fractional: true,
  },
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

/** The length of the axis's unit in seconds, and its name. */
export function timeUnitFor(endSeconds: number): [number, string] {
  return endSeconds > 4 * 86_400
    ? [86_400, 'Days']
    : endSeconds > 4 * 3600
      ? [3600, 'Hours']
      : [1, 'Seconds'];
}

/** Events that are too close for a badge each share one, such as "2–4". "converged" has a line to itself. */
function badgeStrip(
  { events, convergedSeconds }: Marks,
  x: (seconds: number) => number,
  width: number,
): Strip {
  const groups: { numbers: number[]; label: string; left: number; right: number }[] = [];
  const inOrder = events.map(({ atSeconds }, index) => ({ at: x(atSeconds), number: index + 1 }));
  for (const { at, number } of inOrder.sort((a, b) => a.at - b.at)) {
    let [numbers, anchor] = [[number], at];
    for (;;) {
      const [least, most] = [Math.min(...numbers), Math.max(...numbers)];
      const isRange = numbers.length > 1 && most - least === numbers.length - 1;
      const label = isRange
        ? `${least}–${most}`
        : numbers.length <= 3
          ? numbers.join(', ')
          : `${numbers.length} events`;
      const length = Math.max(Math.round(10 + CHARACTER_WIDTH * label.length), BADGE_HEIGHT);
      const left = Math.min(anchor - BADGE_HEIGHT / 2, width - length);
      const before = groups.at(-1);
      if (!before || before.right < left) {
        groups.push({ numbers, label, left, right: left + length });
        break;
      }
      groups.pop();
      [numbers, anchor] = [[...before.numbers, ...numbers], before.left + BADGE_HEIGHT / 2];
    }
  }
  const converged =
    typeof convergedSeconds === 'number' &&
    html`<text x="${Math.min(x(convergedSeconds), width - 40)}" y="13" fill="${CONVERGED}" font-weight="bold"
      >converged</text
    >`;
  const top = converged ? 18 : 2;
  const badges = groups.map(
    ({ label, left, right }) =>
      html`<rect
          x="${left}"
          y="${top}"
          width="${right - left}"
          height="${BADGE_HEIGHT}"
          rx="9"
          fill="${INK}"
        ></rect
        ><text data-badge="" x="${(left + right) / 2}" y="${top + 13}" fill="white" font-size="11"
          >${label}</text
        >`,
  );
  return {
    height: top + (groups.length > 0 ? BADGE_HEIGHT : 0),
    content: html`<g text-anchor="middle">${converged}${badges}</g>`,
  };
}

export function timelineSvg(traces: readonly Trace[], marks: Marks, legend?: Legend, width = WIDTH): string {
  const endSeconds = Math.max(...traces.map(({ rows }) => rows.at(-1)?.seconds ?? 0));
  const [unit, unitName] = timeUnitFor(endSeconds);
  const inUnits = ([seconds]: [number, number]): number => seconds / unit;
  const events = marks.events.filter(({ atSeconds }) => atSeconds <= endSeconds);
  const alone = traces.length === 1;
  const panels = PANELS.filter(({ value, onlyIfAny }) =>
    traces.some(({ rows }) => rows.some((row) => (onlyIfAny ? value(row) : value(row) !== null))),
  );

  const strips = panels.flatMap((panel, index): Strip[] => {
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
    const whole = panel.take !== 'rate' && !panel.fractional;
    const strip = plotStrip({
      width,
      height: (isNarrow(width) ? 64 : 90) + (last ? 32 : 0),
      marginTop: 6,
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
        ticks: Math.min(isNarrow(width) ? 2 : 3, whole || top === 1 ? top - floor : 3),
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
          ? Plot.areaY(lines[0], { ...shape, y, fill: traces[0].colour, fillOpacity: 0.16 })
          : null,
        Plot.line(ideal, { ...shape, y, stroke: MUTED, strokeWidth: 1, strokeDasharray: '2 3' }),
        ...traces.map((trace, turn) =>
          Plot.line(lines[turn], {
            ...shape,
            y,
            ...(alone ? { stroke: trace.colour, strokeWidth: 1.3 } : lineOf(trace.colour)),
          }),
        ),
        alone
          ? null
          : traces.map(({ colour }, turn) =>
              symbolsAlong(colour, traces.length, width, (share) => {
                const point = lines[turn].find(([seconds]) => seconds >= share * endSeconds);
                return point && [(share * endSeconds) / unit, point[1]];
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
    const title = `${panel.title}${ideal.length > 0 ? ' (dotted: as many as there should be)' : ''}`;
    return [titleStrip(title, isNarrow(width) ? 4 : LEFT, width), strip];
  });
  const x = (seconds: number): number => Math.round(LEFT + ((width - LEFT - RIGHT) * seconds) / endSeconds);
  const key = legend ? [legendStrip(legend, LEFT, width, alone ? 'patch' : 'marked-line')] : [];
  return stacked([...key, badgeStrip({ ...marks, events }, x, width), ...strips], width);
}
