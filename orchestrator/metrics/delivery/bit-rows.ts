import { PageStore } from '../page-store.js';

/** A matrix of bits, in which a row takes no memory until one of its bits is set. */
export class BitRows {
  private readonly store: PageStore;
  /** By row: its page, counted from 1. */
  private readonly pages: Int32Array;

  constructor(rows: number, columns: number) {
    this.store = new PageStore(2 ** Math.max(Math.ceil(Math.log2(columns / 32)), 0));
    this.pages = new Int32Array(rows);
  }

  has(row: number, column: number): boolean {
    const page = this.pages[row] - 1;
    if (page < 0) return false;
    return (this.store.slabOf(page)[this.store.startOf(page) + (column >> 5)] & (1 << column)) !== 0;
  }

  flip(row: number, column: number): void {
    const page = (this.pages[row] ||= this.store.allot() + 1) - 1;
    this.store.slabOf(page)[this.store.startOf(page) + (column >> 5)] ^= 1 << column;
  }
}
