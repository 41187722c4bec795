import type { OspfSettings } from '../ospf/settings.js';
import { ACK, HELLO } from '../ospf/wire/packet.js';
import { defineMechanism, settingOf } from './define.js';

/** RFC 4222 Appendix C(1), and the congestion-control draft's §4.1.2. */
export const marking = defineMechanism({
  key: 'marking',
  help: 'A DSCP of their own for Hellos and acknowledgements (RFC 4222 Appendix C(1)).',
  settings: {
    dscp: { type: 'integer', min: 0, max: 63, default: 56, help: 'Other packets carry 48.' },
    serveFirst: {
      type: 'flag',
      default: true,
      help: 'A link that has a "rate" serves marked packets first.',
    },
  },
  counters: { marked: 'Packets sent with that DSCP.' },
  create: (router) => ({
    typeOfService(iface, type) {
      const settings = type === HELLO || type === ACK ? router.settingOn(iface) : null;
      if (!settings) return null;
      router.count('marked');
      return settings.dscp << 2;
    },
  }),
});

/** The IP header's second byte on the packets that an interface's link serves first; null if there are none. */
export function tosServedFirst(settings: Pick<OspfSettings, 'mechanisms'>): number | null {
  const given = settingOf(marking, settings);
  return given?.serveFirst ? given.dscp << 2 : null;
}
