/** What follows from, or is wrong with, several keys taken together. */

import type { OspfSettings } from '../../../router-image/ospf/settings.js';
import { formatDuration } from '../fields/quantities.js';
import type { Written } from '../written.js';
import { OSPF_KEYS } from './keys.js';

/** Defaults that depend on other keys. It is given the profile's keys with the user's on top, and they win. */
export function impliedBy(written: Written): Written {
  return { deadInterval: formatDuration(4 * OSPF_KEYS.helloIntervalMs.read(written.helloInterval)) };
}

export interface Combination {
  /** The key that the message points at, as a scenario spells it. */
  key: string;
  severity: 'error' | 'warning';
  /** `byHand` is what the user wrote, without the profile. False where all is well. */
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
    key: 'trafficEngineering',
    severity: 'error',
    message: ({ trafficEngineering, opaque }) =>
      trafficEngineering !== null && !opaque && 'TE LSAs are opaque LSAs, so "opaque" must be true.',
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
