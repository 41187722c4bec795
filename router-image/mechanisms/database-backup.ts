import { defineMechanism } from './define.js';

/** The draft's §4.2.4. The exchange after the restart then fetches only what has changed. */
export const databaseBackup = defineMechanism({
  key: 'databaseBackup',
  help: "Others' LSAs and the interfaces' roles survive a restart.",
  counters: { restored: 'LSAs taken from the backup.' },
  create: (router) => ({
    backup: () => router.setting && (({ store }) => !store.link),
    lsaRestored({ advertisingRouter }) {
      if (advertisingRouter !== router.routerId) router.count('restored');
    },
  }),
});
