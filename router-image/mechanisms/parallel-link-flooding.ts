import type { NeighborView } from '../ospf/hooks.js';
import { defineMechanism } from './define.js';

/** The draft's §3. Of the Full point-to-point links to one router in one area, the first takes the floods. */
export const parallelLinkFlooding = defineMechanism({
  key: 'parallelLinkFlooding',
  help: 'Floods once to each neighbour, not once on each link.',
  counters: { spared: 'Copies that were not sent.' },
  create(router) {
    const spare = new WeakSet<NeighborView>();
    const takesPart = ({ iface }: NeighborView): boolean =>
      !iface.isShared && !iface.isVirtual && router.settingOn(iface) !== null;
    const review = (changed: NeighborView): void => {
      const links = router.interfaces
        .flatMap(({ area, isShared, neighbors }) =>
          isShared || area !== changed.iface.area ? [] : neighbors,
        )
        .filter(({ id, state }) => id === changed.id && state === 'Full');
      const first = links.find(takesPart);
      spare.delete(changed);
      for (const link of links) {
        if (link !== first && takesPart(link)) spare.add(link);
        else spare.delete(link);
      }
      if (changed.state === 'Full' || !first) return;
      // What it leaves unacknowledged passes to the link that takes over.
      for (const lsa of router.unacknowledged(changed)) router.floodTo(first, lsa);
    };
    return {
      configured() {
        for (const { neighbors } of router.interfaces) neighbors.forEach(review);
      },
      neighborChanging(neighbor, from) {
        if (from === 'Full' || neighbor.state === 'Full') review(neighbor);
      },
      floodsTo(neighbor, lsa, from) {
        if (!takesPart(neighbor) || lsa.store.link || neighbor.state !== 'Full') return true;
        if (from?.id !== neighbor.id && !spare.has(neighbor)) return true;
        router.count('spared');
        return false;
      },
    };
  },
});
