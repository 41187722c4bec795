import { networkOf } from '../address.js';
import type { Lsa } from '../database/store.js';
import { Fifo } from '../work/fifo.js';
import type { Leaf } from './graph.js';
import type { Path } from './path.js';
import type { Range } from './ranges.js';

export type Source = Leaf | Lsa | Range;

/** Which queue a destination is due in. Internal routes go first, since external ones depend on them. */
export const EXTERNAL = 1;
export const INTERNAL = 2;

/** A prefix, with everything that offers a path to it, so that its route can be worked out alone. */
export class Destination {
  /** Most have one source, which needs no array. */
  sources: Source | Source[] | null = null;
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

  add(source: Source): void {
    const { sources } = this;
    this.sources =
      sources === null ? source : Array.isArray(sources) ? sources.concat(source) : [sources, source];
  }

  delete(source: Source): void {
    const { sources } = this;
    const rest = Array.isArray(sources) ? sources.filter((other) => other !== source) : null;
    if (rest) this.sources = rest.length === 1 ? rest[0] : rest;
    else if (sources === source) this.sources = null;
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
