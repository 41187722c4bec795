import type { LsaSet, SharedLsa } from '../pool/lsa-set.js';
import { LsaTable } from './lsa-table.js';

interface Borrowed {
  readonly set: LsaSet;
  /** One bit for each of the set's LSAs, which is set once the table has an entry of its own for it. */
  readonly taken: Uint8Array;
}

const NONE: readonly Borrowed[] = [];

/** Sets that bit, and says whether it was clear. */
function take({ taken }: Borrowed, place: number): boolean {
  const wasClear = (taken[place >> 3] & (1 << (place & 7))) === 0;
  taken[place >> 3] |= 1 << (place & 7);
  return wasClear;
}

/**
 * A table that also holds the LSAs of shared sets, and makes its own entry for one only when that is asked for.
 * `from` gives its own entries alone.
 */
export class BorrowingTable<T> extends LsaTable<T> {
  private borrowed = NONE;

  constructor(private readonly entryOf: (shared: SharedLsa) => T) {
    super();
  }

  /** Leaves out those of the set that `isHeld`. The table must have no entry for any other. */
  borrow(set: LsaSet, isHeld: (shared: SharedLsa) => boolean): void {
    const borrowed = { set, taken: new Uint8Array(Math.ceil(set.lsas.length / 8)) };
    set.lsas.forEach((shared, place) => (isHeld(shared) ? take(borrowed, place) : this.size++));
    this.borrowed = [...this.borrowed, borrowed];
  }

  override get(type: number, id: number, advertisingRouter: number): T | undefined {
    const own = super.get(type, id, advertisingRouter);
    if (own !== undefined || this.borrowed === NONE) return own;
    for (const borrowed of this.borrowed) {
      const place = borrowed.set.placeOf(type, id, advertisingRouter);
      if (place !== undefined && take(borrowed, place)) return this.enter(borrowed.set.lsas[place]);
    }
    return undefined;
  }

  override values(): Generator<T, void> {
    for (const borrowed of this.borrowed)
      borrowed.set.lsas.forEach((shared, place) => take(borrowed, place) && this.enter(shared));
    this.borrowed = NONE;
    return super.values();
  }

  private enter(shared: SharedLsa): T {
    const entry = this.entryOf(shared);
    this.size--;
    this.set(shared.type, shared.id, shared.advertisingRouter, entry);
    return entry;
  }
}
