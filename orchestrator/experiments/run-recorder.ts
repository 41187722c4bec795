import type { Observation } from '../../router-image/telemetry/observation.js';
import { MetricReader, NO_METRICS } from '../metrics/metric-reader.js';
import { routerRows } from '../metrics/detail/router-series.js';
import { Inbox } from '../metrics/inbox.js';
import { actionFields } from '../metrics/log-entries.js';
import type { RouterRow, TraceRow } from '../model/detail.js';
import type { Metrics } from '../model/metrics.js';
import type { ObservedStart } from '../metrics/observed-start.js';
import { Observer } from '../metrics/observer.js';
import { ReplayRecorder } from '../metrics/replay.js';
import { toSeconds } from '../model/result.js';
import type { EventResult, LogEntry, TimelineRow } from '../model/result.js';
import type { Plan } from '../model/plan.js';
import type { Outcome } from '../model/readings.js';
import type { Phase, Step } from './steps.js';

export interface Listeners {
  onRow?(row: TimelineRow): void;
  onLog?(entry: LogEntry): void;
  /** These two come with each row. */
  onRouterRows?(rows: RouterRow[]): void;
  onTrace?(rows: TraceRow[]): void;
}

/** The record of one run. In real time it lags a little behind the network, until every router has reported. */
export class RunRecorder {
  readonly observer: Observer;
  readonly inbox: Inbox;
  readonly metricReader: MetricReader;
  readonly replay: ReplayRecorder;
  readonly events: EventResult[];
  /** The instant that the observer has reached. */
  atMs = 0;
  coldStartMs: number | null = null;
  firstActionMs: number | null = null;
  lastActionMs = 0;
  stepsSeen = 0;
  /** Set by `finish`, if the run reached time zero. */
  outcome: Outcome | null = null;
  private lastRowMs = -1;
  /** The phases whose last action was the latest, and which await their verdict. */
  private waiting: Phase[] = [];

  constructor(
    plan: Plan,
    realTime: boolean,
    private readonly listeners: Listeners,
    start?: ObservedStart,
  ) {
    this.observer = new Observer(plan, listeners.onLog, start);
    this.inbox = new Inbox(plan.routers.length, this.observer);
    this.metricReader = new MetricReader(this.observer);
    this.replay = new ReplayRecorder(this.observer, realTime);
    const undone = new Set(plan.actions.filter(({ undo }) => undo).map(({ event }) => event));
    this.events = plan.events.map(({ atMs, type, description }, event) => ({
      atSeconds: toSeconds(atMs),
      type,
      description,
      convergenceSeconds: null,
      ...(undone.has(event) && { undoConvergenceSeconds: null }),
    }));
  }

  readonly observe = (router: number, observation: Observation): void => this.inbox.add(router, observation);

  /** Runs `callback` when the observer reaches that instant. */
  at(atMs: number, callback?: () => void): void {
    this.inbox.at(atMs, () => {
      this.atMs = Math.max(this.atMs, atMs);
      callback?.();
    });
  }

  begin(zeroMs: number): void {
    this.at(zeroMs, () => {
      this.lastActionMs = zeroMs;
      this.observer.begin(zeroMs);
    });
  }

  takeRow(): void {
    const { zeroMs, reachability, loads } = this.observer;
    if (zeroMs === null || !reachability || this.atMs === this.lastRowMs) return;
    this.lastRowMs = this.atMs;
    const row = this.metricReader.row(this.atMs, zeroMs, reachability);
    this.replay.record(row.seconds);
    this.listeners.onRouterRows?.(routerRows(this.observer, row.seconds));
    const traced = this.observer.trace?.take(zeroMs);
    if (traced) this.listeners.onTrace?.(traced);
    for (const load of loads) load.recentQueueDepth = load.status?.queueDepth ?? 0;
    this.listeners.onRow?.(row);
  }

  /** Gives the events before it their verdict. Call it just before a step is applied. */
  beforeStep(atMs: number): void {
    this.at(atMs, () => {
      const converged = this.waiting.length > 0 && this.observer.converged;
      for (const { event, undo } of converged ? [] : this.waiting)
        this.events[event][undo ? 'undoOvertaken' : 'overtaken'] = true;
      this.judgeEvents(converged);
    });
  }

  /** `timesMs` is when each of its actions was started. */
  afterStep({ actions, opens, closes }: Step, startMs: number, timesMs: readonly number[]): void {
    const firstMs = timesMs.reduce((a, b) => Math.min(a, b), timesMs.at(0) ?? startMs);
    this.at(firstMs, () => {
      const { observer, listeners } = this;
      const since = (atMs: number): number => toSeconds(atMs - (observer.zeroMs ?? 0));
      for (const event of opens) {
        const { type, description } = this.events[event];
        listeners.onLog?.({ seconds: since(firstMs), type: 'event', event, eventType: type, description });
      }
      for (const { action, event } of listeners.onLog ? actions : []) {
        listeners.onLog?.({
          seconds: since(firstMs),
          type: 'action',
          event,
          ...actionFields(observer.truth, action),
        });
      }
      observer.act(
        firstMs,
        actions.map(({ action }) => action),
      );
      this.firstActionMs ??= firstMs;
      this.lastActionMs = timesMs.reduce((a, b) => Math.max(a, b), firstMs);
      this.waiting = closes;
      this.stepsSeen++;
    });
  }

  /** Goes as far as every router has reported, and no further. */
  cutShort(): void {
    this.inbox.catchUp();
    this.inbox.forgetMarks();
    this.at(this.inbox.completeUntilMs);
    this.inbox.catchUp();
  }

  finish(converged: boolean, linkQueueDrops: number): Metrics {
    const { reachability } = this.observer;
    if (!reachability) return { ...NO_METRICS };
    this.judgeEvents(converged);
    this.outcome = {
      converged,
      coldStartMs: this.coldStartMs,
      lastActionMs: this.lastActionMs,
      linkQueueDrops,
    };
    return this.metricReader.metrics(this.atMs, reachability, this.outcome);
  }

  private judgeEvents(converged: boolean): void {
    const seconds = converged ? this.sinceLastAction(this.observer.lastChangeMs) : null;
    for (const { event, undo } of this.waiting) {
      this.events[event][undo ? 'undoConvergenceSeconds' : 'convergenceSeconds'] = seconds;
    }
    this.waiting = [];
  }

  private sinceLastAction(atMs: number): number {
    return toSeconds(Math.max(atMs - this.lastActionMs, 0));
  }
}
