import { settingOf } from '../../router-image/mechanisms/define.js';
import { lsaThrottle } from '../../router-image/mechanisms/lsa-throttle.js';
import type { OspfSettings } from '../../router-image/ospf/settings.js';

/** The longest that a router's throttles can delay an LSA and then an SPF run, or stay raised after them. */
export function holdDownMs(settings: OspfSettings): number {
  const { minLsIntervalMs, minLsArrivalMs, spfThrottle } = settings;
  const lsaMs = Math.max(settingOf(lsaThrottle, settings)?.maxMs ?? minLsIntervalMs, minLsArrivalMs);
  const spfMs = 'maxMs' in spfThrottle ? spfThrottle.maxMs : spfThrottle.longMs;
  return spfMs + Math.max(lsaMs, spfMs);
}
