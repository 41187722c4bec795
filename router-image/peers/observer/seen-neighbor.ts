import { withRoomFor } from './lsa-index.js';

/** The router has sent it the instance that it holds, and has had no acknowledgement. */
const SENT = 1;
const AWAITED = 2;
/** It has sent or acknowledged the instance that the router holds; or the one that arrived last. */
const HAS_HELD = 4;
const HAS_ARRIVED = 8;
/** In this exchange it has listed the instance that arrived last. */
const LISTED = 16;
/** The top three bits count its requests that are still to be answered. */
const ONE_REQUEST = 32;
const MOST_REQUESTS = 7 * ONE_REQUEST;
/** In retransmission intervals: a router that sends a neighbour no update for this long awaits nothing from it. */
const SILENT_INTERVALS = 3;

/**
 * On a broadcast network, a flood goes to a group, and answers and retransmissions go straight to the neighbour
 * (RFC 2328 §10.7, §13.6). Elsewhere they all go the same way.
 */
export type Way = 'group' | 'straight' | 'any';

/** One adjacency of a tapped router, from the start of its exchange: which LSAs have passed between the two. */
export class SeenNeighbor {
  address = 0;
  /** Since the exchange began, until it has been accounted for. */
  exchange: { sinceMs: number; isDescribed: boolean; isFull: boolean; hasExternals: boolean } | null;
  private flags = new Uint8Array(0);
  private awaited = 0;
  private awaitedSinceMs = 0;
  private lastUpdateMs = 0;
  /** By slot: when it sent an older instance, which the router answers with its own (RFC 2328 §13(8)). */
  private readonly olderAtMs = new Map<number, number>();

  constructor(
    readonly id: number,
    /** A virtual link is numbered after the interfaces. */
    readonly iface: number,
    private readonly retransmitMs: number,
    atMs: number,
  ) {
    this.exchange = { sinceMs: atMs, isDescribed: false, isFull: false, hasExternals: false };
  }

  /** How many LSAs it has yet to acknowledge, and since when there has been any. */
  unacknowledged(nowMs: number): { count: number; sinceMs: number } {
    if (this.awaited > 0 && nowMs - this.lastUpdateMs > SILENT_INTERVALS * this.retransmitMs) {
      this.flags = this.flags.map((flags) => flags & ~AWAITED);
      this.awaited = 0;
    }
    return { count: this.awaited, sinceMs: this.awaitedSinceMs };
  }

  /** The router sends it the instance that it holds. */
  sent(atMs: number, slot: number, way: Way): 'first' | 'answer' | 'retransmission' {
    const flags = this.of(slot);
    this.lastUpdateMs = atMs;
    if (flags >= ONE_REQUEST && way !== 'group') {
      this.flags[slot] = (flags - ONE_REQUEST) | SENT;
      return 'answer';
    }
    const again = way === 'any' ? (flags & SENT) !== 0 : way === 'straight';
    if (this.olderAtMs.size > 0 && this.answersOlder(atMs, slot) && again) return 'answer';
    const awaits = (flags & (AWAITED | HAS_HELD)) === 0;
    this.flags[slot] = flags | SENT | (awaits ? AWAITED : 0);
    if (awaits && this.awaited++ === 0) this.awaitedSinceMs = atMs;
    return again ? 'retransmission' : 'first';
  }

  wasSent(slot: number): boolean {
    return (this.of(slot) & SENT) !== 0;
  }

  requested(slot: number): void {
    if (this.of(slot) < MOST_REQUESTS) this.flags[slot] += ONE_REQUEST;
  }

  sentOlder(atMs: number, slot: number): void {
    this.olderAtMs.set(slot, atMs);
  }

  hasHeld(slot: number): void {
    this.change(slot, AWAITED, HAS_HELD);
  }

  hasArrived(slot: number): void {
    this.change(slot, 0, HAS_ARRIVED);
  }

  sentArrived(slot: number): boolean {
    return (this.of(slot) & HAS_ARRIVED) !== 0;
  }

  listedArrived(slot: number): void {
    this.change(slot, 0, LISTED);
  }

  isListed(slot: number): boolean {
    return (this.of(slot) & LISTED) !== 0;
  }

  /** Another instance has arrived, from any neighbour. */
  arrivedChanged(slot: number): void {
    this.change(slot, HAS_ARRIVED | LISTED, 0);
  }

  /** The router holds another instance, which may be the one that arrived last. */
  heldChanged(slot: number, isArrived: boolean): void {
    this.change(slot, SENT | AWAITED | HAS_HELD, isArrived && this.sentArrived(slot) ? HAS_HELD : 0);
  }

  private answersOlder(atMs: number, slot: number): boolean {
    const olderAtMs = this.olderAtMs.get(slot) ?? -Infinity;
    this.olderAtMs.delete(slot);
    return atMs - olderAtMs < this.retransmitMs / 2;
  }

  private change(slot: number, cleared: number, set: number): void {
    const flags = this.of(slot);
    if (flags & cleared & AWAITED) this.awaited--;
    this.flags[slot] = (flags & ~cleared) | set;
  }

  private of(slot: number): number {
    if (slot >= this.flags.length) this.flags = withRoomFor(this.flags, slot);
    return this.flags[slot];
  }
}
