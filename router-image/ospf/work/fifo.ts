const FIRST_CAPACITY = 4;
/** A ring this small is kept when it empties. */
const KEPT_CAPACITY = 64;
const NO_ROOM: never[] = [];

/** A queue in a ring, which makes no garbage in steady use, and gives its memory back once it has drained. */
export class Fifo<T> {
  /** Its length is a power of two. */
  private ring: (T | undefined)[] = NO_ROOM;
  private head = 0;
  size = 0;

  peek(): T | undefined {
    return this.size > 0 ? this.ring[this.head] : undefined;
  }

  push(item: T): void {
    if (this.size === this.ring.length) this.grow();
    this.ring[(this.head + this.size++) & (this.ring.length - 1)] = item;
  }

  shift(): T | undefined {
    if (this.size === 0) return undefined;
    const { ring, head } = this;
    const item = ring[head];
    ring[head] = undefined;
    this.head = --this.size === 0 ? 0 : (head + 1) & (ring.length - 1);
    if (this.size === 0 && ring.length > KEPT_CAPACITY) this.ring = NO_ROOM;
    return item;
  }

  clear(): void {
    while (this.size > 0 && this.ring.length <= KEPT_CAPACITY) this.shift();
    if (this.size > 0) this.ring = NO_ROOM;
    this.head = this.size = 0;
  }

  toArray(): T[] {
    return Array.from({ length: this.size }, (_, index) => this.at(index));
  }

  private at(index: number): T {
    return this.ring[(this.head + index) & (this.ring.length - 1)] as T;
  }

  private grow(): void {
    const grown = new Array<T | undefined>(Math.max(2 * this.size, FIRST_CAPACITY));
    for (let index = 0; index < this.size; index++) grown[index] = this.at(index);
    this.ring = grown;
    this.head = 0;
  }
}
