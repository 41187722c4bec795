import type { InterfaceData } from '../adjacency/structures.js';
import type { Lsa } from '../database/store.js';
import { LAST_FLOOD_CLASS } from '../hooks.js';
import type { Gate, Traffic } from '../hooks.js';
import { UPDATE } from '../wire/packet.js';
import { Fifo } from '../work/fifo.js';
import type { OutputContext } from '../work/output.js';
import type { Timer } from '../work/scheduler.js';
import type { Recipient } from './retransmission-list.js';
import type { Sender, Transmitter } from './transmitter.js';

const TRAFFIC: readonly Traffic[] = ['reply', 'retransmission', 'flood'];
const NO_GATES: readonly HeldGate[] = [];

interface HeldGate {
  gate: Gate;
  /** The counter of the times that it made an update wait. */
  held: string;
}

export interface UpdateContext extends OutputContext {
  readonly transmitter: Pick<Transmitter, 'serve'>;
}

interface Listener extends Recipient {
  readonly updates: UpdateQueue;
}

interface Link extends InterfaceData {
  readonly neighbors: readonly Listener[];
}

/** False unless the neighbour is still waiting for its first copy. */
function startTimer(lsa: Lsa, { retransmissions, updates }: Listener): boolean {
  if (!retransmissions.isUnsent(lsa)) return false;
  retransmissions.sent(lsa);
  updates.wake();
  return true;
}

/**
 * Builds the updates for one neighbour, or for a whole LAN. It builds them at the last moment, so that an LSA
 * that has been replaced or acknowledged while it waited is not sent.
 */
export class UpdateQueue implements Sender {
  /** Those of the first `floodClass`, which is the only one unless floods are ordered, and those of the others. */
  private readonly floods = new Fifo<Lsa>();
  private laterFloods: Fifo<Lsa>[] | null = null;
  private replies: Set<Lsa> | null = null;
  private gates = NO_GATES;
  private readonly timer: Timer;
  queuedSinceMs = Infinity;
  awake = false;

  constructor(
    private readonly context: UpdateContext,
    private readonly iface: Link,
    private readonly neighbor: Listener | null,
  ) {
    this.timer = context.scheduler.timer(() => this.wake());
  }

  get isGated(): boolean {
    return this.gates.length > 0;
  }

  configure(): void {
    const gates = this.context.hooks.gate.flatMap((hook) => {
      const gate = hook(this.iface, this.neighbor);
      return gate ? { gate, held: hook.held } : [];
    });
    this.gates = gates.length > 0 ? gates : NO_GATES;
    this.wake();
  }

  wake(): void {
    if (!this.awake) this.context.transmitter.serve(this);
  }

  /** The LSA must be on the retransmission lists of those whom it is for. */
  flood(lsa: Lsa): void {
    let rank = 0;
    for (const hook of this.context.hooks.floodClass) {
      rank = Math.min(Math.max(rank, hook(this.iface, lsa)), LAST_FLOOD_CLASS);
      if (this.laterFloods?.some(({ size }, index) => index >= rank && size > 0))
        this.context.count(hook.overtook);
    }
    if (rank === 0) this.floods.push(lsa);
    else
      (this.laterFloods ??= Array.from({ length: LAST_FLOOD_CLASS }, () => new Fifo()))[rank - 1].push(lsa);
    if (this.queuedSinceMs === Infinity) this.queuedSinceMs = this.context.nowMs;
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
    const { context } = this;
    let wakeMs = Infinity;
    for (const traffic of TRAFFIC) {
      const readyMs = this.readyMs(traffic);
      const opensMs = readyMs > context.nowMs ? readyMs : this.opensAtMs(traffic, readyMs);
      if (opensMs > context.nowMs) wakeMs = Math.min(wakeMs, opensMs);
      else if (this.send(traffic)) return true;
    }
    this.timer.at(wakeMs);
    return false;
  }

  private readyMs(traffic: Traffic): number {
    if (traffic === 'flood') return this.queuedSinceMs;
    if (traffic === 'reply') return this.replies ? this.context.nowMs : Infinity;
    return this.neighbor?.retransmissions.dueMs ?? Infinity;
  }

  private opensAtMs(traffic: Traffic, readyMs: number): number {
    for (const { gate, held } of this.gates) {
      const opensMs = gate.opensAtMs(traffic, readyMs);
      if (opensMs <= this.context.nowMs) continue;
      this.context.count(held);
      if (opensMs === Infinity) this.iface.isBlocked = true;
      return opensMs;
    }
    return readyMs;
  }

  private send(traffic: Traffic): boolean {
    const { context, iface } = this;
    const writer = context.output.writer.begin(UPDATE);
    let most = iface.settings.maxLsasPerUpdate ?? Infinity;
    for (const { gate } of this.gates) most = Math.min(most, gate.room?.(traffic) ?? Infinity);
    if (traffic === 'flood') this.addFloods(most);
    else if (traffic === 'reply') this.addReplies(most);
    else this.addRetransmissions(most);
    if (writer.count === 0) return false;
    for (const { gate } of this.gates) gate.passed?.(writer.count);
    context.output.send(iface, this.neighbor?.destination ?? iface.multicastAddress);
    return true;
  }

  /** An LSA larger than the MTU goes alone, to be fragmented by IP. */
  private fits(lsa: Lsa, most: number): boolean {
    const { count, length } = this.context.output.writer;
    return count === 0 || (count < most && length + lsa.length <= this.iface.room);
  }

  private write(lsa: Lsa): void {
    const { nowMs, output } = this.context;
    const delaySeconds = Math.max(1, Math.ceil(this.iface.settings.transmitDelayMs / 1000));
    output.writer.lsa(lsa.data, lsa.at, lsa.length, lsa.wireAge(nowMs, delaySeconds));
    lsa.sentAtMs = Math.floor(nowMs);
  }

  private addReplies(most: number): void {
    for (const lsa of this.replies ?? []) {
      if (!this.fits(lsa, most)) return;
      this.replies?.delete(lsa);
      if (!lsa.isRemoved) this.write(lsa);
    }
    this.replies = null;
  }

  private addRetransmissions(most: number): void {
    const list = this.neighbor?.retransmissions;
    for (let lsa = list?.first; list && lsa; lsa = list.first) {
      if (list.dueMs > this.context.nowMs || !this.fits(lsa, most)) return;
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
