export interface AgendaItem {
  /** Its place in the agenda, or -1. Only the agenda writes it. */
  slot: number;
}

/** A binary heap in a total order: by key, then by rank, which is the order of arrival unless given. */
export class Agenda<Item extends AgendaItem> {
  private readonly items: Item[] = [];
  private readonly keys: number[] = [];
  private readonly ranks: number[] = [];
  private arrivals = 0;

  /** Infinity when it is empty. */
  get firstKey(): number {
    return this.items.length > 0 ? this.keys[0] : Infinity;
  }

  get first(): Item {
    return this.items[0];
  }

  keyOf(item: Item): number {
    return item.slot < 0 ? Infinity : this.keys[item.slot];
  }

  /** Adds the item, or moves it. */
  put(item: Item, key: number, rank: number = this.arrivals++): void {
    this.settle(item.slot < 0 ? this.items.length : item.slot, item, key, rank);
  }

  take(): Item {
    const item = this.items[0];
    this.remove(item);
    return item;
  }

  remove(item: Item): void {
    const { slot } = item;
    if (slot < 0) return;
    item.slot = -1;
    const last = this.items.pop() as Item;
    const key = this.keys.pop() as number;
    const rank = this.ranks.pop() as number;
    if (last !== item) this.settle(slot, last, key, rank);
  }

  private settle(hole: number, item: Item, key: number, rank: number): void {
    const { items, keys, ranks } = this;
    if (hole === items.length) this.fill(hole, item, key, rank);
    while (hole > 0) {
      const parent = (hole - 1) >> 1;
      if (this.precedes(parent, key, rank)) break;
      this.fill(hole, items[parent], keys[parent], ranks[parent]);
      hole = parent;
    }
    for (let child = 2 * hole + 1; child < items.length; child = 2 * hole + 1) {
      if (child + 1 < items.length && this.precedes(child + 1, keys[child], ranks[child])) child++;
      if (!this.precedes(child, key, rank)) break;
      this.fill(hole, items[child], keys[child], ranks[child]);
      hole = child;
    }
    this.fill(hole, item, key, rank);
  }

  private precedes(slot: number, key: number, rank: number): boolean {
    return this.keys[slot] < key || (this.keys[slot] === key && this.ranks[slot] < rank);
  }

  private fill(slot: number, item: Item, key: number, rank: number): void {
    this.items[slot] = item;
    this.keys[slot] = key;
    this.ranks[slot] = rank;
    item.slot = slot;
  }
}
