/** Flooding delay, and convergence over events, as cumulative distributions. */

import * as Plot from '@observablehq/plot';
import type { RunResult } from '../../model/result.js';
import { COLOURS, MUTED, isNarrow, legendOf, lineOf, symbolsAlong } from '../figure.js';
import type { Gallery, Legend } from '../figure.js';
import type { Content } from '../html.js';
import { AXIS, chartSvg, scaleOf } from './curves.js';
import { section } from './parts.js';

/** With fewer, the table of events says it all. */
const FEWEST_EVENTS = 4;

/** The runs of one curve, whose samples are pooled. */
export interface Pool {
  label: string;
  results: readonly RunResult[];
}

/** Seconds, or null for a time that is not known to have ended, and how many samples that stands for. */
type Sample = [seconds: number | null, weight: number];

const floodingSamples = ({ floodingDelays }: RunResult): Sample[] =>
  floodingDelays?.percentileSeconds.map((seconds, _, all) => [seconds, floodingDelays.count / all.length]) ??
  [];

const eventSamples = ({ events, durationSeconds }: RunResult): Sample[] =>
  events
    .filter(({ atSeconds }) => atSeconds <= (durationSeconds ?? -1))
    .flatMap(({ convergenceSeconds, undoConvergenceSeconds }) => [convergenceSeconds, undoConvergenceSeconds])
    .flatMap((seconds): Sample[] => (seconds === undefined ? [] : [[seconds, 1]]));

/** Each distinct time, with the percentage of all samples that took no longer. Those that never ended keep it below 100. */
export function cumulative(samples: readonly Sample[]): [number, number][] {
  const total = samples.reduce((sum, [, weight]) => sum + weight, 0);
  const ended = samples.filter((sample): sample is [number, number] => sample[0] !== null);
  const shares = new Map<number, number>();
  let sum = 0;
  for (const [seconds, weight] of ended.sort(([a], [b]) => a - b))
    shares.set(seconds, (100 * (sum += weight)) / total);
  return [...shares];
}

function cdfSvg(
  curves: { label: string; steps: [number, number][] }[],
  legend: Legend,
  titles: [string, string],
  width: number,
): string {
  const times = curves.flatMap(({ steps }) => [steps[0][0], steps[steps.length - 1][0]]);
  const scale = Math.max(...times) > 1000 * Math.min(...times) ? scaleOf(times, width) : {};
  const [start, end] = [scale.type ? Math.min(...times) : 0, Math.max(...times) || 1];
  const lines = curves.map(({ label, steps }) =>
    Plot.line([[start, 0], ...steps, [end, steps[steps.length - 1][1]]], {
      curve: 'step-after',
      ...lineOf(legend[label]),
    }),
  );
  const symbols = curves.map(({ label, steps }) =>
    symbolsAlong(legend[label], Object.keys(legend).length, width, (share) => {
      const seconds = scale.type ? start * (end / start) ** share : share * end;
      return [seconds, steps.findLast(([each]) => each <= seconds)?.[1] ?? 0];
    }),
  );
  return chartSvg(
    titles[0],
    {
      width,
      height: isNarrow(width) ? 200 : 260,
      marginTop: 12,
      x: { ...AXIS, ...scale, domain: [start, end], label: titles[1], grid: true },
      y: {
        domain: [0, 100],
        ticks: [0, 25, 50, 75, 100],
        tickFormat: (share: number) => `${share}%`,
        label: null,
        grid: true,
      },
      marks: [Plot.ruleY([0], { stroke: MUTED }), lines, curves.length > 1 ? symbols : null],
    },
    legend,
  );
}

/** `about` says which runs these are. */
export function distributionsSection(pools: readonly Pool[], gallery: Gallery, about = ''): Content {
  const shown = pools.slice(0, COLOURS.length);
  const legend = legendOf(shown.map(({ label }) => label));
  const figure = (
    name: string,
    samplesOf: (result: RunResult) => Sample[],
    titles: [string, string],
    caption: string,
  ): Content => {
    const all = shown.map(({ label, results }) => ({ label, steps: cumulative(results.flatMap(samplesOf)) }));
    const curves = all.filter(({ steps }) => steps.length > 0);
    const missing = all.filter(({ steps }) => steps.length === 0).map(({ label }) => label);
    const without = missing.length > 0 ? ` There is nothing to draw for ${missing.join('; ')}.` : '';
    return (
      curves.length > 0 &&
      gallery.add(name, (width) => cdfSvg(curves, legend, titles, width), `${caption} ${about}${without}`)
    );
  };
  const figures = [
    figure(
      'flooding-delay',
      floodingSamples,
      ['Share of LSA installations within this delay', 'Flooding delay (s)'],
      'From the origination of an LSA to its installation by each other router. A copy that never arrived is not counted.',
    ),
    shown.some(({ results }) => results.flatMap(eventSamples).length >= FEWEST_EVENTS) &&
      figure(
        'event-convergence',
        eventSamples,
        ['Share of events converged within this time', 'Convergence time (s)'],
        'Each event counts, and so does its undoing. One that was overtaken, or never converged, keeps the curve below 100%.',
      ),
  ];
  return figures.some(Boolean) && section('Distributions', figures);
}
