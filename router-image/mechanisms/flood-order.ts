import { LAST_FLOOD_CLASS } from '../ospf/hooks.js';
import { ASBR_SUMMARY_LSA, LINK_OPAQUE_LSA, NETWORK_LSA } from '../ospf/wire/lsa.js';
import { defineMechanism, settingOf } from './define.js';
import { packetPriority } from './packet-priority.js';

/** The draft's §4.2.2.2. Three-class priority asks only that changes within an area go first. */
export const floodOrder = defineMechanism({
  key: 'floodOrder',
  help: 'Floods intra-area changes first, then inter-area, external and unchanged LSAs.',
  alsoWith: ['packetPriority'],
  counters: { overtook: 'LSAs that passed others that were waiting.' },
  create: (router) => ({
    floodClass(iface, lsa) {
      const isOn = router.settingOn(iface) !== null;
      if (!isOn && settingOf(packetPriority, iface.settings) !== 'three-class') return 0;
      if (lsa.isUnchanged) return isOn ? LAST_FLOOD_CLASS : 1;
      // Link-local LSAs carry the choke and grace signals, which are of no use late.
      if (lsa.type <= NETWORK_LSA || lsa.type === LINK_OPAQUE_LSA) return 0;
      return !isOn || lsa.type <= ASBR_SUMMARY_LSA ? 1 : 2;
    },
  }),
});
