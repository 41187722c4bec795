import type { StubPrefix } from '../pool/vertex.js';
import type { Path } from './path.js';

/** What offers a path: an `OwnStub`, an `Lsa` or a `Range`. Other routers' stubs are found from the graph. */
export type Source = object;

/** Which queue a destination is due in. Internal routes go first, since external ones depend on them. */
export const EXTERNAL = 1;
export const INTERNAL = 2;

const NO_SOURCES: readonly Source[] = [];

/** A prefix, with everything that offers a path to it, so that its route can be worked out alone. */
export class Destination {
  /** One or two sources need no array. */
  private first: Source | null = null;
  private rest: Source | Source[] | null = null;
  path: Path | null = null;
  due = 0;

  constructor(
    /** Signed. */
    readonly key: number,
    readonly length: number,
    /** Null unless some other router has had it as a stub. */
    public stub: StubPrefix | null,
  ) {}

  get address(): number {
    return this.key >>> 0;
  }

  /** In the order that they came. */
  get sources(): readonly Source[] {
    const { first, rest } = this;
    if (first === null) return NO_SOURCES;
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
