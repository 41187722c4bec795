import { MOST } from './common/counts.js';
import { defineMechanism } from './define.js';

/** FRR reads up to 20 packets in a turn of its event loop, and only then builds its updates. */
export const floodBatch = defineMechanism({
  key: 'floodBatch',
  help: 'How many waiting packets are handled before new LSAs are passed on; true is 20.',
  value: { type: 'integer', min: 1, max: MOST, default: 20, help: 'In packets.' },
  counters: { held: 'Times that an update waited.' },
  create(router) {
    let [handled, isHolding, releasedAtMs] = [0, false, -Infinity];
    const release = router.timer(() => {
      [handled, isHolding, releasedAtMs] = [0, false, router.nowMs];
      for (const iface of router.interfaces) router.retryUpdates(iface);
    });
    return {
      gate(iface) {
        if (router.settingOn(iface) === null) return null;
        return {
          opensAtMs(traffic, readyMs) {
            if (traffic !== 'flood' || router.queueDepth === 0 || readyMs <= releasedAtMs) return -Infinity;
            isHolding = true;
            return Infinity;
          },
        };
      },
      // It is asked of each packet but a Hello, so it serves to count them.
      showsLiveness() {
        handled = isHolding ? handled + 1 : 1;
        return false;
      },
      jobDone() {
        if (isHolding && (router.queueDepth === 0 || handled >= (router.setting ?? 0))) release.within(0);
      },
    };
  },
});
