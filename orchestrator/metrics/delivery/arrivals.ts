import { BitRows } from './bit-rows.js';
import type { DataPlane, Destination } from './data-plane.js';
import { DELIVERED, LOST } from './forwarder.js';

/** A destination, and its row in the matrices. It is good until any router's forwarding changes. */
export interface Row extends Destination {
  readonly row: number;
}

/**
 * Whether each router's packets arrive at each destination. Over equal-cost paths the worst counts.
 *
 * A pair is first worked out just before a change can affect it, so what is found then is also its state at time zero.
 * Pairs that no change comes near cost nothing.
 */
export class Arrivals {
  private readonly known: BitRows;
  private readonly failing: BitRows;
  /** Pairs that failed at time zero. They are not reported. */
  private readonly never: BitRows;
  /** By router: the number of the last search that met it. */
  private readonly marks: Float64Array;
  private search = 0;
  /** By router: the last answer of the data plane. A `Row` is made anew after every change, so none is stale. */
  private readonly askedFor: (Row | null)[];
  private readonly answers: (readonly number[])[];
  /** The routers that `workOut` is in the midst of, and where each sends packets. */
  private readonly path: number[] = [];
  private readonly ways: (readonly number[])[] = [];

  constructor(
    private readonly plane: DataPlane,
    rows: number,
    private readonly report: (row: number, router: number, fails: boolean) => void,
  ) {
    const routers = plane.forwarders.length;
    [this.known, this.failing, this.never] = [0, 1, 2].map(() => new BitRows(rows, routers));
    this.marks = new Float64Array(routers);
    this.askedFor = plane.forwarders.map(() => null);
    this.answers = plane.forwarders.map(() => []);
  }

  /** Whether the pair was last reported as failing. */
  isOut(row: number, router: number): boolean {
    return this.failing.has(row, router) && !this.never.has(row, router);
  }

  /** Call this before the router's forwarding changes. */
  fails(to: Row, router: number): boolean {
    if (!this.known.has(to.row, router)) this.workOut(to, router);
    return this.failing.has(to.row, router);
  }

  /** The router's forwarding has changed from `before`, and no other's has. */
  update(to: Row, router: number, before: readonly number[]): void {
    const next = this.next(to, router);
    const failed = this.failing.has(to.row, router);
    const added = next.filter((each) => !before.includes(each));
    const fails = failed
      ? this.anyFails(to, next)
      : this.anyFails(to, added) || this.leadsTo(to, added, router);
    if (fails !== failed) this.spread(to, router, fails);
  }

  /** The destination is about to vanish. Until `restore`, changes need not be told. */
  failAll(to: Row): void {
    const routers = this.marks.length;
    for (let router = 0; router < routers; router++) this.fails(to, router);
    for (let router = 0; router < routers; router++)
      if (!this.failing.has(to.row, router)) this.flip(to, router, true);
  }

  restore(to: Row): void {
    for (let router = 0; router < this.marks.length; router++)
      if (this.failing.has(to.row, router) && !this.anyFails(to, this.next(to, router)))
        this.spread(to, router, false);
  }

  private next(to: Row, router: number): readonly number[] {
    if (this.askedFor[router] !== to) {
      this.askedFor[router] = to;
      this.answers[router] = this.plane.next(this.plane.forwarders[router], to);
    }
    return this.answers[router];
  }

  private anyFails(to: Row, next: readonly number[]): boolean {
    for (const each of next) if (each === LOST || (each >= 0 && this.fails(to, each))) return true;
    return false;
  }

  /** The routers of a loop wait for each other to recover, and so none does. */
  private spread(to: Row, first: number, fails: boolean): void {
    const waiting = [first];
    for (const router of waiting) {
      if (this.failing.has(to.row, router) === fails) continue;
      if (!fails && router !== first && this.anyFails(to, this.next(to, router))) continue;
      for (const neighbor of this.plane.start.neighbors[router]) {
        const isKnown = this.known.has(to.row, neighbor);
        if (isKnown && this.failing.has(to.row, neighbor) === fails) continue;
        if (!this.next(to, neighbor).includes(router)) continue;
        if (!isKnown) this.workOut(to, neighbor);
        waiting.push(neighbor);
      }
      this.flip(to, router, fails);
    }
  }

  private flip({ row }: Row, router: number, fails: boolean): void {
    this.failing.flip(row, router);
    if (!this.never.has(row, router)) this.report(row, router, fails);
  }

  private leadsTo(to: Row, from: readonly number[], goal: number): boolean {
    const search = ++this.search;
    const reached = [...from];
    for (const router of reached) {
      if (router === goal) return true;
      if (router < 0 || this.marks[router] === search) continue;
      this.marks[router] = search;
      for (const next of this.next(to, router)) reached.push(next);
    }
    return false;
  }

  /** Depth first, without recursion: a path may be thousands of routers long. */
  private workOut(to: Row, first: number): void {
    const { row } = to;
    const search = ++this.search;
    const { path, ways } = this;
    path.push(first);
    ways.push(this.next(to, first));
    while (path.length > 0) {
      const router = path[path.length - 1];
      this.marks[router] = search;
      let [fails, deeper] = [false, -1];
      for (const next of ways[ways.length - 1]) {
        if (next === DELIVERED) continue;
        if (next === LOST) fails = true;
        else if (this.known.has(row, next)) fails ||= this.failing.has(row, next);
        else if (this.marks[next] === search) fails = true;
        else deeper = next;
      }
      if (!fails && deeper >= 0) {
        path.push(deeper);
        ways.push(this.next(to, deeper));
        continue;
      }
      path.pop();
      ways.pop();
      this.known.flip(row, router);
      if (fails) for (const bits of [this.failing, this.never]) bits.flip(row, router);
    }
  }
}
