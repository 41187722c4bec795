import { isExchanging } from '../ospf/adjacency/states.js';
import type { NeighborView } from '../ospf/hooks.js';
import { byAdjacencyPriority } from './common/adjacency-priority.js';
import { defineMechanism } from './define.js';

/** An exchange that has not moved for this many retransmit intervals is stuck, as by an MTU mismatch. */
const STUCK_INTERVALS = 12;

/**
 * RFC 4222 §2(5), and the congestion-control draft's §4.1.1. The slave takes its slot first, so a router only ever
 * holds a slot while waiting for one with a higher ID, and no ring of waits can form.
 */
export const adjacencyLimit = defineMechanism({
  key: 'adjacencyLimit',
  help: 'The most database exchanges at once; true is 4 (RFC 4222 §2(5)).',
  value: { type: 'integer', min: 1, max: 10_000, default: 4, help: 'Neighbours in Exchange or Loading.' },
  counters: { parked: 'Neighbours that had to wait in ExStart.' },
  create(router) {
    const neighbors = router.interfaces.flatMap((iface) => iface.neighbors);
    const exchanging = new Set(neighbors.filter(({ state }) => isExchanging(state)));
    /** In order of arrival. */
    const queue = new Set<NeighborView>();
    const waiting = (): NeighborView[] => [...queue].filter(({ isParked }) => isParked);
    const hasSlot = (): boolean => exchanging.size < (router.setting ?? Infinity);
    const filling = router.timer(() => {
      for (const holder of exchanging) {
        const stuckMs = STUCK_INTERVALS * holder.iface.settings.retransmitIntervalMs;
        if (router.nowMs - holder.progressAtMs > stuckMs) router.restartExchange(holder, 'AdjacencyLimit');
      }
      for (const neighbor of waiting().sort((a, b) => byAdjacencyPriority(a.iface, b.iface))) {
        if (hasSlot()) router.resumeExchange(neighbor);
      }
    });
    return {
      allowsExchange(neighbor) {
        if (hasSlot()) return true;
        if (!neighbor.isParked) {
          router.count('parked');
          queue.delete(neighbor);
        }
        queue.add(neighbor);
        filling.within(0);
        return false;
      },
      neighborChanged(neighbor) {
        queue.delete(neighbor);
        if (isExchanging(neighbor.state)) exchanging.add(neighbor);
        else if (exchanging.delete(neighbor) && waiting().length > 0) filling.within(0);
      },
    };
  },
});
