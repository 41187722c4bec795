import { FadingMap } from '../ospf/origination/fading-map.js';
import { Throttler } from '../ospf/work/throttle.js';
import { changesOf } from './common/changes.js';
import { defineMechanism } from './define.js';

/** An exponential hold-down for each of the router's own LSAs. */
export const lsaThrottle = defineMechanism({
  key: 'lsaThrottle',
  help: 'Spaces out the instances of each LSA, in place of "minLsInterval".',
  settings: {
    startMs: { type: 'duration', default: '0s', help: 'The wait after a quiet spell.' },
    incrementMs: {
      type: 'duration',
      default: '1100ms',
      help: 'The first hold time, which doubles each time that it delays something.',
    },
    maxMs: {
      type: 'duration',
      default: '5s',
      help: 'The longest hold time. Twice this without an event starts it over.',
    },
  },
  counters: { delayed: 'Instances that were put off.' },
  create(router) {
    let throttlers = new FadingMap<Throttler>();
    // A change to either of the last two has the waiting LSAs paced again, and they must not be charged twice.
    const hasChanged = changesOf(() => [
      router.setting,
      router.settings.minLsIntervalMs,
      router.settings.originationDelayMs,
    ]);
    return {
      originationDueMs(scope, type, id) {
        const { setting, nowMs } = router;
        if (!setting) return null;
        const throttler = throttlers.get(scope, type, id) ?? new Throttler();
        throttlers.set(scope, type, id, throttler, nowMs, 2 * setting.maxMs);
        throttler.ranAtMs = throttler.dueMs(setting, nowMs, Infinity);
        if (throttler.ranAtMs > nowMs) router.count('delayed');
        return throttler.ranAtMs;
      },
      configured() {
        if (!hasChanged()) return;
        throttlers = new FadingMap();
        router.repaceOriginations();
      },
      rested() {
        throttlers = new FadingMap();
      },
    };
  },
});
