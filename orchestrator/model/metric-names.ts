/** Every metric of a result, in the order shown. A scenario's `expect` takes any of these names. */

export type MetricKind = 'boolean' | 'seconds' | 'count';

export interface MetricDefinition {
  kind: MetricKind;
  description: string;
}

const seconds = (description: string): MetricDefinition => ({ kind: 'seconds', description });
const count = (description: string): MetricDefinition => ({ kind: 'count', description });

export const METRICS = {
  converged: { kind: 'boolean', description: 'Whether the network had converged when the run ended.' },
  coldStartSeconds: seconds('From the release of the routers to the first convergence.'),
  convergenceSeconds: seconds('From the last action to the last routing or database change.'),
  routeConvergenceSeconds: seconds('From the last action to the last routing change.'),
  adjacencyLosses: count('Full adjacencies lost that no event of the scenario accounts for.'),
  retransmissions: count('LSAs sent again for want of an acknowledgement.'),
  packetsSent: count('OSPF packets sent by all routers.'),
  packetsDropped: count('Packets turned away by a full input queue, socket buffer or link queue.'),
  packetsRejected: count('Packets refused as malformed or mismatched.'),
  lsasOriginated: count('LSA instances originated, refreshes and flushes included.'),
  lsasReceived: count('LSAs received in updates, duplicates included.'),
  peakDispersion: count('The most LSA instances at once that had not yet reached every router.'),
  floodingDelayMedianSeconds: seconds('The median time from origination to installation by another router.'),
  floodingDelayP99Seconds: seconds('The 99th percentile of that time.'),
  floodingDelayMaxSeconds: seconds('The longest such time.'),
  routeChanges: count('Routes added, changed or removed, over all routers.'),
  spfRuns: count('SPF runs, over all routers.'),
  spfSeconds: seconds('Time spent in SPF runs, over all routers.'),
  peakQueueDepth: count("The most packets waiting at once in any router's input queues."),
  peakPairsCutOff: count(
    'The most ordered router pairs at once whose packets were lost though a path existed.',
  ),
  cutOffPairSeconds: seconds('The time for which pairs were cut off, summed over pairs.'),
  longestCutOffSeconds: seconds('The longest stretch for which some pair was cut off.'),
  peakPairsLooping: count('The most ordered router pairs at once whose packets could go round a loop.'),
  loopingPairSeconds: seconds('The time for which pairs were looping, summed over pairs.'),
  longestLoopSeconds: seconds('The longest stretch for which some pair was looping.'),
  cpuSeconds: seconds('CPU time used by all routers; in sim, the time charged by the cost model.'),
  coreSeconds: seconds('The same in seconds of a whole core, which a small share does not stretch in sim.'),
} as const satisfies Record<string, MetricDefinition>;

export type MetricName = keyof typeof METRICS;

export const METRIC_NAMES = Object.keys(METRICS) as MetricName[];

/** Null is "not known" or "never happened", and is not the same as zero. */
export type Metrics = { converged: boolean } & Record<Exclude<MetricName, 'converged'>, number | null>;
