import type { Lsa } from '../database/store.js';

/** Places are numbered round a circle of this size, which no ring outgrows. */
export const PLACES = 2 ** 26;
const FIRST_CAPACITY = 8;
const KEPT_CAPACITY = 256;

/** LSAs in the order in which they were sent. Any of them can be struck out by its place, in constant time. */
export class SentQueue {
  /** Two rings whose length is a power of two. */
  private lsas: (Lsa | undefined)[] = [];
  private timesMs: number[] = [];
  private head = 0;
  /** With the gaps. The head is never a gap. */
  private span = 0;

  get first(): Lsa | undefined {
    return this.span > 0 ? this.lsas[this.head & (this.lsas.length - 1)] : undefined;
  }

  /** Infinity when it is empty. */
  get firstSentAtMs(): number {
    return this.span > 0 ? this.sentAtMs(this.head) : Infinity;
  }

  sentAtMs(place: number): number {
    return this.timesMs[place & (this.lsas.length - 1)];
  }

  at(place: number): Lsa | undefined {
    return ((place - this.head) & (PLACES - 1)) < this.span
      ? this.lsas[place & (this.lsas.length - 1)]
      : undefined;
  }

  get isSound(): boolean {
    const timesMs = Array.from({ length: this.span }, (_, turn) => this.sentAtMs(this.head + turn));
    const inOrder = timesMs.every((atMs, turn) => turn === 0 || atMs >= timesMs[turn - 1]);
    return inOrder && this.span <= this.lsas.length && (this.span === 0 || this.first !== undefined);
  }

  /** Gives its place. */
  push(lsa: Lsa, atMs: number): number {
    if (this.span === this.lsas.length) this.grow();
    const place = (this.head + this.span++) & (PLACES - 1);
    const index = place & (this.lsas.length - 1);
    this.lsas[index] = lsa;
    this.timesMs[index] = atMs;
    return place;
  }

  strike(place: number): void {
    const { lsas } = this;
    const mask = lsas.length - 1;
    lsas[place & mask] = undefined;
    if (place !== this.head) return;
    for (; this.span > 0 && lsas[this.head & mask] === undefined; this.span--)
      this.head = (this.head + 1) & (PLACES - 1);
    if (this.span > 0) return;
    this.head = 0;
    if (lsas.length > KEPT_CAPACITY) [this.lsas, this.timesMs] = [[], []];
  }

  toArray(): Lsa[] {
    const { lsas, head } = this;
    const all = Array.from({ length: this.span }, (_, turn) => lsas[(head + turn) & (lsas.length - 1)]);
    return all.filter((lsa) => lsa !== undefined);
  }

  private grow(): void {
    const before = this.lsas.length;
    const capacity = Math.max(2 * before, FIRST_CAPACITY);
    const lsas = new Array<Lsa | undefined>(capacity);
    const timesMs = new Array<number>(capacity);
    for (let place = this.head; place < this.head + this.span; place++) {
      lsas[place & (capacity - 1)] = this.lsas[place & (before - 1)];
      timesMs[place & (capacity - 1)] = this.timesMs[place & (before - 1)];
    }
    this.lsas = lsas;
    this.timesMs = timesMs;
  }
}
