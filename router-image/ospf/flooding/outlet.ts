import type { Interface } from '../adjacency/interface.js';
import type { Neighbor } from '../adjacency/neighbor.js';
import { floodClass } from '../congestion/flood-order.js';
import { gatesFor } from '../congestion/gates.js';
import type { Core } from '../core.js';
import { MARK } from '../database/store.js';
import type { Lsa } from '../database/store.js';
import { UPDATE } from '../wire/packet.js';
import { Fifo } from '../work/fifo.js';
import type { Timer } from '../work/scheduler.js';
import { FLOOD, REPLY, RETRANSMISSION } from './gate.js';
import type { Gate, Traffic } from './gate.js';
import { UNSENT } from './retransmission-list.js';

const TRAFFIC = [REPLY, RETRANSMISSION, FLOOD] as const;

/**
 * Builds the updates for one neighbour, or for a whole LAN. It builds them at the last moment, so that an LSA
 * that has been replaced or acknowledged while it waited is not sent.
 */
export class Outlet {
  /** By `floodClass`. */
  private readonly floods: (Fifo<Lsa> | undefined)[] = [];
  private readonly replies = new Set<Lsa>();
  private gates: Gate[] = [];
  private readonly timer: Timer;
  queuedSinceMs = Infinity;
  /** It is in the flooder's list of outlets to be served. */
  awake = false;

  constructor(
    private readonly core: Core,
    private readonly iface: Interface,
    private readonly neighbor: Neighbor | null,
  ) {
    this.timer = core.scheduler.timer(() => this.wake());
  }

  get isGated(): boolean {
    return this.gates.length > 0;
  }

  configure(): void {
    this.gates = gatesFor(this.core, this.iface, this.neighbor);
    this.wake();
  }

  wake(): void {
    if (!this.awake) this.core.flooder.serve(this);
  }

  /** The LSA must be on the retransmission lists of those whom it is for. */
  flood(lsa: Lsa): void {
    const rank = floodClass(this.iface.settings, lsa);
    if (this.floods.length > rank + 1 && this.floods.some((queue, other) => other > rank && queue?.size)) {
      this.core.count('floodOrder:overtook');
    }
    (this.floods[rank] ??= new Fifo()).push(lsa);
    if (this.queuedSinceMs === Infinity) this.queuedSinceMs = this.core.nowMs;
    this.wake();
  }

  /** Sent once, with no acknowledgement awaited. */
  reply(lsa: Lsa): void {
    this.replies.add(lsa);
    this.wake();
  }

  queued(): Lsa[] {
    return this.floods.flatMap((queue) => queue?.toArray() ?? []);
  }

  clear(): void {
    this.floods.length = 0;
    this.replies.clear();
    this.queuedSinceMs = Infinity;
    this.timer.cancel();
  }

  /** Sends one update if it can, and otherwise sets its timer. */
  sendOne(): boolean {
    const { core } = this;
    let wakeMs = Infinity;
    for (const traffic of TRAFFIC) {
      const readyMs = this.readyMs(traffic);
      const opensMs = readyMs > core.nowMs ? readyMs : this.opensAtMs(traffic, readyMs);
      if (opensMs > core.nowMs) wakeMs = Math.min(wakeMs, opensMs);
      else if (this.send(traffic)) return true;
    }
    this.timer.at(wakeMs);
    return false;
  }

  private readyMs(traffic: Traffic): number {
    if (traffic === FLOOD) return this.queuedSinceMs;
    if (traffic === REPLY) return this.replies.size > 0 ? this.core.nowMs : Infinity;
    const list = this.neighbor?.retransmissions;
    const first = list?.first();
    return list && first ? list.dueMs(first) : Infinity;
  }

  private opensAtMs(traffic: Traffic, readyMs: number): number {
    for (const gate of this.gates) {
      const opensMs = gate.opensAtMs(traffic, readyMs);
      if (opensMs <= this.core.nowMs) continue;
      this.core.count(gate.counter);
      return opensMs;
    }
    return readyMs;
  }

  private send(traffic: Traffic): boolean {
    const { core, iface } = this;
    const writer = core.output.writer.begin(UPDATE);
    let most = iface.settings.maxLsasPerUpdate ?? Infinity;
    for (const gate of this.gates) most = Math.min(most, gate.room?.(traffic) ?? Infinity);
    if (traffic === FLOOD) this.addFloods(most);
    else if (traffic === REPLY) this.addReplies(most);
    else this.addRetransmissions(most);
    if (writer.count === 0) return false;
    for (const gate of this.gates) gate.passed?.(writer.count);
    core.output.send(iface, this.neighbor?.destination ?? iface.multicastAddress);
    return true;
  }

  /** An LSA larger than the MTU goes alone, to be fragmented by IP. */
  private fits(lsa: Lsa, most: number): boolean {
    const { count, length } = this.core.output.writer;
    return count === 0 || (count < most && length + lsa.length <= this.iface.room);
  }

  private write(lsa: Lsa): void {
    const { nowMs, output } = this.core;
    const delaySeconds = Math.max(1, Math.ceil(this.iface.settings.transmitDelayMs / 1000));
    output.writer.lsa(lsa.data, lsa.at, lsa.length, lsa.wireAge(nowMs, delaySeconds));
    lsa.sentAtMs = Math.floor(nowMs);
  }

  private addReplies(most: number): void {
    for (const lsa of this.replies) {
      if (!this.fits(lsa, most)) return;
      this.replies.delete(lsa);
      if (!lsa.is(MARK.removed)) this.write(lsa);
    }
  }

  private addRetransmissions(most: number): void {
    const list = this.neighbor?.retransmissions;
    for (let item = list?.first(); list && item?.lsa; item = list.first()) {
      if (list.dueMs(item) > this.core.nowMs || !this.fits(item.lsa, most)) return;
      this.write(item.lsa);
      list.resent(item);
    }
  }

  private addFloods(most: number): void {
    const audience = this.neighbor ? [this.neighbor] : this.iface.neighbors;
    for (const queue of this.floods) {
      for (let lsa = queue?.peek(); lsa; lsa = queue?.peek()) {
        if (!this.fits(lsa, most)) return;
        queue?.shift();
        if (this.startTimers(lsa, audience)) this.write(lsa);
      }
    }
    this.queuedSinceMs = Infinity;
  }

  /** False if nobody is still waiting for its first copy. */
  private startTimers(lsa: Lsa, audience: Neighbor[]): boolean {
    let wanted = false;
    for (const { retransmissions, outlet } of audience) {
      const item = retransmissions.find(lsa);
      if (item?.stage !== UNSENT) continue;
      retransmissions.sent(item);
      outlet.wake();
      wanted = true;
    }
    return wanted;
  }
}
