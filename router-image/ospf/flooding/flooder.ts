import type { Interface } from '../adjacency/interface.js';
import type { Neighbor } from '../adjacency/neighbor.js';
import { EXCHANGE } from '../adjacency/states.js';
import { isCoveredByParallelLink } from '../congestion/parallel-link-flooding.js';
import type { Core } from '../core.js';
import type { Lsa } from '../database/store.js';
import { isOpaque } from '../wire/lsa.js';
import { Fifo } from '../work/fifo.js';
import type { Task, Timer } from '../work/scheduler.js';
import type { Outlet } from './outlet.js';
import { RetransmissionLists } from './retransmission-list.js';

/** The rest wait for a later job. */
const PACKETS_A_JOB = 64;
/** A slow router pauses after this much modelled time, so that its Hellos and urgent packets get their turn. */
const PAUSE_AFTER_MS = 100;

export class Flooder {
  readonly lists = new RetransmissionLists();
  private readonly awake = new Fifo<Outlet>();
  private readonly task: Task;
  private readonly pause: Timer;

  constructor(private readonly core: Core) {
    // Every job ends with `transmit`, so these have only to be jobs.
    this.task = core.scheduler.task(() => false);
    this.pause = core.scheduler.timer(() => undefined);
  }

  /** RFC 2328 §13.3. True if the LSA goes straight back out where it came in. */
  flood(lsa: Lsa, from: Neighbor | null): boolean {
    let floodedBack = false;
    for (const iface of lsa.store.area?.interfaces ?? this.core.interfaces) {
      if (iface.carries(lsa.store) && this.floodOn(iface, lsa, from) && iface === from?.iface)
        floodedBack = true;
    }
    return floodedBack;
  }

  serve(outlet: Outlet): void {
    outlet.awake = true;
    this.awake.push(outlet);
  }

  /** The outlets take turns, a packet each. */
  transmit(): void {
    if (this.pause.running) return;
    const pauseAtMs = this.core.nowMs + PAUSE_AFTER_MS;
    for (let left = PACKETS_A_JOB; left > 0;) {
      if (this.core.nowMs >= pauseAtMs) return this.pause.within(0);
      const outlet = this.awake.shift();
      if (!outlet) return;
      outlet.awake = outlet.sendOne();
      if (!outlet.awake) continue;
      this.awake.push(outlet);
      left--;
    }
    this.task.wake();
  }

  private floodOn(iface: Interface, lsa: Lsa, from: Neighbor | null): boolean {
    const { outlet } = iface;
    // Steps 3 and 4: the LAN has heard it or is about to, and only a retransmission is ours to make.
    const isHeard =
      iface === from?.iface &&
      (from.address === iface.designated || from.address === iface.backup || iface.state === 'Backup');
    let listed = false;
    for (const neighbor of iface.neighbors) {
      if (neighbor.state < EXCHANGE || neighbor.requests.settle(lsa) || neighbor === from) continue;
      if ((iface.muted && !lsa.store.link) || (isOpaque(lsa.type) && !neighbor.exchange.takesOpaque))
        continue;
      if (isCoveredByParallelLink(this.core, neighbor, lsa, from)) continue;
      if (!neighbor.retransmissions.add(lsa)) continue;
      listed = true;
      if (!outlet) {
        neighbor.outlet.flood(lsa);
      } else if (isHeard) {
        neighbor.retransmissions.sent(lsa);
        neighbor.outlet.wake();
      }
    }
    if (!outlet || !listed || isHeard) return false;
    outlet.flood(lsa);
    // A copy that may be held back is no good as an acknowledgement.
    return !outlet.isGated;
  }
}
