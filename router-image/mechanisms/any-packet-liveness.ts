import { defineMechanism, settingOf } from './define.js';
import { packetPriority } from './packet-priority.js';

/** RFC 4222 §2(2). A unicast packet, or any on a point-to-point link, does for a Hello. */
export const anyPacketLiveness = defineMechanism({
  key: 'anyPacketLiveness',
  help: 'Any unicast packet shows that a neighbour is alive (RFC 4222 §2(2)).',
  counters: { resets: 'Packets that restarted an inactivity timer.' },
  warning: (_, settings, isByHand) =>
    settingOf(packetPriority, settings) !== null &&
    ['anyPacketLiveness', 'packetPriority'].some(isByHand) &&
    'RFC 4222 advises against this together with "packetPriority": stale packets in the low queue can hide a dead neighbour.',
  create: (router) => ({
    showsLiveness({ iface }, isMulticast) {
      if (!router.settingOn(iface) || (iface.isShared && isMulticast)) return false;
      router.count('resets');
      return true;
    },
  }),
});
