import { Gauge } from '../gauge.js';

/** How many prefixes each router cannot reach, over time. */
export class OutageTally {
  /** Pairs of a router and a prefix. */
  readonly total = new Gauge();
  /** By router. */
  private readonly out: Float64Array;
  private readonly sinceMs: Float64Array;
  private readonly areasMs: Float64Array;
  /** By a prefix that has parts, and by router: how many of those, and of itself, are out. */
  private readonly partsOut = new Map<number, Int32Array>();

  constructor(
    routers: number,
    private readonly divided: ReadonlySet<number>,
    atMs: number,
  ) {
    [this.out, this.sinceMs, this.areasMs] = [0, 1, 2].map(() => new Float64Array(routers));
    this.total.restart(atMs);
  }

  /** A prefix is out, and counts once, while any part of it is. */
  add(atMs: number, router: number, prefix: number, change: 1 | -1): void {
    if (this.divided.has(prefix)) {
      const parts = this.partsOut.get(prefix) ?? new Int32Array(this.out.length);
      this.partsOut.set(prefix, parts);
      if ((parts[router] += change) !== (change > 0 ? 1 : 0)) return;
    }
    this.areasMs[router] = this.areaOf(router, atMs);
    this.sinceMs[router] = atMs;
    this.out[router] += change;
    this.total.add(atMs, change);
  }

  areaOf(router: number, atMs: number): number {
    return this.areasMs[router] + this.out[router] * Math.max(atMs - this.sinceMs[router], 0);
  }
}
