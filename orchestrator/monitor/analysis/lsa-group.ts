import type { IdRows } from './id-rows.js';
import { RefreshTiming } from './refresh-timing.js';
import { newTally } from './tally.js';

/** A router, as the origin of LSAs. */
export class AdvertisingRouter {
  tally = newTally();
  refreshTiming = new RefreshTiming();
  /** Its LSAs, by flooding scope and type. */
  readonly groups = new Map<number, LsaGroup>();

  constructor(readonly id: number) {}
}

/** One router's LSAs of one type in one flooding scope. */
export interface LsaGroup {
  readonly router: AdvertisingRouter;
  readonly scope: number;
  readonly type: number;
  readonly external: boolean;
  rows: IdRows;
}
