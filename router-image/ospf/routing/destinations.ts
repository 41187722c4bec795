import { networkOf } from '../address.js';
import { Fifo } from '../work/fifo.js';
import type { Path } from './path.js';

/** What offers a path: a `Leaf` of the graph, an `Lsa` or a `Range`. */
export type Source = object;

/** Which queue a destination is due in. Internal routes go first, since external ones depend on them. */
export const EXTERNAL = 1;
export const INTERNAL = 2;

/** A prefix, with everything that offers a path to it, so that its route can be worked out alone. */
export class Destination {
  /** Most have one source, and a link's subnet has two. Those need no array. */
  private first: Source | null = null;
  private rest: Source | Source[] | null = null;
  path: Path | null = null;
  due = 0;

  constructor(
    /** Signed. */
    readonly key: number,
    readonly length: number,
  ) {}

  get address(): number {
    return this.key >>> 0;
  }

  /** In the order that they came. */
  get sources(): Source[] {
    const { first, rest } = this;
    if (first === null) return [];
    return rest === null ? [first] : Array.isArray(rest) ? [first, ...rest] : [first, rest];
  }

  add(source: Source): void {
    const { first, rest } = this;
    if (first === null) this.first = source;
    else this.rest = rest === null ? source : Array.isArray(rest) ? rest.concat(source) : [rest, source];
  }

  delete(source: Source): void {
    const left = this.sources.filter((other) => other !== source);
    this.first = left.at(0) ?? null;
    this.rest = left.length > 2 ? left.slice(1) : (left.at(1) ?? null);
  }
}

export class Destinations {
  private readonly byLength: (Map<number, Destination> | undefined)[] = new Array<undefined>(33).fill(
    undefined,
  );
  readonly internalQueue = new Fifo<Destination>();
  readonly externalQueue = new Fifo<Destination>();

  /** Made if need be. It must then be marked, so that it goes again if nothing comes of it. */
  at(address: number, length: number): Destination {
    const key = networkOf(address, length) | 0;
    const table = (this.byLength[length] ??= new Map());
    let destination = table.get(key);
    if (!destination) table.set(key, (destination = new Destination(key, length)));
    return destination;
  }

  mark(destination: Destination, due: typeof EXTERNAL | typeof INTERNAL): void {
    if (destination.due >= due) return;
    destination.due = due;
    (due === INTERNAL ? this.internalQueue : this.externalQueue).push(destination);
  }

  delete({ key, length }: Destination): void {
    this.byLength[length]?.delete(key);
  }

  /** The longest prefix that holds the address and has a path of at most that rank. */
  match(address: number, worstRank: number): Path | null {
    for (let length = 32; length >= 0; length--) {
      const path = this.byLength[length]?.get(networkOf(address, length) | 0)?.path;
      if (path && path.rank <= worstRank) return path;
    }
    return null;
  }

  *all(): Generator<Destination, void> {
    for (const table of this.byLength) if (table) yield* table.values();
  }
}
