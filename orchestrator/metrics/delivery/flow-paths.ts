import type { HopSet } from '../hop-sets.js';
import type { DataPlane, Destination } from './data-plane.js';
import { DELIVERED, type Forwarder } from './forwarder.js';

/** A router `IN_LOOP` is on a loop, so what becomes of a packet there depends on where that has been. */
const [UNKNOWN, KNOWN, IN_LOOP] = [0, 1, 2];
/** The ways through loops can be very many. Past this many steps in them, a router's last figures stand for it. */
const MOST_STEPS_IN_LOOPS = 2000;

/** By router: what becomes of the packets that it sends to one destination. */
export interface PathColumns {
  readonly states: Uint8Array;
  /** The share that does not arrive, for want of a path or by a link's `loss`. */
  readonly lost: Float64Array;
  /** 1 if some share has no path. */
  readonly broken: Uint8Array;
}

export function blankColumns(routers: number): PathColumns {
  return {
    states: new Uint8Array(routers),
    lost: new Float64Array(routers),
    broken: new Uint8Array(routers),
  };
}

export function copyColumns({ states, lost, broken }: PathColumns): PathColumns {
  return { states: states.slice(), lost: lost.slice(), broken: broken.slice() };
}

export interface FlowDestination extends Destination {
  readonly columns: PathColumns;
  /** Where the address is an interface's: for each other router on that link, the last hop. */
  readonly lastHops: ReadonlyMap<number, HopSet> | null;
}

/** A router on the path that is being followed. */
interface Visit {
  router: number;
  next: readonly number[];
  /** For each of `next`, the share that the link loses. Null if none loses any. */
  linkLoss: readonly number[] | null;
  way: number;
  lost: number;
  broken: number;
  /** The earliest depth on the path to which packets from here come back. */
  returnsTo: number;
}

/**
 * Follows traffic to a destination. A router splits it evenly among its next hops. It does so by a hash, so a packet
 * that comes back to a router takes the same way again, and is lost.
 */
export class FlowPaths {
  /** By router: its depth on the path, counted from 1, or 0. */
  private readonly depths: Int32Array;
  private readonly path: Visit[] = [];

  constructor(private readonly plane: DataPlane) {
    this.depths = new Int32Array(plane.forwarders.length);
  }

  next(forwarder: Forwarder, to: FlowDestination): readonly number[] {
    const next = this.plane.next(forwarder, to);
    const lastHop = next[0] === DELIVERED && to.lastHops?.get(forwarder.router);
    return lastHop ? forwarder.next(this.plane.truth, lastHop) : next;
  }

  isKnown({ columns }: FlowDestination, router: number): boolean {
    return columns.states[router] !== UNKNOWN;
  }

  /** The forwarding of these routers has changed. Gives all those whose figures are no longer known. */
  forget(to: FlowDestination, changed: readonly number[]): number[] {
    const { forwarders, start } = this.plane;
    const { states } = to.columns;
    const upstream = changed.filter((router) => states[router] !== UNKNOWN);
    for (const router of upstream) states[router] = UNKNOWN;
    for (const router of upstream) {
      for (const neighbor of start.neighbors[router]) {
        if (states[neighbor] === UNKNOWN || !this.next(forwarders[neighbor], to).includes(router)) continue;
        states[neighbor] = UNKNOWN;
        upstream.push(neighbor);
      }
    }
    return upstream;
  }

  /** Fills in the sender's columns, which must be read before the next call. Depth first, without recursion. */
  follow(to: FlowDestination, sender: number): void {
    const { path, depths } = this;
    const { states, lost, broken } = to.columns;
    if (states[sender] === KNOWN) return;
    let stepsLeft = MOST_STEPS_IN_LOOPS;
    this.enter(to, sender);
    while (path.length > 0) {
      const visit = path[path.length - 1];
      if (visit.way === visit.next.length) {
        const { router, returnsTo } = visit;
        states[router] = returnsTo <= path.length ? IN_LOOP : KNOWN;
        lost[router] = visit.lost / visit.way;
        broken[router] = visit.broken;
        depths[router] = 0;
        path.pop();
        if (path.length > 0) take(path[path.length - 1], lost[router], broken[router], returnsTo);
        continue;
      }
      const next = visit.next[visit.way];
      if (next < 0) take(visit, Number(next !== DELIVERED), Number(next !== DELIVERED), Infinity);
      else if (depths[next] > 0) take(visit, 1, 1, depths[next]);
      else if (states[next] === KNOWN) take(visit, lost[next], broken[next], Infinity);
      else if (states[next] === UNKNOWN || stepsLeft-- > 0) this.enter(to, next);
      else take(visit, lost[next], 1, 1);
    }
  }

  private enter(to: FlowDestination, router: number): void {
    const forwarder = this.plane.forwarders[router];
    const next = this.next(forwarder, to);
    const linkLoss = forwarder.losses && this.linkLoss(forwarder, forwarder.losses, to);
    this.depths[router] = this.path.push({
      router,
      next,
      linkLoss,
      way: 0,
      lost: 0,
      broken: 0,
      returnsTo: Infinity,
    });
  }

  private linkLoss(forwarder: Forwarder, losses: readonly number[], to: FlowDestination): number[] | null {
    const set = this.plane.hopsTaken(forwarder, to) ?? to.lastHops?.get(forwarder.router);
    return set?.hops.map((hop) => losses[hop.interface] ?? 0) ?? null;
  }
}

/** Adds what becomes of the packets on the visit's present way. */
function take(visit: Visit, lost: number, broken: number, returnsTo: number): void {
  const onLink = visit.linkLoss?.[visit.way] ?? 0;
  visit.lost += onLink + (1 - onLink) * lost;
  visit.broken |= broken;
  visit.returnsTo = Math.min(visit.returnsTo, returnsTo);
  visit.way++;
}
