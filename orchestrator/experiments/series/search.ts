/** The search for one threshold, as a choice of the next run from the outcomes so far. It runs nothing itself. */

import type { Range } from './range.js';
import type { EarlyStop, Search } from '../../model/series.js';

/** The checks lie at multiples of this share of the threshold, on either side of it. */
const CHECK_SPACING = 0.1;
/** After this many outcomes of one kind and none of the other, the end of the range is tried. */
const ONE_SIDED = 3;

/** `hopeless` is a failure by the early-stop rule's judgement. */
export type Outcome = 'survived' | 'failed' | 'hopeless';

export interface Probe {
  index: number;
  mayStopEarly: boolean;
}

export class Searcher {
  private readonly outcomes = new Map<number, Outcome>();
  private checksLeft: number[] | null = null;
  /** Whether a run that was called hopeless survived when it was run out. */
  ruleWasWrong = false;

  constructor(
    private readonly range: Range,
    private readonly earlyStop: EarlyStop,
    private readonly checks: number,
    /** The search goes on until it knows on which side of this index the threshold lies. */
    private readonly floor: number = 0,
  ) {}

  record(index: number, outcome: Outcome): void {
    if (this.outcomes.get(index) === 'hopeless' && outcome === 'survived') {
      this.ruleWasWrong = true;
      this.checksLeft = null;
      for (const [other, held] of this.outcomes) if (held === 'hopeless') this.outcomes.delete(other);
    }
    this.outcomes.set(index, outcome);
  }

  /** Null when the search is over. */
  next(): Probe | null {
    const mayStopEarly = this.earlyStop !== 'never' && !this.ruleWasWrong;
    const narrowing = this.narrowing();
    if (narrowing !== null) return { index: narrowing, mayStopEarly };
    const { failed } = this.bracket();
    if (failed !== null && this.outcomes.get(failed) === 'hopeless' && this.earlyStop === 'confirmed')
      return { index: failed, mayStopEarly: false };
    this.checksLeft = (this.checksLeft ?? this.plannedChecks()).filter((index) => !this.outcomes.has(index));
    return this.checksLeft.length > 0 ? { index: this.checksLeft[0], mayStopEarly } : null;
  }

  /** An estimate. */
  runsLeft(): number {
    const { survived, failed } = this.bracket();
    const halvings = this.range.halvings(survived ?? 0, failed ?? this.range.last);
    return Math.max(halvings + (this.checksLeft?.length ?? 2 * this.checks), 1);
  }

  conclusion(): Omit<Search, 'seed'> {
    const { survived, failed } = this.bracket();
    const found = survived === null ? 'none-survive' : failed === null ? 'all-survive' : 'found';
    const value = (index: number | null): number | null => (index === null ? null : this.range.value(index));
    return {
      outcome: this.next() === null ? found : 'unfinished',
      survived: value(survived),
      failed: value(failed),
      monotonic: !this.indexes(true).some((index) => index > (failed ?? Infinity)),
    };
  }

  private indexes(survived: boolean): number[] {
    const all = [...this.outcomes.keys()].sort((a, b) => a - b);
    return all.filter((index) => (this.outcomes.get(index) === 'survived') === survived);
  }

  private bracket(): { survived: number | null; failed: number | null } {
    const failed = this.indexes(false).at(0) ?? null;
    return { survived: this.indexes(true).findLast((index) => index < (failed ?? Infinity)) ?? null, failed };
  }

  /** The ends are tried only if the search is driven toward them, since the harsh one is the slowest run. */
  private narrowing(): number | null {
    const { range } = this;
    const { survived, failed } = this.bracket();
    if (failed === 0 || survived === range.last) return null;
    const [mild, harsh] = [survived ?? 0, failed ?? range.last];
    const narrow = range.isNarrow(mild, harsh);
    if (survived === null && (narrow || this.outcomes.size >= ONE_SIDED)) return mild;
    if (failed === null && (narrow || this.outcomes.size >= ONE_SIDED)) return harsh;
    if (!narrow) return range.between(mild, harsh);
    return mild < this.floor && this.floor < harsh ? this.floor : null;
  }

  /** Halving alone can never see an outcome out of order, so it takes runs of their own. */
  private plannedChecks(): number[] {
    const { range } = this;
    const { survived, failed } = this.bracket();
    if (survived === null || failed === null) return this.checks > 0 ? [0, range.last] : [];
    return Array.from({ length: this.checks }, (_, turn) => {
      const factor = (1 + CHECK_SPACING * (turn + 1)) ** range.direction;
      return [
        Math.max(Math.min(range.nearest(range.value(survived) / factor), survived - turn - 1), 0),
        Math.min(Math.max(range.nearest(range.value(failed) * factor), failed + turn + 1), range.last),
      ];
    }).flat();
  }
}
