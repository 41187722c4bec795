/** Which metrics a network can give. FRR and BIRD are seen only from outside: their kernel tables and CPU time. */

import type { Plan } from './plan.js';
import { quoted } from '../schema/wording.js';
import type { MetricName } from './metric-names.js';

type Network = Pick<Plan, 'routers' | 'links'>;
/** Why the metric is null in every run of that network, or null if it can be known. */
type Obstacle = (network: Network) => string | null;

const anyPeer: Obstacle = ({ routers }) => {
  const peer = routers.find(({ kind }) => kind !== 'stormlab');
  return peer
    ? `every router must report its share, and ${quoted(peer.name)} is of kind "${peer.kind}", which does not`
    : null;
};

const peersOnOneLink: Obstacle = ({ routers, links }) => {
  for (const { name, ends } of links) {
    const peers = ends.map(({ router }) => routers[router]).filter(({ kind }) => kind !== 'stormlab');
    if (peers.length < 2) continue;
    const [a, b] = peers.map((peer) => `${quoted(peer.name)} (${peer.kind})`);
    return `${a} and ${b} meet on ${quoted(name)}, and only a router of kind "stormlab" reports its adjacencies`;
  }
  return null;
};

const nothingTimed: Obstacle = (network) =>
  anyPeer(network) ??
  (network.links.some(({ ends }) => ends.length > 1) ? null : 'no router has a neighbour to flood to');

export const FLOODING_DELAYS: readonly MetricName[] = [
  'floodingDelayMedianSeconds',
  'floodingDelayP99Seconds',
  'floodingDelayMaxSeconds',
];

/** A metric that is not listed is known for every network. */
const OBSTACLES: Partial<Record<MetricName, Obstacle>> = {
  adjacencyLosses: peersOnOneLink,
  retransmissions: anyPeer,
  packetsSent: anyPeer,
  packetsDropped: anyPeer,
  packetsRejected: anyPeer,
  lsasOriginated: anyPeer,
  lsasReceived: anyPeer,
  peakDispersion: anyPeer,
  spfRuns: anyPeer,
  spfSeconds: anyPeer,
  peakQueueDepth: anyPeer,
  ...Object.fromEntries(FLOODING_DELAYS.map((metric) => [metric, nothingTimed])),
};

/** Why the metric is null in every run of that network, or null if it can be known. */
export function whyUnmeasurable(metric: MetricName, network: Network): string | null {
  return OBSTACLES[metric]?.(network) ?? null;
}
