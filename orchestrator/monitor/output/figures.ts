import * as Plot from '@observablehq/plot';
import { svgOf } from '../../report/figure.js';
import { LSA_CLASSES } from '../analysis/analysis.js';
import type { Analysis, AreaSummary, Spectrum, Synchronization } from '../analysis/analysis.js';
import { duration, whole } from './wording.js';

const CLASS_COLOURS = { first: '#97a3b4', refresh: '#3b73c4', change: '#d9480f', duplicate: '#e6b422' };
const SCOPE_COLOURS = { internal: '#7048a8', external: '#0c8577' };
const LONGEST_LABEL = 44;

function timeAxis({ seconds, binSeconds }: Analysis): { unit: number; x: Plot.ScaleOptions } {
  const [unit, name] =
    seconds > 3 * 86_400
      ? [86_400, 'days']
      : seconds > 3 * 3600
        ? [3600, 'hours']
        : seconds > 300
          ? [60, 'minutes']
          : [1, 'seconds'];
  const end = (Math.floor(seconds / binSeconds) + 1) * binSeconds;
  return { unit, x: { label: `${name} since the start`, domain: [0, end / unit] } };
}

/** One panel for each area, all on one scale. */
export function timelineSvg(analysis: Analysis, areas: AreaSummary[]): string {
  const { unit, x } = timeAxis(analysis);
  const width = analysis.binSeconds / unit;
  const bars = areas.flatMap(({ area, timeline: { internal, external } }) =>
    LSA_CLASSES.flatMap((name) =>
      internal[name]
        .map((count, bin) => ({
          area,
          name,
          from: bin * width,
          to: (bin + 1) * width,
          count: count + external[name][bin],
        }))
        .filter(({ count }) => count > 0),
    ),
  );
  return svgOf(
    {
      height: 70 + 90 * areas.length,
      marginRight: 80,
      marginTop: 30,
      x,
      y: {
        label: `LSAs in ${duration(analysis.binSeconds)}`,
        grid: true,
        ticks: 3,
        tickFormat: (count: number) => (Number.isInteger(count) ? whole(count) : ''),
      },
      fy: { domain: areas.map(({ area }) => area), label: null, padding: 0.2 },
      marks: [
        Plot.rectY(bars, { x1: 'from', x2: 'to', y: 'count', fill: 'name', fy: 'area' }),
        Plot.ruleY([0]),
      ],
    },
    CLASS_COLOURS,
  );
}

export function spectraSvg(spectra: Spectrum[]): string {
  const points = spectra.flatMap(({ strategy, power, stepCyclesPerHour }) =>
    power.map((value, index) => ({ strategy, value, cycles: index * stepCyclesPerHour })),
  );
  const peaks = spectra.filter(({ peakCyclesPerHour }) => peakCyclesPerHour !== null);
  const atPeak = { x: 'peakCyclesPerHour', fy: 'strategy' };
  return svgOf({
    height: 70 + 130 * spectra.length,
    marginRight: 70,
    marginTop: 30,
    x: { label: 'cycles an hour' },
    y: { label: 'relative power', domain: [0, 1.15], ticks: [0, 0.5, 1], grid: true },
    fy: { domain: spectra.map(({ strategy }) => strategy), label: null, padding: 0.15 },
    marks: [
      Plot.lineY(points, {
        x: 'cycles',
        y: 'value',
        fy: 'strategy',
        stroke: CLASS_COLOURS.refresh,
        strokeWidth: 1.2,
      }),
      Plot.text(peaks, {
        ...atPeak,
        y: 1.1,
        text: (each: Spectrum) => each.peakCyclesPerHour?.toFixed(2),
        fontWeight: 'bold',
      }),
    ],
  });
}

export function phasesSvg(cases: Record<string, Synchronization>): string {
  const dots = Object.entries(cases).flatMap(([name, { phases }]) =>
    phases
      .toSorted((a, b) => a - b)
      .map((phase, rank) => ({ name, phase, share: (rank + 1) / phases.length })),
  );
  const colours = [CLASS_COLOURS.refresh, CLASS_COLOURS.change];
  const legend = Object.fromEntries(Object.keys(cases).map((name, index) => [name, colours[index]]));
  const diagonal = [0, 1].map((at) => [at, at]);
  return svgOf(
    {
      height: 260,
      width: 560,
      marginTop: 30,
      x: { label: 'place in the refresh cycle', domain: [0, 1] },
      y: { label: 'share of routers up to there', domain: [0, 1], grid: true, ticks: 4 },
      marks: [
        Plot.line(diagonal, { stroke: CLASS_COLOURS.first, strokeDasharray: '4 3' }),
        Plot.dot(dots, { x: 'phase', y: 'share', fill: 'name', r: 2 }),
      ],
    },
    legend,
  );
}

/** When each of the worst causes was active. */
export function episodesSvg(analysis: Analysis, most: number): string {
  const { unit, x } = timeAxis(analysis);
  const hitters = analysis.changes.heavyHitters.slice(0, most);
  const spans = hitters.flatMap(({ episodes, scope }, row) =>
    episodes.map(({ fromSeconds, toSeconds }) => ({
      row,
      scope,
      from: fromSeconds / unit,
      to: toSeconds / unit,
    })),
  );
  const label = (row: number): string => {
    const { name, lsas } = hitters[row];
    return `${name.length > LONGEST_LABEL ? `${name.slice(0, LONGEST_LABEL - 1)}…` : name} (${lsas.toLocaleString('en-US')})`;
  };
  return svgOf(
    {
      height: 50 + 24 * hitters.length,
      marginLeft: 20 + 7 * Math.max(...hitters.map((_, row) => label(row).length)),
      marginTop: 6,
      x: { ...x, grid: true, inset: 4 },
      y: {
        type: 'band',
        domain: hitters.map((_, row) => row),
        tickFormat: label,
        label: null,
        padding: 0.35,
      },
      marks: [
        Plot.barX(spans, {
          x1: 'from',
          x2: 'to',
          y: 'row',
          fill: 'scope',
          insetLeft: -1.5,
          insetRight: -1.5,
        }),
      ],
    },
    SCOPE_COLOURS,
  );
}
