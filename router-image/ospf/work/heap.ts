/** Least key first; equal keys leave in the order in which they came. */
export class Heap<T> {
  private readonly keys: number[] = [];
  private readonly turns: number[] = [];
  private readonly items: T[] = [];
  private pushes = 0;

  get size(): number {
    return this.keys.length;
  }

  /** Infinity when empty. */
  get leastKey(): number {
    return this.keys.length > 0 ? this.keys[0] : Infinity;
  }

  /** The heap must not be empty, here and in `pop`. */
  peek(): T {
    return this.items[0];
  }

  push(key: number, item: T): void {
    let at = this.keys.length;
    for (; at > 0 && this.keys[(at - 1) >> 1] > key; at = (at - 1) >> 1) this.move((at - 1) >> 1, at);
    this.place(at, key, this.pushes++, item);
  }

  pop(): T {
    const { keys, turns, items } = this;
    const least = items[0];
    const key = keys.pop() as number;
    const turn = turns.pop() as number;
    const item = items.pop() as T;
    if (keys.length === 0) return least;
    let at = 0;
    for (let child = 1; child < keys.length; at = child, child = 2 * child + 1) {
      if (child + 1 < keys.length && this.precedes(child + 1, keys[child], turns[child])) child++;
      if (!this.precedes(child, key, turn)) break;
      this.move(child, at);
    }
    this.place(at, key, turn, item);
    return least;
  }

  private precedes(at: number, key: number, turn: number): boolean {
    return this.keys[at] < key || (this.keys[at] === key && this.turns[at] < turn);
  }

  private move(from: number, to: number): void {
    this.place(to, this.keys[from], this.turns[from], this.items[from]);
  }

  private place(at: number, key: number, turn: number, item: T): void {
    this.keys[at] = key;
    this.turns[at] = turn;
    this.items[at] = item;
  }
}
