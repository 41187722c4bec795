import type { Core } from './core.js';
import { differs } from './settings.js';
import type { OspfSettings } from './settings.js';

/** Brings the router-wide timers that are running into line with settings that have changed from `before`. */
export function retime(core: Core, before: OspfSettings): void {
  const changed = (key: keyof OspfSettings): boolean => differs(before, core.settings, key);
  if (changed('spfThrottle')) core.routing.retime();
  if (changed('minLsIntervalMs') || changed('lsaThrottle') || changed('originationDelayMs'))
    core.originator.retime();
  if (changed('refreshIntervalMs') || changed('refresh')) core.refresher.retime(before.refreshIntervalMs);
  if (changed('externalLimit')) core.overflow.retime();
  if (changed('adjacencyShedding')) core.shedding.levelChanged();
  if (changed('gradualFlush')) core.formerIds.retime();
}
