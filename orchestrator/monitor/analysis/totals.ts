import type { Change } from './changes.js';
import type { AddressBook } from './address-book.js';
import { HeavyHitters } from './heavy-hitters.js';
import type { Misconfiguration } from './misconfigurations.js';
import { Series } from './series.js';
import type { Binning } from './series.js';
import { StormDetector } from './storms.js';
import type { StormSpan } from './storms.js';
import { CELLS } from './tally.js';

export const TIMELINE_BINNING: Binning = {
  widthsMs: [1, 5, 10, 30, 60, 300, 600, 1800, 3600, 21_600, 86_400].map((seconds) => seconds * 1000),
  bins: 240,
  lastBins: null,
};
export const CHANGES_KEPT = 1000;

/** Is told of changes and storms as they happen. */
export interface ChangeSubscriber {
  change(change: Change): void;
  storm(storm: StormSpan, ended: boolean): void;
  misconfiguration(found: Misconfiguration): void;
  tick(nowMs: number): void;
}

/** The totals of one period of counting. */
export class Totals {
  /** By packet type. */
  readonly packets = [0, 0, 0, 0, 0, 0];
  readonly faults = { invalidLsas: 0, damaged: 0, cutShort: 0, unchecked: 0 };
  readonly hitters: HeavyHitters;
  readonly storms: StormDetector;
  changes = 0;
  private readonly ring: Change[] = [];
  private readonly timelines = new Map<number, Series[]>();

  constructor(
    readonly startMs: number,
    addressBook: AddressBook,
    private readonly subscriber?: ChangeSubscriber,
  ) {
    this.hitters = new HeavyHitters(addressBook);
    this.storms = new StormDetector((storm, ended) => subscriber?.storm(storm, ended));
  }

  /** One series for each cell of a tally. */
  timelineOf(area: number): Series[] {
    let timeline = this.timelines.get(area);
    if (!timeline) {
      timeline = Array.from({ length: CELLS }, () => new Series(TIMELINE_BINNING));
      this.timelines.set(area, timeline);
    }
    return timeline;
  }

  record(change: Change): void {
    this.ring[this.changes++ % CHANGES_KEPT] = change;
    this.hitters.add(change);
    this.storms.add(change.atMs);
    this.subscriber?.change(change);
  }

  latestChanges(): Change[] {
    const oldest = this.changes % CHANGES_KEPT;
    return [...this.ring.slice(oldest), ...this.ring.slice(0, oldest)];
  }
}
