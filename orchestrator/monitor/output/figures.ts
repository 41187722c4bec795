import * as Plot from '@observablehq/plot';
import { COLOURS, WIDTH, isNarrow, shortened, svgOf } from '../../report/figure.js';
import { LSA_CLASSES } from '../analysis/analysis.js';
import type { Analysis, AreaSummary, Spectrum, Synchronization } from '../analysis/analysis.js';
import { duration, whole } from './wording.js';

/** They differ in lightness too, for print in grey. */
const CLASS_COLOURS = { first: '#ccd3dc', refresh: COLOURS[0], change: '#d9480f', duplicate: '#e6a100' };
const SCOPE_COLOURS = { internal: COLOURS[0], external: COLOURS[1] };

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
export function timelineSvg(analysis: Analysis, areas: AreaSummary[], width = WIDTH): string {
  const { unit, x } = timeAxis(analysis);
  const step = analysis.binSeconds / unit;
  const bars = areas.flatMap(({ area, timeline: { internal, external } }) =>
    LSA_CLASSES.flatMap((name) =>
      internal[name]
        .map((count, bin) => ({
          area,
          name,
          from: bin * step,
          to: (bin + 1) * step,
          count: count + external[name][bin],
        }))
        .filter(({ count }) => count > 0),
    ),
  );
  return svgOf(
    {
      width,
      height: 70 + 90 * areas.length,
      marginRight: isNarrow(width) ? 16 : 80,
      marginTop: 30,
      x,
      y: {
        label: `LSAs in ${duration(analysis.binSeconds)}`,
        grid: true,
        ticks: 3,
        tickFormat: (count: number) => (Number.isInteger(count) ? whole(count) : ''),
      },
      fy: {
        domain: areas.map(({ area }) => area),
        label: null,
        padding: 0.2,
        ...(isNarrow(width) && { axis: null }),
      },
      marks: [
        Plot.rectY(bars, { x1: 'from', x2: 'to', y: 'count', fill: 'name', fy: 'area' }),
        Plot.ruleY([0]),
      ],
    },
    CLASS_COLOURS,
  );
}

export function spectraSvg(spectra: Spectrum[], width = WIDTH): string {
  const points = spectra.flatMap(({ strategy, power, stepCyclesPerHour }) =>
    power.map((value, index) => ({ strategy, value, cycles: index * stepCyclesPerHour })),
  );
  const peaks = spectra.filter(({ peakCyclesPerHour }) => peakCyclesPerHour !== null);
  const atPeak = { x: 'peakCyclesPerHour', fy: 'strategy' };
  return svgOf({
    width,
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

export function phasesSvg(cases: Record<string, Synchronization>, width = WIDTH): string {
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
      width: Math.min(width, 560),
      marginTop: 30,
      x: { label: 'place in the refresh cycle', domain: [0, 1] },
      y: { label: 'share of routers up to there', domain: [0, 1], grid: true, ticks: 4 },
      marks: [
        Plot.line(diagonal, { stroke: COLOURS[7], strokeDasharray: '4 3' }),
        Plot.dot(dots, { x: 'phase', y: 'share', fill: 'name', r: 2 }),
      ],
    },
    legend,
  );
}

/** When each of the worst causes was active. */
export function episodesSvg(analysis: Analysis, most: number, width = WIDTH): string {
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
    return `${shortened(name, isNarrow(width) ? 36 : 44)} (${whole(lsas)})`;
  };
  return svgOf(
    {
      width,
      height: 50 + 40 * hitters.length,
      marginLeft: 12,
      marginRight: 16,
      marginTop: 12,
      x: { ...x, grid: true, inset: 4 },
      y: {
        type: 'band',
        domain: hitters.map((_, row) => row),
        axis: null,
        padding: 0.6,
      },
      marks: [
        Plot.text([...hitters.keys()], {
          y: (row) => row,
          text: label,
          frameAnchor: 'left',
          textAnchor: 'start',
          dy: -15,
        }),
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
