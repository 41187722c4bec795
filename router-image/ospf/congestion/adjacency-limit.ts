import type { Neighbor } from '../adjacency/neighbor.js';
import { isExchanging } from '../adjacency/states.js';
import type { Core } from '../core.js';
import type { Timer } from '../work/scheduler.js';
import { byAdjacencyPriority } from './adjacency-priority.js';

/** An exchange that has not moved for this many retransmit intervals is stuck, as by an MTU mismatch. */
const STUCK_INTERVALS = 12;

/**
 * `adjacencyLimit`: RFC 4222 §2(5), and the draft's §4.1.1. A neighbour with no slot is parked in ExStart, with the
 * packet that would have ended the negotiation. The slave takes its slot first, so a router only ever holds a slot
 * while waiting for one with a higher ID, and no ring of waits can form.
 */
export class AdjacencyLimiter {
  private readonly exchanging = new Set<Neighbor>();
  /** In order of arrival. */
  private readonly parked = new Map<Neighbor, Buffer>();
  private readonly timer: Timer;

  constructor(private readonly core: Core) {
    this.timer = core.scheduler.timer(() => this.fillSlots());
  }

  admits(neighbor: Neighbor, description: Buffer): boolean {
    if (this.hasSlot) return true;
    if (!this.parked.has(neighbor)) this.core.count('adjacencyLimit:parked');
    this.parked.set(neighbor, description);
    this.timer.within(0);
    return false;
  }

  withdraw(neighbor: Neighbor): void {
    this.parked.delete(neighbor);
  }

  stateChanged(neighbor: Neighbor): void {
    this.withdraw(neighbor);
    if (isExchanging(neighbor.state)) this.exchanging.add(neighbor);
    else if (this.exchanging.delete(neighbor) && this.parked.size > 0) this.timer.within(0);
  }

  private get hasSlot(): boolean {
    return this.exchanging.size < (this.core.settings.adjacencyLimit ?? Infinity);
  }

  private fillSlots(): void {
    for (const holder of this.exchanging) {
      const stuckMs = STUCK_INTERVALS * holder.iface.settings.retransmitIntervalMs;
      if (this.core.nowMs - holder.exchange.progressAtMs > stuckMs) holder.restartExchange('AdjacencyLimit');
    }
    const inTurn = [...this.parked].sort(([a], [b]) => byAdjacencyPriority(a.iface, b.iface));
    for (const [neighbor, description] of inTurn) {
      if (!this.hasSlot) return;
      this.withdraw(neighbor);
      neighbor.exchange.receive(description);
    }
  }
}
