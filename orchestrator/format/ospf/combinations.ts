/** What follows from, or is wrong with, several keys taken together. */

import { settingOf, type Definition } from '../../../router-image/mechanisms/define.js';
import type { OspfSettings } from '../../../router-image/ospf/settings.js';
import { MAX_AGE_DIFF } from '../../../router-image/ospf/wire/lsa.js';
import { formatDuration } from '../../schema/fields/quantities.js';
import type { RawObject } from '../../schema/raw.js';

export interface Combination {
  /** The key that the message points at, as a scenario writes it. */
  key: string;
  severity: 'error' | 'warning';
  /** The message, or false if all is well. `byHand` is what the user wrote, less the keys that the profile sets too. */
  message(settings: OspfSettings, byHand: RawObject): string | false;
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
    key: 'gracefulRestart',
    severity: 'warning',
    message: ({ gracefulRestart, opaque }) =>
      gracefulRestart !== null &&
      !opaque &&
      'grace-LSAs are opaque LSAs, so this does nothing unless "opaque" is true.',
  },
  {
    key: 'refresh',
    severity: 'error',
    message: ({ refresh, refreshIntervalMs }) =>
      refresh.strategy === 'group' &&
      refreshIntervalMs + 1.1 * refresh.groupMs >= 3_540_000 &&
      'an LSA could reach MaxAge before its group comes. Shorten "group" or "refreshInterval".',
  },
];

/** A mechanism's own `error` and `warning`. */
export function combinationsOf(mechanism: Definition): Combination[] {
  return (['error', 'warning'] as const).map((severity) => ({
    key: mechanism.key,
    severity,
    message(settings, byHand) {
      const value = settingOf(mechanism, settings);
      return (value !== null && mechanism[severity]?.(value, settings, (key) => key in byHand)) || false;
    },
  }));
}
