import type { Gate, Traffic } from '../ospf/hooks.js';
import { MOST } from './common/counts.js';
import { defineMechanism } from './define.js';

/** RFC 2328 §13.6 sends only one packet of retransmissions at a time, and BIRD a few. */
export const retransmitLimit = defineMechanism({
  key: 'retransmitLimit',
  help: 'The most LSAs that are sent again to one neighbour in a retransmit interval; true is 40, a full packet.',
  value: { type: 'integer', min: 1, max: MOST, default: 40, help: 'In LSAs.' },
  counters: { held: 'Times that an update waited.' },
  create: (router) => ({
    gate(iface, neighbor): Gate | null {
      const most = router.settingOn(iface);
      if (most === null || !neighbor) return null;
      let [roundEndsMs, sent] = [-Infinity, 0];
      let sending: Traffic = 'flood';
      return {
        opensAtMs: (traffic) => (traffic === 'retransmission' && sent >= most ? roundEndsMs : -Infinity),
        room(traffic) {
          sending = traffic;
          if (traffic !== 'retransmission') return Infinity;
          if (router.nowMs >= roundEndsMs)
            [roundEndsMs, sent] = [router.nowMs + iface.settings.retransmitIntervalMs, 0];
          return most - sent;
        },
        passed(lsas) {
          if (sending === 'retransmission') sent += lsas;
        },
      };
    },
  }),
});
