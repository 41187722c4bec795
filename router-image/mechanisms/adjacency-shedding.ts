import type { InterfaceView } from '../ospf/hooks.js';
import { changesOf } from './common/changes.js';
import { HIGH, NONE } from './common/levels.js';
import { defineMechanism } from './define.js';

/**
 * The draft's Appendix A. When high congestion lasts, adjacencies of low priority fall back to 2-Way, which leaves
 * their links as stubs and their Hellos as they are. They return one by one once it is over.
 */
export const adjacencyShedding = defineMechanism({
  key: 'adjacencyShedding',
  help: 'Under extreme congestion, drops the adjacencies of low priority for a while.',
  settings: {
    afterMs: { type: 'duration', default: '10s', help: 'How long high congestion must have lasted.' },
    restoreGapMs: {
      type: 'duration',
      default: '5s',
      help: 'Between one adjacency and the next, once congestion is over.',
    },
  },
  needs: ['congestionDetection'],
  counters: { shed: 'Adjacencies dropped.', restored: 'Interfaces let up again.' },
  create(router) {
    const shed = new Set<InterfaceView>();
    const hasChanged = changesOf(() => router.setting);
    const shedding = router.timer(() => {
      for (const iface of router.interfaces) {
        if (iface.settings.adjacencyPriority !== 'low' || !router.settingOn(iface)) continue;
        shed.add(iface);
        for (const neighbor of iface.neighbors.filter((each) => each.atLeast('ExStart'))) {
          router.count('shed');
          // The opening packet of a new exchange is what makes the neighbour stop flooding to us.
          router.restartExchange(neighbor, 'Shed');
          router.reviewAdjacency(neighbor, 'Shed');
        }
      }
    });
    const restoring = router.timer(() => {
      const [iface] = shed;
      shed.delete(iface);
      router.count('restored');
      for (const neighbor of iface.neighbors) router.reviewAdjacency(neighbor);
      plan();
    });
    const plan = (): void => {
      const { congestion, setting } = router;
      shedding.after(congestion === HIGH && setting ? setting.afterMs : Infinity);
      const mayRestore = shed.size > 0 && (congestion === NONE || !setting);
      restoring.after(mayRestore ? (setting?.restoreGapMs ?? 0) : Infinity);
    };
    return {
      allowsAdjacency: ({ iface }) => !shed.has(iface),
      congestionChanged: plan,
      configured() {
        if (hasChanged()) plan();
      },
    };
  },
});
