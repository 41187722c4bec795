import { LsaTable } from '../database/lsa-table.js';
import type { LsaInstance } from '../host.js';
import { lsaAgeField } from '../wire/fields.js';
import { ageAt, DO_NOT_AGE, MAX_AGE } from '../wire/lsa.js';

/** An LSA on its way from the router that made it to all the others, other than by flooding. It never changes. */
export interface SharedLsa extends LsaInstance {
  /** With the age that it had at `atMs`. */
  readonly bytes: Uint8Array;
  readonly atMs: number;
}

/** LSAs of one flooding scope that many routers are given at once. */
export class LsaSet {
  readonly firstExpiryMs: number = Infinity;
  readonly anyDoesNotAge: boolean = false;
  private places: LsaTable<number> | null = null;

  constructor(
    readonly scope: number,
    readonly lsas: readonly SharedLsa[],
  ) {
    for (const { bytes, atMs } of lsas) {
      if (lsaAgeField(bytes, 0) & DO_NOT_AGE) this.anyDoesNotAge = true;
      else this.firstExpiryMs = Math.min(this.firstExpiryMs, atMs + 1000 * (MAX_AGE - ageAt(bytes, 0)));
    }
  }

  /** Its index in `lsas`. */
  placeOf(type: number, id: number, advertisingRouter: number): number | undefined {
    if (!this.places) {
      const places = (this.places = new LsaTable<number>());
      this.lsas.forEach((lsa, place) => places.set(lsa.type, lsa.id, lsa.advertisingRouter, place));
    }
    return this.places.get(type, id, advertisingRouter);
  }
}
