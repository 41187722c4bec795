const PAGE_SHIFT = 9;
const PAGE_ROWS = 1 << PAGE_SHIFT;

/** Three views of the same memory. */
export interface Page {
  readonly bytes: Uint8Array;
  readonly words: Int32Array;
  readonly numbers: Float64Array;
}

/**
 * Records of one size, by number, which are zero until they are written. A million objects would keep the
 * garbage collector busier than the analysis.
 */
export class Rows {
  private readonly pages: (Page | undefined)[] = [];

  /** `rowBytes` is a multiple of eight. */
  constructor(private readonly rowBytes: number) {}

  pageOf(row: number): Page {
    return (this.pages[row >> PAGE_SHIFT] ??= this.newPage());
  }

  /** In bytes, within its page. */
  offsetOf(row: number): number {
    return (row & (PAGE_ROWS - 1)) * this.rowBytes;
  }

  /** False if the row's page has not been allocated, so that the row is all zeros. */
  mayHold(row: number): boolean {
    return this.pages[row >> PAGE_SHIFT] !== undefined;
  }

  clear(row: number): void {
    const at = this.offsetOf(row);
    this.pages[row >> PAGE_SHIFT]?.bytes.fill(0, at, at + this.rowBytes);
  }

  private newPage(): Page {
    const bytes = new Uint8Array(PAGE_ROWS * this.rowBytes);
    return { bytes, words: new Int32Array(bytes.buffer), numbers: new Float64Array(bytes.buffer) };
  }
}
