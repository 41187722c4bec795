import type { NeighborView } from '../ospf/hooks.js';
import { HIGH, NONE, perLevel, valueAt } from './common/levels.js';
import { signalledBy } from './congestion-signal.js';
import { defineMechanism } from './define.js';

const DRAFT_FACTORS = { low: 2, high: 4 };

/** The draft's §4.2.2.2 and §4.2.2.4. A neighbour's signal slows retransmissions even with this off (§4.2.3). */
export const congestionBackoff = defineMechanism({
  key: 'congestionBackoff',
  help: 'Retransmits and runs SPF less often under congestion.',
  settings: {
    retransmitFactor: perLevel(
      { type: 'number', min: 1, max: 100 },
      DRAFT_FACTORS.low,
      DRAFT_FACTORS.high,
      'Multiplies the retransmit interval.',
    ),
    spfIntervalMs: {
      type: 'duration',
      default: '10s',
      help: 'The least time between SPF runs under high congestion.',
    },
  },
  needs: ['congestionDetection'],
  alsoWith: ['congestionSignal'],
  counters: {
    delayed: 'Retransmissions that came after a longer wait.',
    'spf-delayed': 'SPF runs that were put off.',
  },
  create(router) {
    const factorFor = (neighbor: NeighborView): number => {
      const settings = router.settingOn(neighbor.iface);
      const level = Math.max(signalledBy(neighbor), settings ? router.congestion : NONE);
      return valueAt(level, settings?.retransmitFactor ?? DRAFT_FACTORS, 1);
    };
    return {
      retransmitWaitMs: (neighbor, _, waitMs) => waitMs * factorFor(neighbor),
      retransmitted(neighbor) {
        if (factorFor(neighbor) > 1) router.count('delayed');
      },
      spfDueMs(dueMs, lastRunMs) {
        const spacedMs = lastRunMs + (router.congestion === HIGH ? (router.setting?.spfIntervalMs ?? 0) : 0);
        if (spacedMs > dueMs) router.count('spf-delayed');
        return Math.max(dueMs, spacedMs);
      },
      allowsIncrementalSpf: () => !router.setting || router.congestion !== HIGH,
    };
  },
});
