export interface Binning {
  /** Each is a multiple of the one before. */
  widthsMs: readonly number[];
  /** The next width is taken once this many bins are needed. */
  bins: number;
  /** At the last width, later counts are left out after this many bins; null goes on doubling the width. */
  lastBins: number | null;
}

export function widthFor({ widthsMs, bins, lastBins }: Binning, spanMs: number): number {
  let widthMs = widthsMs.find((each) => spanMs < each * bins) ?? widthsMs[widthsMs.length - 1];
  while (lastBins === null && spanMs >= widthMs * bins) widthMs *= 2;
  return widthMs;
}

/** Counts over time, in bins that widen as time goes on, so that memory stays bounded. */
export class Series {
  private counts = new Uint32Array(0);
  private widthMs: number;

  constructor(private readonly binning: Binning) {
    this.widthMs = binning.widthsMs[0];
  }

  add(offsetMs: number): void {
    if (offsetMs >= this.widthMs * this.counts.length) {
      const { bins, lastBins } = this.binning;
      const widthMs = widthFor(this.binning, offsetMs);
      const needed = Math.floor(offsetMs / widthMs) + 1;
      if (needed > (lastBins ?? bins)) return;
      const room = needed <= bins ? Math.min(2 * needed, bins) : Math.min(2 * needed, lastBins ?? bins);
      this.counts = this.binned(widthMs, room);
      this.widthMs = widthMs;
    }
    this.counts[Math.floor(offsetMs / this.widthMs)]++;
  }

  /** `widthMs` is what `widthFor` gives for the latest time or a later one. */
  binned(widthMs: number, bins: number): Uint32Array<ArrayBuffer> {
    const merged = new Uint32Array(bins);
    const factor = widthMs / this.widthMs;
    const end = Math.min(this.counts.length, bins * factor);
    if (factor === 1) merged.set(this.counts.subarray(0, end));
    else for (let bin = 0; bin < end; bin++) merged[Math.floor(bin / factor)] += this.counts[bin];
    return merged;
  }
}

/** To the millisecond. */
export function secondsSince(startMs: number, atMs: number): number {
  return Math.round(atMs - startMs) / 1000;
}
