/** The LSAs that outlive a stop: grace-LSAs, and whatever a mechanism backs up. */

import type { Interfaces } from '../adjacency/interface.js';
import type { Context } from '../context.js';
import type { Database } from '../database/database.js';
import { MARK } from '../database/store.js';
import type { Lsa } from '../database/store.js';
import { copyBytes } from '../wire/bytes.js';
import { lsaAgeField, lsaLength, lsaType, setLsaAgeField } from '../wire/fields.js';
import { DO_NOT_AGE, MAX_AGE } from '../wire/lsa.js';

/** One flooding scope's LSAs, end to end, with the ages that they had. */
export interface SavedScope {
  area: number | null;
  interface: number | null;
  lsas: Uint8Array;
}

export interface SavedLsasContext extends Context {
  readonly database: Pick<Database, 'stores' | 'install'>;
  readonly interfaces: Interfaces;
}

export function saveLsas(
  context: SavedLsasContext,
  nowMs: number,
  wanted: (lsa: Lsa) => boolean,
): SavedScope[] {
  return [...context.database.stores].map((store) => {
    const kept = [...store.lsas.values()].filter((lsa) => !lsa.flushed && wanted(lsa));
    const lsas = new Uint8Array(kept.reduce((total, { length }) => total + length, 0));
    let at = 0;
    for (const lsa of kept) {
      copyBytes(lsa.data, lsa.at, lsa.length, lsas, at);
      setLsaAgeField(lsas, at, lsa.wireAge(nowMs, 0));
      at += lsa.length;
    }
    return { area: store.area?.id ?? null, interface: store.link?.index ?? null, lsas };
  });
}

/** The exchange that follows then fetches only what has changed. */
export function restoreLsas(context: SavedLsasContext, scopes: readonly SavedScope[], awayMs: number): void {
  for (const { area, interface: index, lsas: saved } of scopes) {
    const iface = context.interfaces.all.find(
      (each) =>
        (index ?? each.index) === each.index && (area === null ? each.area.isNormal : each.area.id === area),
    );
    const lsas = saved.slice();
    for (let at = 0; at < lsas.length; at += lsaLength(lsas, at)) {
      const store = iface?.storeFor(lsaType(lsas, at));
      const before = lsaAgeField(lsas, at);
      const ages = (before & DO_NOT_AGE) === 0;
      const age = before + (ages ? Math.ceil(awayMs / 1000) : 0);
      if (!store || (ages && age >= MAX_AGE)) continue;
      setLsaAgeField(lsas, at, age);
      const lsa = context.database.install(store, undefined, lsas, at, 'installed', MARK.received);
      for (const hook of context.hooks.lsaRestored) hook(lsa);
    }
  }
}
