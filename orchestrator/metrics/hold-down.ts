import type { OspfSettings } from '../../router-image/ospf/settings.js';

/** The longest that a router's throttles can delay its LSA and then its SPF run, or outlast the last of them. */
export function holdDownMs({
  minLsIntervalMs,
  minLsArrivalMs,
  lsaThrottle,
  spfThrottle,
}: OspfSettings): number {
  const lsaMs = Math.max(lsaThrottle?.maxMs ?? minLsIntervalMs, minLsArrivalMs);
  const spfMs = 'maxMs' in spfThrottle ? spfThrottle.maxMs : spfThrottle.longMs;
  return spfMs + Math.max(lsaMs, spfMs);
}
