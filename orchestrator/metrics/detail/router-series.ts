import type { RouterRow } from '../../model/detail.js';
import { definitionOf } from '../../model/metrics.js';
import type { MetricName } from '../../model/metrics.js';
import { toSeconds } from '../../model/result.js';
import type { Report } from '../../model/router-kinds/definition.js';
import type { Observer } from '../observer.js';

/** Call it before the routers' recent queue depths start anew. */
export function routerRows({ truth, loads, adjacencies, tables }: Observer, seconds: number): RouterRow[] {
  return loads.map((load, router) => {
    const given = (report: Report | undefined, value: number | null | undefined): number | null =>
      !report || truth.reports(router, report) ? (value ?? null) : null;
    const metric = (name: MetricName, value: number | null): number | null =>
      given(definitionOf(name).needs, value);
    const { status, cpuSeconds } = load;
    const full = [...adjacencies.states[router].values()].filter((state) => state === 'Full');
    return {
      seconds,
      router: truth.nameOf(router),
      up: Number(truth.network.routers[router].up),
      neighborsFull: given('adjacencies', full.length),
      queuedPackets: given('queues', status?.queueDepth),
      queueDepth: given('queues', load.recentQueueDepth),
      unacknowledged: given('unacknowledged', status?.unacknowledged),
      lsas: given('lsas', status?.lsas),
      routes: tables.sizes[router],
      adjacencyLosses: metric('adjacencyLosses', adjacencies.lossesOf[router]),
      retransmissions: metric('retransmissions', load.count('retransmissions')),
      packetsSent: metric('packetsSent', load.count('packetsSent')),
      packetsDropped: metric('packetsDropped', load.packetsDropped),
      lsasOriginated: metric('lsasOriginated', load.count('lsasOriginated')),
      lsasReceived: metric('lsasReceived', load.count('lsasReceived')),
      spfRuns: metric('spfRuns', load.count('spfRuns')),
      routeChanges: load.routeChanges,
      cpuSeconds: metric('cpuSeconds', cpuSeconds === null ? null : toSeconds(1000 * cpuSeconds)),
    };
  });
}
