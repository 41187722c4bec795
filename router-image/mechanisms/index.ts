import { adjacencyBreakInterval } from './adjacency-break-interval.js';
import { adjacencyLimit } from './adjacency-limit.js';
import { adjacencyShedding } from './adjacency-shedding.js';
import { anyPacketLiveness } from './any-packet-liveness.js';
import { congestionBackoff } from './congestion-backoff.js';
import { congestionDetection } from './congestion-detection.js';
import { congestionSignal } from './congestion-signal.js';
import { controlRateLimit } from './control-rate-limit.js';
import { databaseBackup } from './database-backup.js';
import { databaseLimit } from './database-limit.js';
import type { Definition } from './define.js';
import { externalLimit } from './external-limit.js';
import { flapDamping } from './flap-damping.js';
import { floodBatch } from './flood-batch.js';
import { floodOrder } from './flood-order.js';
import { floodPacing } from './flood-pacing.js';
import { floodReduction } from './flood-reduction.js';
import { floodWindow } from './flood-window.js';
import { gradualFlush } from './gradual-flush.js';
import { lsaGap } from './lsa-gap.js';
import { lsaThrottle } from './lsa-throttle.js';
import { marking } from './marking.js';
import { packetPriority } from './packet-priority.js';
import { parallelLinkFlooding } from './parallel-link-flooding.js';
import { retransmitBackoff } from './retransmit-backoff.js';
import { retransmitLimit } from './retransmit-limit.js';
import { retransmitPacing } from './retransmit-pacing.js';

/**
 * Every mechanism. "The draft" in their files is draft-ash-manral-ospf-congestion-control-00.
 *
 * Hooks are called in this order: gates that wait longest last, and the congestion level after all that it wakes.
 */
export const MECHANISMS: readonly Definition[] = [
  controlRateLimit,
  packetPriority,
  anyPacketLiveness,
  retransmitBackoff,
  floodBatch,
  floodPacing,
  retransmitPacing,
  retransmitLimit,
  floodWindow,
  lsaGap,
  adjacencyLimit,
  marking,
  gradualFlush,
  congestionSignal,
  floodOrder,
  congestionBackoff,
  adjacencyBreakInterval,
  databaseBackup,
  parallelLinkFlooding,
  adjacencyShedding,
  flapDamping,
  lsaThrottle,
  floodReduction,
  externalLimit,
  databaseLimit,
  congestionDetection,
];
