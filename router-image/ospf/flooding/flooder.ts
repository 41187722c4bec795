import type { Interface, Interfaces } from '../adjacency/interface.js';
import type { Neighbor } from '../adjacency/neighbor.js';
import type { Context } from '../context.js';
import type { Lsa } from '../database/store.js';

export interface FlooderContext extends Context {
  readonly interfaces: Interfaces;
}

/** RFC 2328 §13.3. */
export class Flooder {
  constructor(private readonly context: FlooderContext) {}

  /** True if the LSA goes straight back out where it came in. */
  flood(lsa: Lsa, from: Neighbor | null): boolean {
    const { interfaces } = this.context;
    const { store } = lsa;
    let floodedBack = false;
    for (const iface of store.area ? interfaces.in(store.area) : interfaces.all) {
      if (iface.carries(store) && this.floodOn(iface, lsa, from) && iface === from?.iface) floodedBack = true;
    }
    return floodedBack;
  }

  private floodOn(iface: Interface, lsa: Lsa, from: Neighbor | null): boolean {
    const { updates } = iface;
    // Steps 3 and 4: the LAN has heard it or is about to, and only a retransmission is ours to make.
    const isHeard =
      iface === from?.iface &&
      (from.address === iface.designated || from.address === iface.backup || iface.state === 'Backup');
    let listed = false;
    for (const neighbor of iface.neighbors) {
      // Step 1, (a) to (c).
      if (!neighbor.atLeast('Exchange') || neighbor.requests.settle(lsa) || neighbor === from) continue;
      if ((iface.muted && !lsa.store.link) || !neighbor.takes(lsa)) continue;
      if (!this.isAllowed(neighbor, lsa, from) || !neighbor.retransmissions.add(lsa)) continue;
      listed = true;
      if (!updates) {
        neighbor.updates.flood(lsa);
      } else if (isHeard) {
        neighbor.retransmissions.sent(lsa);
        neighbor.updates.wake();
      }
    }
    if (!updates || !listed || isHeard) return false;
    updates.flood(lsa);
    // A copy that may be held back is no good as an acknowledgement.
    return !updates.isGated;
  }

  private isAllowed(neighbor: Neighbor, lsa: Lsa, from: Neighbor | null): boolean {
    for (const floodsTo of this.context.hooks.floodsTo) if (!floodsTo(neighbor, lsa, from)) return false;
    return true;
  }
}
