const FIRST_ROOM = 4;
const GOLDEN = 0x9e3779b1;

/**
 * Row numbers by link-state ID, in the order of their arrival. Routers go through their LSAs in the same order
 * each time, most often rising, so the hash table is made only for a search among IDs that came in another order.
 */
export class IdRows {
  /** Pairs of an ID and its row. */
  private pairs = new Uint32Array(2 * FIRST_ROOM);
  private size = 0;
  private highest = -1;
  private rising = true;
  private last = 0;
  /** The hash table, at most half full. A slot holds a pair's index plus one, or 0 if it is free. */
  private slots: Int32Array | null = null;

  get(id: number): number | undefined {
    if (id > this.highest) return undefined;
    const next = this.last + 1 < this.size ? this.last + 1 : 0;
    const place = this.pairs[2 * next] === id ? next : this.rising ? this.bisect(id) : this.search(id);
    if (place < 0) return undefined;
    this.last = place;
    return this.pairs[2 * place + 1];
  }

  /** The ID must be new. */
  add(id: number, row: number): void {
    if (2 * this.size === this.pairs.length) {
      const grown = new Uint32Array(2 * this.pairs.length);
      grown.set(this.pairs);
      this.pairs = grown;
      this.slots = null;
    }
    this.last = this.size++;
    this.pairs[2 * this.last] = id;
    this.pairs[2 * this.last + 1] = row;
    if (id > this.highest) this.highest = id;
    else this.rising = false;
    if (this.slots) this.slots[this.slotOf(this.slots, id)] = this.size;
  }

  forEach(visit: (id: number, row: number) => unknown): void {
    for (let place = 0; place < this.size; place++) visit(this.pairs[2 * place], this.pairs[2 * place + 1]);
  }

  without(rows: ReadonlySet<number>): IdRows {
    const rest = new IdRows();
    this.forEach((id, row) => rows.has(row) || rest.add(id, row));
    return rest;
  }

  private bisect(id: number): number {
    let low = 0;
    for (let high = this.size - 1; low < high;) {
      const middle = (low + high) >> 1;
      if (this.pairs[2 * middle] < id) low = middle + 1;
      else high = middle;
    }
    return this.pairs[2 * low] === id ? low : -1;
  }

  private search(id: number): number {
    if (!this.slots) {
      this.slots = new Int32Array(this.pairs.length);
      for (let place = 0; place < this.size; place++)
        this.slots[this.slotOf(this.slots, this.pairs[2 * place])] = place + 1;
    }
    return this.slots[this.slotOf(this.slots, id)] - 1;
  }

  /** The slot that holds the ID, or the free one that it would take. */
  private slotOf(slots: Int32Array, id: number): number {
    let slot = Math.imul(id, GOLDEN) >>> (Math.clz32(slots.length) + 1);
    while (slots[slot] !== 0 && this.pairs[2 * (slots[slot] - 1)] !== id)
      slot = (slot + 1) & (slots.length - 1);
    return slot;
  }
}
