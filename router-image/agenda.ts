export interface AgendaItem {
  /** Its number in the agenda, or -1. Only the agenda writes it. */
  slot: number;
}

const FIRST_CAPACITY = 16;

function doubled<Cells extends Int32Array | Float64Array>(cells: Cells): Cells {
  const grown = new (cells.constructor as new (length: number) => Cells)(2 * cells.length);
  grown.set(cells);
  return grown;
}

/**
 * A binary heap in a total order: by key, then by rank, which is the order of arrival unless given. It moves only
 * numbers, so that an item's own memory is not touched between its coming and its going.
 */
export class Agenda<Item extends AgendaItem> {
  /** These two are by slot. */
  private readonly items: (Item | undefined)[] = [];
  private places = new Int32Array(FIRST_CAPACITY);
  /** These three are by place in the heap. Past its end, `slots` holds the free ones. */
  private slots = new Int32Array(FIRST_CAPACITY);
  private keys = new Float64Array(FIRST_CAPACITY);
  private ranks = new Float64Array(FIRST_CAPACITY);
  private size = 0;
  private arrivals = 0;

  /** Infinity when it is empty. */
  get firstKey(): number {
    return this.size > 0 ? this.keys[0] : Infinity;
  }

  get first(): Item {
    return this.items[this.slots[0]] as Item;
  }

  keyOf({ slot }: Item): number {
    return slot < 0 ? Infinity : this.keys[this.places[slot]];
  }

  /** Adds the item, or moves it. */
  put(item: Item, key: number, rank: number = this.arrivals++): void {
    if (item.slot >= 0) return this.settle(this.places[item.slot], item.slot, key, rank);
    if (this.size === this.slots.length) this.grow();
    const slot = (item.slot = this.size < this.items.length ? this.slots[this.size] : this.size);
    this.items[slot] = item;
    this.settle(this.size++, slot, key, rank);
  }

  take(): Item {
    const item = this.first;
    this.release(this.slots[0]);
    item.slot = -1;
    return item;
  }

  remove(item: Item): void {
    if (item.slot >= 0) this.release(item.slot);
    item.slot = -1;
  }

  private release(slot: number): void {
    const last = --this.size;
    const place = this.places[slot];
    this.items[slot] = undefined;
    if (place !== last) this.settle(place, this.slots[last], this.keys[last], this.ranks[last]);
    this.slots[last] = slot;
  }

  private settle(hole: number, slot: number, key: number, rank: number): void {
    const { slots, keys, ranks, places, size } = this;
    while (hole > 0) {
      const parent = (hole - 1) >> 1;
      if (keys[parent] < key || (keys[parent] === key && ranks[parent] < rank)) break;
      this.move(parent, hole);
      hole = parent;
    }
    for (let child = 2 * hole + 1; child < size; child = 2 * hole + 1) {
      const next = child + 1;
      if (
        next < size &&
        (keys[next] < keys[child] || (keys[next] === keys[child] && ranks[next] < ranks[child]))
      )
        child = next;
      if (keys[child] > key || (keys[child] === key && ranks[child] >= rank)) break;
      this.move(child, hole);
      hole = child;
    }
    slots[hole] = slot;
    keys[hole] = key;
    ranks[hole] = rank;
    places[slot] = hole;
  }

  private move(from: number, to: number): void {
    this.keys[to] = this.keys[from];
    this.ranks[to] = this.ranks[from];
    this.places[(this.slots[to] = this.slots[from])] = to;
  }

  private grow(): void {
    this.places = doubled(this.places);
    this.slots = doubled(this.slots);
    this.keys = doubled(this.keys);
    this.ranks = doubled(this.ranks);
  }
}
