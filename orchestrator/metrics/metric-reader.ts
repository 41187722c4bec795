/** The observer's state as the numbers of a result: the metrics, the timeline's rows and the table of routers. */

import { whyUnreported } from '../model/measurable.js';
import { definitionOf, METRIC_NAMES, metricsWith } from '../model/metrics.js';
import type { MetricName, Metrics } from '../model/metrics.js';
import type { Outcome, Readings } from '../model/readings.js';
import { ROUTER_COLUMNS, TIMELINE_COLUMNS, toSeconds } from '../model/result.js';
import type { RouterResult, RunResult, TimelineRow } from '../model/result.js';
import type { Report } from '../model/router-kinds/definition.js';
import type { Delivery } from './delivery/delivery.js';
import { flowResults } from './flow-results.js';
import type { RouterLoad } from './router-load.js';
import type { Observer } from './observer.js';
import type { Reachability } from './reachability.js';

const TIMELINE_METRICS = metricsWith('inTimeline');
const ROUTER_METRICS = metricsWith('byRouter');

function recordOf<Key extends string, Value>(
  keys: readonly Key[],
  valueOf: (key: Key) => Value,
): Record<Key, Value> {
  const record = {} as Record<Key, Value>;
  for (const key of keys) record[key] = valueOf(key);
  return record;
}

function inOrder<Row>(columns: readonly (keyof Row & string)[], row: Row): Row {
  return recordOf(columns, (column) => row[column]) as Row;
}

function inItsUnit<Value>(name: MetricName, value: Value): Value | number {
  return definitionOf(name).kind === 'seconds' && typeof value === 'number' ? toSeconds(value) : value;
}

export const NO_METRICS = { ...recordOf(METRIC_NAMES, () => null), converged: false } as Metrics;

export class MetricReader {
  /** Whether each report is known for the whole network. */
  private readonly reported = new Map<Report, boolean>();

  private endMs = 0;

  constructor(private readonly observer: Observer) {}

  row(atMs: number, zeroMs: number, reachability: Reachability): TimelineRow {
    const { adjacencies, adjacenciesWanted, databases, loads, truth } = this.observer;
    const { pairs, cutOff, looping } = reachability;
    const readings = this.readings(atMs, reachability, null);
    const soFar = recordOf(TIMELINE_METRICS, (name) => this.read(name, readings));
    const sum = (of: (load: RouterLoad) => number): number =>
      loads.reduce((total, load) => total + of(load), 0);
    const deepest = loads.reduce((most, load) => Math.max(most, load.recentQueueDepth), 0);
    const virtual = truth.topology.virtualAdjacencies.length / 2;
    return inOrder<TimelineRow>(TIMELINE_COLUMNS, {
      ...(soFar as Pick<TimelineRow, keyof typeof soFar>),
      seconds: toSeconds(atMs - zeroMs),
      dispersion: this.given('lsas', databases.dispersion.value),
      adjacenciesUp: this.given('adjacencies', adjacencies.up),
      adjacenciesExpected: adjacenciesWanted.reduce((total, count) => total + count, virtual),
      queueDepth: this.given('queues', deepest),
      queuedPackets: this.given(
        'queues',
        sum(({ status }) => status?.queueDepth ?? 0),
      ),
      unacknowledged: this.given(
        'unacknowledged',
        sum(({ status }) => status?.unacknowledged ?? 0),
      ),
      pairsReachable: pairs - cutOff.value - looping.value,
      pairsCutOff: cutOff.value,
      pairsLooping: looping.value,
      peakDispersion: this.given('lsas', databases.dispersion.takePeak(atMs)),
      fewestAdjacenciesUp: this.given('adjacencies', adjacencies.takeFewestUp()),
      peakPairsCutOff: cutOff.takePeak(atMs),
      peakPairsLooping: looping.takePeak(atMs),
      ...this.delivery.takePeaks(atMs),
    });
  }

  /** At the end of a run. */
  metrics(atMs: number, reachability: Reachability, outcome: Outcome): Metrics {
    const { cutOff, looping } = reachability;
    for (const gauge of [this.observer.databases.dispersion, cutOff, looping]) gauge.advance(atMs);
    this.endMs = atMs;
    const readings = this.readings(atMs, reachability, outcome);
    return recordOf(METRIC_NAMES, (name) => this.read(name, readings)) as Metrics;
  }

  /** `outcome` is null, and so is every metric, if the run never reached time zero. */
  byRouter(outcome: Outcome | null): RouterResult[] {
    const { truth, tables, loads, reachability } = this.observer;
    const final = outcome && reachability && this.readings(this.endMs, reachability, outcome);
    return loads.map((load, router) => {
      const metrics = recordOf(ROUTER_METRICS, (name) => {
        const { needs, byRouter } = definitionOf(name);
        if (!final || !byRouter || (needs && !truth.reports(router, needs))) return null;
        return inItsUnit(name, byRouter(final, router));
      });
      return inOrder<RouterResult>(ROUTER_COLUMNS, {
        ...metrics,
        name: truth.nameOf(router),
        kind: truth.plan.routers[router].kind,
        longestSpfSeconds: final && truth.reports(router, 'spf') ? toSeconds(load.longestSpfMs) : null,
        lsas: load.status?.lsas ?? null,
        routes: tables.sizes[router],
      });
    });
  }

  /** Nothing without traffic, or if the run never reached time zero. */
  byFlow(outcome: Outcome | null): Pick<RunResult, 'byFlow'> {
    const traffic = outcome && this.delivery.readingAt(this.endMs).traffic;
    return traffic ? { byFlow: flowResults(traffic, this.observer.zeroMs ?? 0) } : {};
  }

  counters(): Record<string, number> {
    const totals = new Map<string, number>();
    for (const load of this.observer.zeroMs === null ? [] : this.observer.loads) {
      for (const [name, count] of load.reasons()) totals.set(name, (totals.get(name) ?? 0) + count);
    }
    return Object.fromEntries(
      [...totals].filter(([, count]) => count > 0).sort(([a], [b]) => (a < b ? -1 : 1)),
    );
  }

  /** Only from time zero on. */
  private get delivery(): Delivery {
    return this.observer.delivery as Delivery;
  }

  private readings(atMs: number, { cutOff, looping }: Reachability, outcome: Outcome | null): Readings {
    const { adjacencies, databases, loads, tables, truth } = this.observer;
    return {
      outcome,
      routers: loads,
      routesChangedAtMs: tables.changedAtMs,
      lsdbChangedAtMs: databases.changedAtMs,
      isUp: (router) => truth.network.routers[router].up,
      adjacencies,
      dispersion: databases.dispersion,
      floodingDelays: databases.delays,
      cutOff,
      looping,
      delivery: this.delivery.readingAt(atMs),
    };
  }

  private read(name: MetricName, readings: Readings): boolean | number | null {
    const { needs, read } = definitionOf(name);
    const value = inItsUnit(name, read(readings));
    return needs ? this.given(needs, value) : value;
  }

  /** The value, or null if it rests on a report that the network lacks. */
  private given<Value>(report: Report, value: Value): Value | null {
    if (!this.reported.has(report))
      this.reported.set(report, whyUnreported(report, this.observer.truth.plan) === null);
    return this.reported.get(report) ? value : null;
  }
}
