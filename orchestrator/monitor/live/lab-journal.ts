import type { Heard } from '../../../router-image/listener/config.js';
import type { Plan } from '../../model/plan.js';
import type { Baseline } from '../analysis/prediction.js';
import { hintsOf } from '../scenario-hints.js';
import { Journal } from './journal.js';
import type { Cursor, JournalPage } from './journal.js';

/** The fabric sends what its listeners hear in batches, a little late. */
const LATENESS_MS = 500;

/** The calls that a live lab answers for `stormlab monitor`. */
export interface MonitorApi {
  /** What the scenario tells of the network; null if it has no monitors. */
  monitored(): {
    names: [number, string][];
    baselines: [number, Baseline][];
    refreshIntervalMs: number;
  } | null;
  heard(cursor: Cursor): JournalPage;
}

/** Keeps what a live lab's listeners hear, from its start, on the wall clock. */
export class LabJournal implements MonitorApi {
  private readonly journal: Journal;
  private zeroMs = 0;

  constructor(private readonly plan: Plan) {
    this.journal = new Journal(plan.monitors.map(({ name }) => name));
  }

  readonly add = (monitor: number, heard: Heard): void => this.journal.add(monitor, heard);

  /** The wall-clock time at which the lab's clock was 0. */
  begin(zeroMs: number): void {
    this.zeroMs = zeroMs;
  }

  monitored(): ReturnType<MonitorApi['monitored']> {
    if (this.plan.monitors.length === 0) return null;
    const { names, baselines, refreshIntervalMs } = hintsOf(this.plan);
    return { names: [...names], baselines: [...baselines], refreshIntervalMs };
  }

  heard(cursor: Cursor): JournalPage {
    const { zeroMs } = this;
    const page = this.journal.page(cursor, Date.now() - zeroMs - LATENESS_MS);
    const records = page.records.map((record) => ({ ...record, atMs: zeroMs + record.atMs }));
    return { ...page, records, untilMs: zeroMs + page.untilMs };
  }
}
