const SLAB_BITS = 18;
const SLAB_MASK = (1 << SLAB_BITS) - 1;

/** Pages of 32-bit cells, cut from large arrays. An array of its own would add a fifth to a page's size. */
export class PageStore {
  private readonly slabs: Int32Array[] = [];
  private readonly freed: number[] = [];
  private pages = 0;
  private readonly pageBits: number;

  /** `cells` is a power of two. */
  constructor(private readonly cells: number) {
    this.pageBits = Math.log2(cells);
  }

  /** Gives the number of a page of zeros. */
  allot(): number {
    const page = this.freed.pop();
    if (page !== undefined) {
      this.slabOf(page).fill(0, this.startOf(page), this.startOf(page) + this.cells);
      return page;
    }
    if (this.startOf(this.pages) === 0) this.slabs.push(new Int32Array(1 << SLAB_BITS));
    return this.pages++;
  }

  free(page: number): void {
    this.freed.push(page);
  }

  slabOf(page: number): Int32Array {
    return this.slabs[page >> (SLAB_BITS - this.pageBits)];
  }

  /** Of the page within its slab. */
  startOf(page: number): number {
    return (page << this.pageBits) & SLAB_MASK;
  }
}
