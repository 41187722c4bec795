import { toSeconds } from '../model/result.js';
import type { RunResult } from '../model/result.js';

const SMALLEST_MS = 0.001;
const STEP = Math.log(1.01);
const BUCKETS = 3200;

/** Any number of delays in constant space. Quantiles are good to half a percent, and the longest is exact. */
export class DelayHistogram {
  longestMs: number | null = null;
  private readonly buckets = new Float64Array(BUCKETS);
  private count = 0;

  add(delayMs: number): void {
    const bucket = Math.round(Math.log(Math.max(delayMs, SMALLEST_MS) / SMALLEST_MS) / STEP);
    this.buckets[Math.min(bucket, BUCKETS - 1)]++;
    this.count++;
    if (delayMs > (this.longestMs ?? -1)) this.longestMs = delayMs;
  }

  /** The 1st to the 100th percentile. Undefined while there is no delay. */
  distribution(): RunResult['floodingDelays'] {
    const { count, longestMs } = this;
    if (longestMs === null) return undefined;
    const lower = Array.from({ length: 99 }, (_, index) => this.quantileMs((index + 1) / 100) ?? 0);
    return { count, percentileSeconds: [...lower, longestMs].map(toSeconds) };
  }

  quantileMs(share: number): number | null {
    if (this.longestMs === null) return null;
    let left = Math.ceil(share * this.count);
    const bucket = this.buckets.findIndex((count) => (left -= count) <= 0);
    return Math.min(SMALLEST_MS * Math.exp(bucket * STEP), this.longestMs);
  }
}
