import type { RefreshStrategy } from './analysis.js';
import { Series } from './series.js';
import type { Binning } from './series.js';

/** One-minute bins from 17 hours on, and no more than 11 days of them. */
export const REFRESH_BINNING: Binning = { widthsMs: [1e3, 5e3, 1e4, 3e4, 6e4], bins: 2048, lastBins: 16_384 };

/** As shares of the period: the silence that ends a burst, and the longest that a burst may be. */
const BURST_GAP = 1 / 600;
const BURST_LENGTH = 1 / 20;
/** Intervals that vary by more than this share of the period, and by more than timers do, are jittered. */
const JITTER = 0.005;
const TIMER_SLOP_MS = 250;
const FEWEST_CYCLES = 3;

/** When one router refreshes its LSAs. */
export class RefreshTiming {
  readonly series = new Series(REFRESH_BINNING);
  /** The last refresh of the router's lowest LSA: one fixed point of its cycle. */
  anchorMs = NaN;
  private anchorRank = Infinity;
  private refreshes = 0;
  private bursts = 0;
  private firstMs = NaN;
  private burstMs = -Infinity;
  private lastMs = -Infinity;
  /** Running statistics of the times from a refresh to the next, by Welford's method. */
  private intervals = 0;
  private meanMs = 0;
  private squares = 0;
  /** The two shortest times from a change to the next refresh. One alone may be an operator's doing. */
  private afterChangeMs = [Infinity, Infinity];

  /** `sinceMs` runs from the LSA's instance before, which was a refresh, a change, or null for not known. */
  add(offsetMs: number, rank: number, sinceMs: number, before: 'refresh' | 'change' | null): void {
    this.series.add(offsetMs);
    if (this.refreshes++ === 0) this.firstMs = offsetMs;
    const periodMs = this.meanMs || sinceMs;
    if (offsetMs - this.lastMs > periodMs * BURST_GAP || offsetMs - this.burstMs > periodMs * BURST_LENGTH) {
      this.bursts++;
      this.burstMs = offsetMs;
    }
    this.lastMs = offsetMs;
    if (rank <= this.anchorRank) {
      this.anchorRank = rank;
      this.anchorMs = offsetMs;
    }
    if (before === 'change' && sinceMs < this.afterChangeMs[1])
      this.afterChangeMs = [...this.afterChangeMs, sinceMs].sort((a, b) => a - b).slice(0, 2);
    if (before !== 'refresh') return;
    const offMs = sinceMs - this.meanMs;
    this.meanMs += offMs / ++this.intervals;
    this.squares += offMs * (sinceMs - this.meanMs);
  }

  get periodMs(): number | null {
    return this.meanMs > 0 ? this.meanMs : null;
  }

  get deviationMs(): number | null {
    return this.intervals > 1 ? Math.sqrt(this.squares / (this.intervals - 1)) : null;
  }

  strategy(): RefreshStrategy {
    const { periodMs, deviationMs, bursts, afterChangeMs } = this;
    if (periodMs === null || deviationMs === null) return 'unknown';
    const cycles = Math.round((this.lastMs - this.firstMs) / periodMs) + 1;
    if (cycles < FEWEST_CYCLES) return 'unknown';
    const slopMs = Math.max(periodMs * JITTER, TIMER_SLOP_MS);
    if (deviationMs > slopMs) return 'group';
    if (bursts > cycles * 1.25) return 'per-lsa';
    // Only a sweep refreshes an LSA that is not yet a period old.
    if (afterChangeMs[1] < periodMs - 2 * slopMs) return 'sweep';
    return this.refreshes >= 1.5 * bursts ? 'sweep' : 'steady';
  }
}
