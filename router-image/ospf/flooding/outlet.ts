import type { Interface } from '../adjacency/interface.js';
import type { Neighbor } from '../adjacency/neighbor.js';
import { LAST_FLOOD_CLASS, floodClass } from '../congestion/flood-order.js';
import { gatesFor } from '../congestion/gates.js';
import type { Core } from '../core.js';
import { MARK } from '../database/store.js';
import type { Lsa } from '../database/store.js';
import { UPDATE } from '../wire/packet.js';
import { Fifo } from '../work/fifo.js';
import type { Timer } from '../work/scheduler.js';
import { FLOOD, REPLY, RETRANSMISSION } from './gate.js';
import type { Gate, Traffic } from './gate.js';

const TRAFFIC = [REPLY, RETRANSMISSION, FLOOD] as const;

/** False unless the neighbour is still waiting for its first copy. */
function startTimer(lsa: Lsa, { retransmissions, outlet }: Neighbor): boolean {
  if (!retransmissions.isUnsent(lsa)) return false;
  retransmissions.sent(lsa);
  outlet.wake();
  return true;
}

/**
 * Builds the updates for one neighbour, or for a whole LAN. It builds them at the last moment, so that an LSA
 * that has been replaced or acknowledged while it waited is not sent.
 */
export class Outlet {
  /** Those of the first `floodClass`, which is the only one unless floods are ordered, and those of the others. */
  private readonly floods = new Fifo<Lsa>();
  private laterFloods: Fifo<Lsa>[] | null = null;
  private replies: Set<Lsa> | null = null;
  private gates: readonly Gate[] = [];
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
    if (this.laterFloods?.some(({ size }, index) => index >= rank && size > 0))
      this.core.count('floodOrder:overtook');
    if (rank === 0) this.floods.push(lsa);
    else
      (this.laterFloods ??= Array.from({ length: LAST_FLOOD_CLASS }, () => new Fifo()))[rank - 1].push(lsa);
    if (this.queuedSinceMs === Infinity) this.queuedSinceMs = this.core.nowMs;
    this.wake();
  }

  /** Sent once, with no acknowledgement awaited. */
  reply(lsa: Lsa): void {
    (this.replies ??= new Set()).add(lsa);
    this.wake();
  }

  queued(): Lsa[] {
    return [this.floods, ...(this.laterFloods ?? [])].flatMap((queue) => queue.toArray());
  }

  clear(): void {
    this.floods.clear();
    this.laterFloods = this.replies = null;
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
    if (traffic === REPLY) return this.replies ? this.core.nowMs : Infinity;
    return this.neighbor?.retransmissions.dueMs ?? Infinity;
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
    for (const lsa of this.replies ?? []) {
      if (!this.fits(lsa, most)) return;
      this.replies?.delete(lsa);
      if (!lsa.is(MARK.removed)) this.write(lsa);
    }
    this.replies = null;
  }

  private addRetransmissions(most: number): void {
    const list = this.neighbor?.retransmissions;
    for (let lsa = list?.first; list && lsa; lsa = list.first) {
      if (list.dueMs > this.core.nowMs || !this.fits(lsa, most)) return;
      this.write(lsa);
      list.resent(lsa);
    }
  }

  private addFloods(most: number): void {
    if (!this.drain(this.floods, most)) return;
    if (this.laterFloods) for (const queue of this.laterFloods) if (!this.drain(queue, most)) return;
    this.queuedSinceMs = Infinity;
  }

  /** False if the packet fills first. */
  private drain(queue: Fifo<Lsa>, most: number): boolean {
    for (let lsa = queue.peek(); lsa; lsa = queue.peek()) {
      if (!this.fits(lsa, most)) return false;
      queue.shift();
      let isWanted = false;
      if (this.neighbor) isWanted = startTimer(lsa, this.neighbor);
      else for (const neighbor of this.iface.neighbors) isWanted = startTimer(lsa, neighbor) || isWanted;
      if (isWanted) this.write(lsa);
    }
    return true;
  }
}
