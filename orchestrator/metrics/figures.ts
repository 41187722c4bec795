/** The observer's state as numbers. A total over routers is null if any of them cannot give its share. */

import type { CounterName, Load } from './load.js';
import { whyUnmeasurable } from '../model/measurable.js';
import { METRIC_NAMES } from '../model/metric-names.js';
import type { Metrics } from '../model/metric-names.js';
import type { Observer } from './observer.js';
import type { Reachability } from './reachability.js';
import { toSeconds } from '../model/result.js';
import type { RouterResult, TimelineRow } from '../model/result.js';

const orNull = (ms: number | null): number | null => (ms === null ? null : toSeconds(ms));

export const NO_METRICS = {
  ...Object.fromEntries(METRIC_NAMES.map((name) => [name, null])),
  converged: false,
} as Metrics;

export class Figures {
  private readonly allOurs: boolean;
  private readonly seesAdjacencies: boolean;

  constructor(private readonly observer: Observer) {
    const { plan } = observer.truth;
    this.allOurs = whyUnmeasurable('packetsSent', plan) === null;
    this.seesAdjacencies = whyUnmeasurable('adjacencyLosses', plan) === null;
  }

  row(atMs: number, zeroMs: number, { pairs, cutOff, looping }: Reachability): TimelineRow {
    const { adjacencies, adjacenciesWanted, databases, truth } = this.observer;
    const virtual = truth.topology.virtualAdjacencies.length / 2;
    return {
      seconds: toSeconds(atMs - zeroMs),
      dispersion: this.ours(databases.dispersion.value),
      adjacenciesUp: this.seesAdjacencies ? adjacencies.up : null,
      adjacenciesExpected: adjacenciesWanted.reduce((sum, count) => sum + count, virtual),
      adjacencyLosses: this.seesAdjacencies ? adjacencies.losses : null,
      queueDepth: this.ours(this.most((load) => load.recentQueueDepth)),
      queuedPackets: this.ours(this.sum(({ status }) => status?.queueDepth ?? 0)),
      unacknowledged: this.ours(this.sum(({ status }) => status?.unacknowledged ?? 0)),
      retransmissions: this.total('retransmissions'),
      packetsSent: this.total('packetsSent'),
      packetsDropped: this.ours(this.sum((load) => load.packetsDropped)),
      lsasOriginated: this.total('lsasOriginated'),
      spfRuns: this.total('spfRuns'),
      routeChanges: this.sum((load) => load.routeChanges),
      cpuSeconds: this.cpuTime('cpuSeconds'),
      pairsReachable: pairs - cutOff.value - looping.value,
      pairsCutOff: cutOff.value,
      pairsLooping: looping.value,
      peakDispersion: this.ours(databases.dispersion.takePeak(atMs)),
      fewestAdjacenciesUp: this.seesAdjacencies ? adjacencies.takeFewestUp() : null,
      peakPairsCutOff: cutOff.takePeak(atMs),
      peakPairsLooping: looping.takePeak(atMs),
      coreSeconds: this.cpuTime('coreSeconds'),
    };
  }

  /** All but the verdict and the times of convergence. */
  metrics(atMs: number, linkQueueDrops: number, { cutOff, looping }: Reachability): Partial<Metrics> {
    const { adjacencies, databases } = this.observer;
    const { dispersion, delays } = databases;
    for (const level of [dispersion, cutOff, looping]) level.advance(atMs);
    return {
      adjacencyLosses: this.seesAdjacencies ? adjacencies.losses : null,
      retransmissions: this.total('retransmissions'),
      packetsSent: this.total('packetsSent'),
      packetsDropped: this.ours(this.sum((load) => load.packetsDropped) + linkQueueDrops),
      packetsRejected: this.total('packetsRejected'),
      lsasOriginated: this.total('lsasOriginated'),
      lsasReceived: this.total('lsasReceived'),
      peakDispersion: this.ours(dispersion.peak),
      floodingDelayMedianSeconds: this.ours(orNull(delays.quantileMs(0.5))),
      floodingDelayP99Seconds: this.ours(orNull(delays.quantileMs(0.99))),
      floodingDelayMaxSeconds: this.ours(orNull(delays.longestMs)),
      routeChanges: this.sum((load) => load.routeChanges),
      spfRuns: this.total('spfRuns'),
      spfSeconds: this.ours(toSeconds(this.sum((load) => load.spfMs))),
      peakQueueDepth: this.ours(this.most((load) => load.peakQueueDepth)),
      peakPairsCutOff: cutOff.peak,
      cutOffPairSeconds: toSeconds(cutOff.areaMs),
      longestCutOffSeconds: toSeconds(cutOff.longestMs),
      peakPairsLooping: looping.peak,
      loopingPairSeconds: toSeconds(looping.areaMs),
      longestLoopSeconds: toSeconds(looping.longestMs),
      cpuSeconds: this.cpuTime('cpuSeconds'),
      coreSeconds: this.cpuTime('coreSeconds'),
    };
  }

  /** `lastActionMs` is null unless the network has converged. */
  byRouter(lastActionMs: number | null): RouterResult[] {
    const { observer } = this;
    const { truth, adjacencies, tables } = observer;
    return observer.loads.map((load, router) => {
      const counted = (value: number | null): number | null => (observer.zeroMs === null ? null : value);
      const own = (value: number): number | null => (truth.isOurs(router) ? counted(value) : null);
      const settled = lastActionMs !== null && truth.network.routers[router].up;
      return {
        name: truth.nameOf(router),
        kind: truth.plan.routers[router].kind,
        convergenceSeconds: settled
          ? toSeconds(Math.max(observer.changedAtMs(router) - lastActionMs, 0))
          : null,
        adjacencyLosses: own(adjacencies.lossesOf[router]),
        retransmissions: own(load.count('retransmissions')),
        packetsSent: own(load.count('packetsSent')),
        packetsDropped: own(load.packetsDropped),
        lsasOriginated: own(load.count('lsasOriginated')),
        lsasReceived: own(load.count('lsasReceived')),
        peakQueueDepth: own(load.peakQueueDepth),
        spfRuns: own(load.count('spfRuns')),
        spfSeconds: own(toSeconds(load.spfMs)),
        longestSpfSeconds: own(toSeconds(load.longestSpfMs)),
        routeChanges: counted(load.routeChanges),
        cpuSeconds: counted(load.cpuSeconds && toSeconds(1000 * load.cpuSeconds)),
        lsas: load.status?.lsas ?? null,
        routes: tables.sizes[router],
        coreSeconds: counted(load.coreSeconds && toSeconds(1000 * load.coreSeconds)),
      };
    });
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

  private cpuTime(name: 'cpuSeconds' | 'coreSeconds'): number | null {
    if (this.observer.loads.some((load) => load[name] === null)) return null;
    return toSeconds(1000 * this.sum((load) => load[name] ?? 0));
  }

  private ours(value: number | null): number | null {
    return this.allOurs ? value : null;
  }

  private total(counter: CounterName): number | null {
    return this.ours(this.sum((load) => load.count(counter)));
  }

  private sum(of: (load: Load) => number): number {
    return this.observer.loads.reduce((sum, load) => sum + of(load), 0);
  }

  private most(of: (load: Load) => number): number {
    return this.observer.loads.reduce((most, load) => Math.max(most, of(load)), 0);
  }
}
