import { networkOf } from '../address.js';
import { PrefixMap } from '../pool/prefix-map.js';
import type { StubPrefix } from '../pool/vertex.js';
import { Fifo } from '../work/fifo.js';
import { Destination, INTERNAL, type EXTERNAL } from './destination.js';
import type { Graphs } from './graphs.js';
import { INTER_AREA, type Choice, type Path } from './path.js';

export interface RoutedPrefix {
  readonly address: number;
  readonly length: number;
  readonly path: Path;
}

/** Prefixes whose routes the host has been told of, and which have no `Destination` yet. */
export interface AdoptedPrefixes {
  has(key: number, length: number): boolean;
  /** Gives a new `Destination` its sources and its route, if it is one of these. */
  fill(destination: Destination): void;
  /** Gives each of them a `Destination`. */
  takeAll(): void;
}

/**
 * The routing table. Most prefixes are only other routers' stubs, and have no `Destination`: their route is what the
 * graphs say. Such a prefix gets one just before a change to a graph can affect it, and loses it once it is settled.
 */
export class Destinations {
  private readonly table = new PrefixMap<Destination>();
  readonly internalQueue = new Fifo<Destination>();
  readonly externalQueue = new Fifo<Destination>();
  adopted: AdoptedPrefixes | null = null;

  constructor(
    private readonly stubs: PrefixMap<StubPrefix>,
    private readonly graphs: Graphs,
    private readonly choice: Choice,
  ) {}

  /** Made if need be. It must then be marked, so that it goes again if nothing comes of it. */
  at(address: number, length: number): Destination {
    const key = networkOf(address, length) | 0;
    return this.table.get(key, length) ?? this.add(key, length, this.stubs.get(key, length) ?? null);
  }

  /** As `at`. */
  ofStub(stub: StubPrefix): Destination {
    const destination = this.table.get(stub.key, stub.length) ?? this.add(stub.key, stub.length, stub);
    destination.stub = stub;
    return destination;
  }

  mark(destination: Destination, due: typeof EXTERNAL | typeof INTERNAL): void {
    if (destination.due >= due) return;
    destination.due = due;
    (due === INTERNAL ? this.internalQueue : this.externalQueue).push(destination);
  }

  delete({ key, length }: Destination): void {
    this.table.delete(key, length);
  }

  /** The longest prefix that holds the address and has a path of at most that rank. */
  match(address: number, worstRank: number): Path | null {
    for (let length = 32; length >= 0; length--) {
      const key = networkOf(address, length) | 0;
      const isAdopted = worstRank > INTER_AREA && this.adopted?.has(key, length);
      const destination = isAdopted ? this.at(key, length) : this.table.get(key, length);
      const stub = destination ? undefined : this.stubs.get(key, length);
      const path = stub ? this.pathOf(stub) : destination?.path;
      if (path && path.rank <= worstRank) return path;
    }
    return null;
  }

  /** Gives every prefix a `Destination`, each of which must then be marked. */
  all(): Iterable<Destination> {
    this.adopted?.takeAll();
    for (const stub of this.graphs.stubs()) this.ofStub(stub);
    return this.existing();
  }

  existing(): Iterable<Destination> {
    return this.table.values();
  }

  *routes(): Generator<RoutedPrefix, void> {
    this.adopted?.takeAll();
    for (const { address, length, path } of this.table.values()) if (path) yield { address, length, path };
    for (const stub of this.graphs.stubs()) {
      const path = this.table.get(stub.key, stub.length) ? null : this.pathOf(stub);
      if (path) yield { address: stub.key >>> 0, length: stub.length, path };
    }
  }

  /** The route of a prefix that has no `Destination`. */
  private pathOf(stub: StubPrefix): Path | null {
    this.graphs.offerStub(this.choice.reset(), stub);
    return this.choice.result(null);
  }

  private add(key: number, length: number, stub: StubPrefix | null): Destination {
    const destination = this.table.set(key, length, new Destination(key, length, stub));
    if (stub) destination.path = this.pathOf(stub);
    this.adopted?.fill(destination);
    return destination;
  }
}
