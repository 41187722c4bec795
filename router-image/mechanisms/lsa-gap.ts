import { MOST } from './common/counts.js';
import { defineMechanism } from './define.js';

/** RFC 4222 §2(4), whose names for the settings are H, L, F, T, Gmin and Gmax. */
export const lsaGap = defineMechanism({
  key: 'lsaGap',
  help: 'Spaces out the LSAs to a neighbour that falls behind (RFC 4222 §2(4)).',
  settings: {
    high: {
      type: 'integer',
      min: 0,
      max: MOST,
      default: 20,
      help: 'With more LSAs unacknowledged, the gap grows.',
    },
    low: { type: 'integer', min: 1, max: MOST, default: 10, help: 'With fewer, it shrinks.' },
    factor: { type: 'number', min: 1, max: 100, default: 2, help: 'By how much.' },
    periodMs: { type: 'duration', min: '10ms', default: '1s', help: 'Between changes.' },
    minMs: { type: 'duration', min: '0.01ms', default: '20ms', help: 'The shortest gap.' },
    maxMs: { type: 'duration', min: '0.01ms', default: '1s', help: 'The longest gap.' },
    lsas: { type: 'integer', min: 1, max: MOST, default: 1, help: 'How many LSAs one gap lets out.' },
  },
  counters: { held: 'Times that an update waited.' },
  error: ({ minMs, maxMs, low, high }) =>
    (minMs > maxMs || low > high + 1) && '"min" must not be above "max", nor "low" above "high".',
  create: (router) => ({
    gate(iface, neighbor) {
      const settings = router.settingOn(iface);
      if (!settings || !neighbor) return null;
      const { high, low, factor, minMs, maxMs, periodMs } = settings;
      let gapMs = minMs;
      let lastMs = -Infinity;
      /** LSAs that the last gap may still let out. */
      let credit = 0;
      const gapIsOver = (): boolean => router.nowMs >= lastMs + gapMs;
      const room = (): number => (gapIsOver() ? settings.lsas : credit);
      const adjustment = router.timer(() => {
        const { inFlight } = neighbor;
        if (inFlight > high) gapMs = Math.min(gapMs * factor, maxMs);
        else if (inFlight < low) gapMs = Math.max(gapMs / factor, minMs);
        if (inFlight > 0 || gapMs > minMs) adjustment.after(periodMs);
        router.retryUpdates(iface, neighbor);
      });
      return {
        opensAtMs: () => (credit > 0 ? -Infinity : lastMs + gapMs),
        room,
        passed(lsas) {
          credit = room() - lsas;
          if (gapIsOver()) lastMs = router.nowMs;
          adjustment.within(periodMs);
        },
      };
    },
  }),
});
