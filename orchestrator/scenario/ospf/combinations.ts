/** What follows from, or is wrong with, several keys taken together. */

import type { OspfSettings } from '../../../router-image/ospf/settings.js';
import { MAX_AGE_DIFF } from '../../../router-image/ospf/wire/lsa.js';
import { formatDuration } from '../fields/quantities.js';
import type { Written } from '../written.js';
import { OSPF_KEYS } from './keys.js';

const NEED_DETECTION = [
  'congestionSignal',
  'congestionBackoff',
  'adjacencyBreakInterval',
  'adjacencyShedding',
];

/** Defaults that depend on other keys. It is given the profile's keys with the user's on top, and they win. */
export function impliedBy(written: Written): Written {
  return {
    deadInterval: formatDuration(4 * OSPF_KEYS.helloIntervalMs.read(written.helloInterval)),
    congestionDetection: NEED_DETECTION.some((key) => Boolean(written[key])),
  };
}

export interface Combination {
  /** The key that the message points at, as a scenario spells it. */
  key: string;
  severity: 'error' | 'warning';
  /** `byHand` is what the user wrote, less the keys that the profile sets too. False where all is well. */
  message(settings: OspfSettings, byHand: Written): string | false;
}

export const COMBINATIONS: Combination[] = [
  {
    key: 'deadInterval',
    severity: 'error',
    message: ({ helloIntervalMs, deadIntervalMs }) =>
      deadIntervalMs <= helloIntervalMs &&
      `the dead interval, ${formatDuration(deadIntervalMs)}, must be longer than the Hello interval, ` +
        `${formatDuration(helloIntervalMs)}. Four times as long is usual.`,
  },
  {
    key: 'transmitDelay',
    severity: 'warning',
    message: ({ transmitDelayMs }) =>
      transmitDelayMs > 1000 * MAX_AGE_DIFF &&
      `above MaxAgeDiff, ${MAX_AGE_DIFF} s, this cannot work. One hop ages an LSA so much that it passes for ` +
        'another instance (RFC 2328 §13.1), so no acknowledgement matches and it is sent for ever.',
  },
  {
    key: 'transmitDelay',
    severity: 'warning',
    message: ({ transmitDelayMs }) =>
      2 * transmitDelayMs > 1000 * MAX_AGE_DIFF &&
      transmitDelayMs <= 1000 * MAX_AGE_DIFF &&
      `two hops age an LSA by more than MaxAgeDiff, ${MAX_AGE_DIFF} s. Copies that come by different paths ` +
        'then pass for different instances (RFC 2328 §13.1), and flooding may never end.',
  },
  {
    key: 'trafficEngineering',
    severity: 'error',
    message: ({ trafficEngineering, opaque }) =>
      trafficEngineering !== null && !opaque && 'TE LSAs are opaque LSAs, so "opaque" must be true.',
  },
  {
    key: 'anyPacketLiveness',
    severity: 'warning',
    message: ({ anyPacketLiveness, packetPriority }, byHand) =>
      anyPacketLiveness &&
      packetPriority !== 'none' &&
      ('anyPacketLiveness' in byHand || 'packetPriority' in byHand) &&
      'RFC 4222 advises against this together with "packetPriority": stale packets in the low queue can hide a dead neighbour.',
  },
  {
    key: 'lsaGap',
    severity: 'error',
    message: ({ lsaGap }) =>
      lsaGap !== null &&
      (lsaGap.minMs > lsaGap.maxMs || lsaGap.low > lsaGap.high + 1) &&
      '"min" must not be above "max", nor "low" above "high".',
  },
  {
    key: 'floodWindow',
    severity: 'error',
    message: ({ floodWindow }) =>
      floodWindow !== null && (floodWindow.min ?? 0) > floodWindow.max && '"min" must not be above "max".',
  },
  {
    key: 'flapDamping',
    severity: 'error',
    message: ({ flapDamping }) =>
      flapDamping !== null &&
      flapDamping.reuse >= flapDamping.suppress &&
      '"reuse" must be below "suppress".',
  },
  {
    key: 'gracefulRestart',
    severity: 'warning',
    message: ({ gracefulRestart, opaque }) =>
      gracefulRestart !== null &&
      !opaque &&
      'grace-LSAs are opaque LSAs, so this does nothing unless "opaque" is true.',
  },
  {
    key: 'congestionSignal',
    severity: 'error',
    message: ({ congestionSignal, opaque }) =>
      congestionSignal?.encoding === 'choke' &&
      !opaque &&
      'a choke LSA is an opaque LSA, so "opaque" must be true.',
  },
  {
    key: 'refresh',
    severity: 'error',
    message: ({ refresh, refreshIntervalMs }) =>
      refresh.strategy === 'group' &&
      refreshIntervalMs + 1.1 * refresh.groupMs >= 3_540_000 &&
      'an LSA could reach MaxAge before its group comes. Shorten "group" or "refreshInterval".',
  },
  {
    key: 'retransmitBackoff',
    severity: 'warning',
    message: ({ retransmitBackoff, retransmitIntervalMs }) =>
      retransmitBackoff !== null &&
      retransmitBackoff.maxMs <= retransmitIntervalMs &&
      `the back-off cannot grow, as its "max" is not above the retransmit interval of ${formatDuration(retransmitIntervalMs)}.`,
  },
];
