import { Rows } from './rows.js';

const BYTES = 32;
/** The 32-bit words of a row, which follow the eight bytes of its time. */
const WORD = { serial: 2, version: 3, sequence: 4, sender: 5, flooder: 6, floodedTwice: 7 } as const;

export const seenInstanceRows = (): Rows => new Rows(BYTES);

/** What one vantage point last saw of an LSA. Its data is in a row of `Rows`. */
export class SeenInstance {
  private readonly words: Int32Array;
  private readonly numbers: Float64Array;
  private readonly at: number;

  constructor(rows: Rows, row: number) {
    const page = rows.pageOf(row);
    this.words = page.words;
    this.numbers = page.numbers;
    this.at = rows.offsetOf(row) >> 2;
  }

  /** The entry's serial when its instance was seen here, -1 for an older instance, or 0 for none yet. */
  get serial(): number {
    return this.words[this.at + WORD.serial];
  }

  get version(): number {
    return this.words[this.at + WORD.version];
  }

  get sequence(): number {
    return this.words[this.at + WORD.sequence];
  }

  get atMs(): number {
    return this.numbers[this.at >> 1];
  }

  /** The source of the latest copy, and of the first that went to AllSPFRouters (0 for none). Signed. */
  get sender(): number {
    return this.words[this.at + WORD.sender];
  }

  set sender(address: number) {
    this.words[this.at + WORD.sender] = address;
  }

  get flooder(): number {
    return this.words[this.at + WORD.flooder];
  }

  set flooder(address: number) {
    this.words[this.at + WORD.flooder] = address;
  }

  get floodedTwice(): boolean {
    return this.words[this.at + WORD.floodedTwice] !== 0;
  }

  set floodedTwice(twice: boolean) {
    this.words[this.at + WORD.floodedTwice] = Number(twice);
  }

  /** Records the first copy of an instance. */
  begin(atMs: number, serial: number, version: number, sequence: number): void {
    const { words, at } = this;
    this.numbers[at >> 1] = atMs;
    words[at + WORD.serial] = serial;
    words[at + WORD.version] = version;
    words[at + WORD.sequence] = sequence;
    this.floodedTwice = false;
  }
}
