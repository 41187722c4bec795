const MOST = { packets: 50_000, bytes: 8 * 2 ** 20 };

/** Packets that wait, in order and in bounded memory, until later ones have shown where they belong. */
export class PacketBuffer<Item> {
  private items: Item[] = [];
  private bytes = 0;
  private untilMs: number | null = null;

  get isOn(): boolean {
    return this.untilMs !== null;
  }

  get length(): number {
    return this.items.length;
  }

  until(atMs: number): void {
    this.untilMs = Math.max(this.untilMs ?? atMs, atMs);
  }

  /** Says whether it is time to release them. */
  add(item: Item, atMs: number, bytes: number): boolean {
    this.items.push(item);
    this.bytes += bytes;
    return this.isOver(atMs) || this.items.length >= MOST.packets || this.bytes >= MOST.bytes;
  }

  isOver(atMs: number): boolean {
    return atMs >= (this.untilMs ?? Infinity);
  }

  release(): Item[] {
    const { items } = this;
    this.items = [];
    this.bytes = 0;
    this.untilMs = null;
    return items;
  }
}
