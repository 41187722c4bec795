import { HIGH, NONE } from './common/levels.js';
import { signalledBy } from './congestion-signal.js';
import { defineMechanism } from './define.js';

const DEAD_INTERVALS = 4;
/** Times are sums of fractions, so two that should be equal can differ by this. */
const ROUNDING_MS = 1e-6;

/** The draft's §4.2.2.3. A neighbour that has signalled congestion is given as long, even with this off (§4.2.3). */
export const adjacencyBreakInterval = defineMechanism({
  key: 'adjacencyBreakInterval',
  help: 'Under high congestion, how long a neighbour may be silent; true is four dead intervals.',
  value: { type: 'duration', min: '20ms', max: '1d', default: null, help: 'The silence.' },
  needs: ['congestionDetection'],
  alsoWith: ['congestionSignal'],
  counters: { waited: 'Dead intervals that ran out without ending the adjacency.' },
  create: (router) => ({
    silenceAllowedMs(neighbor, silentMs, allowedMs) {
      const setting = router.settingOn(neighbor.iface);
      if (signalledBy(neighbor) === NONE && (setting === null || router.congestion !== HIGH))
        return allowedMs;
      const { deadIntervalMs } = neighbor.iface.settings;
      const breakMs = Math.max(
        allowedMs,
        typeof setting === 'number' ? setting : DEAD_INTERVALS * deadIntervalMs,
      );
      if (breakMs - silentMs > ROUNDING_MS && silentMs > deadIntervalMs - ROUNDING_MS) router.count('waited');
      return breakMs;
    },
  }),
});
