import FFT from 'fft.js';
import type { Spectrum } from './analysis.js';
import { REFRESH_BINNING } from './refresh-timing.js';
import type { RefreshTiming } from './refresh-timing.js';
import { widthFor } from './series.js';

const HOUR_MS = 3_600_000;
const FEWEST_CYCLES = 4;
/** A peak stands this far above the median, and reaches this share of the strongest. */
const OVER_MEDIAN = 4;
const OF_STRONGEST = 0.1;
/** The fundamental's centre is taken over this share of its frequency, either way. */
const PEAK_WIDTH = 0.1;
const HARMONICS_SHOWN = 5.5;
const MOST_POINTS = 600;

/** The sum of the routers' periodograms, each with its mean taken off and under a Hann window. */
function summedPower(fft: FFT, rhythms: RefreshTiming[], widthMs: number, bins: number): Float64Array {
  const window = Float64Array.from({ length: bins }, (_, bin) => Math.sin((Math.PI * bin) / bins) ** 2);
  const [input, output, power] = [1, 2, 1 / 2].map((times) => new Float64Array(times * fft.size));
  for (const { series } of rhythms) {
    const counts = series.binned(widthMs, bins);
    let sum = 0;
    for (let bin = 0; bin < bins; bin++) sum += counts[bin];
    for (let bin = 0; bin < bins; bin++) input[bin] = (counts[bin] - sum / bins) * window[bin];
    fft.realTransform(output, input);
    for (let at = 0; at < power.length; at++) power[at] += output[2 * at] ** 2 + output[2 * at + 1] ** 2;
  }
  return power;
}

/** Bursts give harmonics as strong as their fundamental, so it is the first strong peak and not the highest. */
function fundamentalOf(power: Float64Array, lowest: number): number | null {
  const band = power.subarray(lowest);
  const sorted = band.slice().sort();
  const least = Math.max(sorted[sorted.length - 1] * OF_STRONGEST, sorted[sorted.length >> 1] * OVER_MEDIAN);
  let top = lowest + band.findIndex((value) => value > least);
  if (top < lowest) return null;
  for (let at = top; at < Math.min(power.length, top * (1 + 2 * PEAK_WIDTH)); at++) {
    if (power[at] > power[top]) top = at;
  }
  const reach = Math.max(3, Math.round(top * PEAK_WIDTH));
  let weight = 0;
  let moment = 0;
  for (let at = top - reach; at <= Math.min(top + reach, power.length - 1); at++) {
    weight += power[at];
    moment += power[at] * at;
  }
  return moment / weight;
}

/**
 * The sum of each router's own spectrum. That is what the spectrum of all their refreshes comes to on average,
 * whatever their phases happen to be. Null if too few cycles were watched.
 */
export function spectrumOf(
  strategy: Spectrum['strategy'],
  rhythms: RefreshTiming[],
  spanMs: number,
): Spectrum | null {
  const periodsMs = rhythms.flatMap(({ periodMs }) => periodMs ?? []).sort((a, b) => a - b);
  const typicalMs = periodsMs.at(periodsMs.length >> 1);
  const widthMs = widthFor(REFRESH_BINNING, spanMs);
  const bins = Math.min(Math.floor(spanMs / widthMs) + 1, REFRESH_BINNING.lastBins ?? Infinity);
  if (!typicalMs || bins * widthMs < FEWEST_CYCLES * typicalMs || typicalMs < 4 * widthMs) return null;

  const fft = new FFT(2 ** Math.ceil(Math.log2(2 * bins)));
  const power = summedPower(fft, rhythms, widthMs, bins);
  const stepCyclesPerHour = HOUR_MS / (fft.size * widthMs);
  // Further up lies the tick of a group timer, which can be stronger than the period itself.
  const shown = power.subarray(0, Math.ceil((HARMONICS_SHOWN * HOUR_MS) / typicalMs / stepCyclesPerHour));
  // Below two cycles in the whole capture lies only its trend.
  const peak = fundamentalOf(shown, Math.ceil((2 * fft.size) / bins));

  const stride = Math.ceil(shown.length / MOST_POINTS);
  const points = Array.from({ length: Math.floor(shown.length / stride) }, (_, point) => {
    const from = Math.max(0, point * stride - (stride >> 1));
    return Math.max(...shown.subarray(from, from + stride));
  });
  const strongest = Math.max(...points) || 1;
  return {
    strategy,
    routers: rhythms.length,
    peakCyclesPerHour: peak && peak * stepCyclesPerHour,
    stepCyclesPerHour: stepCyclesPerHour * stride,
    power: points.map((value) => Number((value / strongest).toPrecision(3))),
  };
}
