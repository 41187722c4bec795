/** `databaseBackup`: the draft's §4.2.4. */

import type { Core } from '../core.js';
import { MARK } from '../database/store.js';
import type { Lsa } from '../database/store.js';
import { copyBytes, put16, u16, u32 } from '../wire/bytes.js';
import { DO_NOT_AGE, MAX_AGE } from '../wire/lsa.js';

/** One flooding scope's LSAs, end to end, with the ages that they had. */
export interface SavedScope {
  area: number | null;
  interface: number | null;
  lsas: Uint8Array;
}

export function saveLsas(core: Core, nowMs: number, wanted: (lsa: Lsa) => boolean): SavedScope[] {
  return [...core.database.stores].map((store) => {
    const kept = [...store.lsas.values()].filter((lsa) => !lsa.flushed && wanted(lsa));
    const lsas = new Uint8Array(kept.reduce((total, { length }) => total + length, 0));
    let at = 0;
    for (const lsa of kept) {
      copyBytes(lsa.data, lsa.at, lsa.length, lsas, at);
      put16(lsas, at, lsa.wireAge(nowMs, 0));
      at += lsa.length;
    }
    return { area: store.area?.id ?? null, interface: store.link?.index ?? null, lsas };
  });
}

/** The exchange that follows then fetches only what has changed. */
export function restoreLsas(core: Core, scopes: readonly SavedScope[], awayMs: number): void {
  for (const { area, interface: index, lsas: saved } of scopes) {
    const iface = core.interfaces.find(
      (each) =>
        (index ?? each.index) === each.index && (area === null ? each.area.isNormal : each.area.id === area),
    );
    const lsas = saved.slice();
    for (let at = 0; at < lsas.length; at += u16(lsas, at + 18)) {
      const store = iface?.storeFor(lsas[at + 3]);
      const age = u16(lsas, at) & DO_NOT_AGE ? u16(lsas, at) : u16(lsas, at) + Math.ceil(awayMs / 1000);
      if (!store || (age >= MAX_AGE && !(u16(lsas, at) & DO_NOT_AGE))) continue;
      put16(lsas, at, age);
      core.database.install(store, undefined, lsas, at, 'installed', MARK.received);
      if (u32(lsas, at + 8) !== core.routerId) core.count('databaseBackup:restored');
    }
  }
}
