import { linePacing } from './common/line-pacing.js';
import { defineMechanism } from './define.js';

/** The congestion-control draft's §3. */
export const controlRateLimit = defineMechanism({
  key: 'controlRateLimit',
  help: "A ceiling on OSPF's traffic on a link.",
  settings: {
    share: {
      type: 'percentage',
      default: '25%',
      help: 'Of the "rate" of the link. A link without one has no ceiling.',
    },
    rate: { type: 'speed', default: null, help: 'A ceiling that is used in place of the share.' },
  },
  counters: { held: 'Times that an update waited.' },
  create: (router) =>
    linePacing(router, (iface) => {
      const limit = router.settingOn(iface);
      return limit && (limit.rate ?? (iface.bitsPerSecond && limit.share * iface.bitsPerSecond));
    }),
});
