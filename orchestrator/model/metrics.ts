/** Every metric of a result, in the order shown. A scenario's `expect` takes any of these names. */

import { availabilityOf } from './flows.js';
import { counter, highestOverRouters, sinceLastAction, sumOverRouters } from './metric-definition.js';
import type { MetricDefinition } from './metric-definition.js';

const dropped = sumOverRouters((router) => router.packetsDropped);

export const METRICS = {
  converged: {
    kind: 'boolean',
    description: 'Whether the network had converged when the run ended.',
    read: ({ outcome }) => outcome?.converged ?? false,
  },
  coldStartSeconds: {
    kind: 'seconds',
    description: 'From the release of the routers to the first convergence. Null after a skipped start.',
    nullMeansNever: 'started',
    read: ({ outcome }) => outcome?.coldStartMs ?? null,
  },
  convergenceSeconds: {
    kind: 'seconds',
    description: 'From the last action to the last routing or database change.',
    nullMeansNever: 'converged',
    read: (run) => sinceLastAction(run, [...run.routesChangedAtMs, ...run.lsdbChangedAtMs]),
    byRouter: (run, router) =>
      run.isUp(router)
        ? sinceLastAction(run, [run.routesChangedAtMs[router], run.lsdbChangedAtMs[router]])
        : null,
  },
  routeConvergenceSeconds: {
    kind: 'seconds',
    description: 'From the last action to the last routing change.',
    nullMeansNever: 'converged',
    read: (run) => sinceLastAction(run, [...run.routesChangedAtMs]),
  },
  adjacencyLosses: {
    kind: 'count',
    description: 'Full adjacencies lost that no event of the scenario explains.',
    needs: 'adjacencies',
    read: ({ adjacencies }) => adjacencies.losses,
    byRouter: ({ adjacencies }, router) => adjacencies.lossesOf[router],
    inTimeline: true,
  },
  retransmissions: {
    ...counter('retransmissions', 'LSAs sent again for want of an acknowledgement.'),
    inTimeline: true,
  },
  packetsSent: { ...counter('packetsSent', 'OSPF packets sent by all routers.'), inTimeline: true },
  packetsDropped: {
    kind: 'count',
    description: 'Packets turned away by a full input queue, socket buffer or link queue.',
    needs: 'counters',
    // Drops at a link's queue are known only at the end, so the timeline lacks them.
    read: (run) => (dropped.read(run) ?? 0) + (run.outcome?.linkQueueDrops ?? 0),
    byRouter: dropped.byRouter,
    inTimeline: true,
  },
  packetsRejected: {
    ...counter('packetsRejected', 'Packets refused as malformed or mismatched.'),
    needs: 'rejections',
    byRouter: undefined,
  },
  lsasOriginated: {
    ...counter('lsasOriginated', 'LSA instances originated, refreshes and flushes included.'),
    inTimeline: true,
  },
  lsasReceived: counter('lsasReceived', 'LSAs received in updates, duplicates included.'),
  peakDispersion: {
    kind: 'count',
    description: 'The most LSA instances at once that had not yet reached every router.',
    needs: 'lsas',
    read: ({ dispersion }) => dispersion.peak,
  },
  floodingDelayMedianSeconds: {
    kind: 'seconds',
    description: 'The median time from origination to installation by another router.',
    needs: 'lsas',
    needsFlooding: true,
    read: ({ floodingDelays }) => floodingDelays.quantileMs(0.5),
  },
  floodingDelayP99Seconds: {
    kind: 'seconds',
    description: 'The 99th percentile of that time.',
    needs: 'lsas',
    needsFlooding: true,
    read: ({ floodingDelays }) => floodingDelays.quantileMs(0.99),
  },
  floodingDelayMaxSeconds: {
    kind: 'seconds',
    description: 'The longest such time.',
    needs: 'lsas',
    needsFlooding: true,
    read: ({ floodingDelays }) => floodingDelays.longestMs,
  },
  routeChanges: {
    kind: 'count',
    description: 'Routes added, changed or removed, over all routers.',
    ...sumOverRouters((router) => router.routeChanges),
    inTimeline: true,
  },
  spfRuns: { ...counter('spfRuns', 'SPF runs, over all routers.'), inTimeline: true },
  spfSeconds: {
    kind: 'seconds',
    description: 'Time spent in SPF runs, over all routers.',
    needs: 'spf',
    ...sumOverRouters((router) => router.spfMs),
  },
  peakQueueDepth: {
    kind: 'count',
    description: "The most packets waiting at once in any router's input queues.",
    needs: 'queues',
    ...highestOverRouters((router) => router.peakQueueDepth),
  },
  peakPairsCutOff: {
    kind: 'count',
    description: 'The most ordered router pairs at once whose packets were lost though a path existed.',
    read: ({ cutOff }) => cutOff.peak,
  },
  cutOffPairSeconds: {
    kind: 'seconds',
    description: 'The time for which pairs were cut off, summed over pairs.',
    read: ({ cutOff }) => cutOff.areaMs,
  },
  longestCutOffSeconds: {
    kind: 'seconds',
    description: 'The longest stretch for which some pair was cut off.',
    read: ({ cutOff }) => cutOff.longestMs,
  },
  peakPairsLooping: {
    kind: 'count',
    description: 'The most ordered router pairs at once whose packets could go round a loop.',
    read: ({ looping }) => looping.peak,
  },
  loopingPairSeconds: {
    kind: 'seconds',
    description: 'The time for which pairs were looping, summed over pairs.',
    read: ({ looping }) => looping.areaMs,
  },
  longestLoopSeconds: {
    kind: 'seconds',
    description: 'The longest stretch for which some pair was looping.',
    read: ({ looping }) => looping.longestMs,
  },
  prefixOutageSeconds: {
    kind: 'seconds',
    description: 'The time for which a router could not reach a prefix, summed over routers and prefixes.',
    read: ({ delivery }) => delivery.outageMs(),
    byRouter: ({ delivery }, router) => delivery.outageMs(router),
    inTimeline: true,
  },
  peakRoutersIsolated: {
    kind: 'count',
    description: 'The most routers at once that were up, and parted from the largest piece of the network.',
    read: ({ delivery }) => delivery.peakIsolated(),
  },
  trafficLostBytes: {
    kind: 'bytes',
    description: "What the flows of the scenario's traffic lost.",
    needsTraffic: true,
    read: ({ delivery: { traffic } }) => traffic && Math.round(traffic.lostBytes),
    inTimeline: true,
  },
  longestTrafficLossSeconds: {
    kind: 'seconds',
    description:
      'The longest stretch for which some of the traffic from one sender to one destination had no path.',
    needsTraffic: true,
    read: ({ delivery: { traffic } }) =>
      traffic && traffic.flows().reduce((longest, flow) => Math.max(longest, flow.longestMs), 0),
  },
  trafficAvailability: {
    kind: 'share',
    description: 'The share of the traffic that arrived, from 0 to 1.',
    needsTraffic: true,
    read: ({ delivery: { traffic } }) => traffic && availabilityOf(traffic.flows()),
  },
  cpuSeconds: {
    kind: 'seconds',
    description: 'CPU time used by all routers; in sim, the time charged by the cost model.',
    ...sumOverRouters((router) => router.cpuSeconds, 1000),
    inTimeline: true,
  },
  coreSeconds: {
    kind: 'seconds',
    description: 'The same in seconds of a whole core, which a small share does not stretch in sim.',
    ...sumOverRouters((router) => router.coreSeconds, 1000),
    inTimeline: true,
  },
} as const satisfies Record<string, MetricDefinition>;

export type MetricName = keyof typeof METRICS;

export const METRIC_NAMES = Object.keys(METRICS) as MetricName[];

/** Null is "not known" or "never happened", and is not the same as zero. */
export type Metrics = { converged: boolean } & Record<Exclude<MetricName, 'converged'>, number | null>;

export const definitionOf = (name: MetricName): MetricDefinition => METRICS[name];

type Use = 'byRouter' | 'inTimeline';

export type MetricWith<Key extends Use> = {
  [Name in MetricName]: (typeof METRICS)[Name] extends Record<Key, NonNullable<unknown>> ? Name : never;
}[MetricName];

export function metricsWith<Key extends Use>(key: Key): MetricWith<Key>[] {
  return METRIC_NAMES.filter((name) => definitionOf(name)[key]) as MetricWith<Key>[];
}
