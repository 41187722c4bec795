import type { Core } from '../core.js';
import { FadingMap } from '../database/fading-map.js';
import type { Origination } from '../database/originator.js';
import { Throttler } from './throttle.js';

/** `lsaThrottle`: an exponential hold-down for each of the router's own LSAs, in place of MinLSInterval. */
export class LsaThrottle {
  private readonly throttlers = new FadingMap<Throttler>();

  /** When a new instance may be made; null if the switch is off. */
  dueMs(core: Core, { store, type, id }: Origination): number | null {
    const settings = core.settings.lsaThrottle;
    if (!settings) return null;
    const throttler = this.throttlers.get(store, type, id) ?? new Throttler();
    this.throttlers.set(store, type, id, throttler, core.nowMs, 2 * settings.maxMs);
    throttler.ranAtMs = throttler.dueMs(settings, core.nowMs, Infinity);
    if (throttler.ranAtMs > core.nowMs) core.count('lsaThrottle:delayed');
    return throttler.ranAtMs;
  }
}
