import type { LsaView } from '../ospf/hooks.js';
import { Fifo } from '../ospf/work/fifo.js';
import { changesOf } from './common/changes.js';
import { defineMechanism } from './define.js';

/** At a high rate, the LSAs of this much time go together. */
const SHORTEST_GAP_MS = 100;

/** RFC 4222 Appendix C(3). The LSAs go in the order in which the neighbours handed them back. */
export const gradualFlush = defineMechanism({
  key: 'gradualFlush',
  help: 'Purges the LSAs of an old router ID at a set rate (RFC 4222 Appendix C(3)).',
  settings: { rate: { type: 'rate', default: '100/s', help: 'LSAs purged.' } },
  counters: { flushed: 'LSAs purged.' },
  create(router) {
    const queue = new Fifo<LsaView>();
    const hasChanged = changesOf(() => router.setting);
    const purge = router.timer(() => {
      if (queue.size === 0) return;
      const perSecond = router.setting?.rate ?? queue.size * 1000;
      const batch = Math.ceil((perSecond * SHORTEST_GAP_MS) / 1000);
      for (let left = batch; left > 0 && queue.size > 0;) {
        const lsa = queue.shift() as LsaView;
        if (lsa.flushed || lsa.isRemoved) continue;
        router.flush(lsa);
        router.count('flushed');
        left--;
      }
      purge.after((batch * 1000) / perSecond);
    });
    return {
      busy: () => queue.size > 0,
      defersFlush(lsa) {
        if (!router.setting) return false;
        queue.push(lsa);
        if (!purge.running) purge.after(0);
        return true;
      },
      configured() {
        // The next batch goes at once, and sets the new pace.
        if (hasChanged() && purge.running) purge.within(0);
      },
    };
  },
});
