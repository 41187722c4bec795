import type { Interface } from '../adjacency/interface.js';
import type { Neighbor } from '../adjacency/neighbor.js';
import { EXCHANGE } from '../adjacency/states.js';
import type { Core } from '../core.js';
import { copyBytes, u16, u32 } from '../wire/bytes.js';
import { LSA_HEADER_BYTES } from '../wire/lsa.js';
import { ACK, LIST_AT } from '../wire/packet.js';
import type { Timer } from '../work/scheduler.js';

/** RFC 2328 §13.5: headers gather until the timer fires or they fill a packet. */
export class DelayedAcks {
  private headers = new Uint8Array(0);
  private length = 0;
  private firstAtMs = 0;
  private readonly timer: Timer;

  constructor(
    private readonly core: Core,
    private readonly iface: Interface,
  ) {
    this.timer = core.scheduler.timer(() => this.send());
  }

  add(bytes: Uint8Array, at: number): void {
    const { room } = this.iface;
    if (this.length === 0) {
      if (this.headers.length !== room) this.headers = new Uint8Array(room);
      this.firstAtMs = this.core.nowMs;
      this.timer.at(this.dueMs);
    }
    copyBytes(bytes, at, LSA_HEADER_BYTES, this.headers, this.length);
    this.length += LSA_HEADER_BYTES;
    if (LIST_AT[ACK] + this.length + LSA_HEADER_BYTES > this.headers.length) this.send();
  }

  /** The interface's settings may have changed. */
  retime(): void {
    if (this.timer.running) this.timer.at(this.dueMs);
  }

  clear(): void {
    this.length = 0;
    this.timer.cancel();
  }

  private get dueMs(): number {
    const { ackDelayMs, retransmitIntervalMs } = this.iface.settings;
    return this.firstAtMs + Math.min(ackDelayMs, retransmitIntervalMs / 2);
  }

  private send(): void {
    const { iface, core } = this;
    const destinations = iface.outlet
      ? [iface.multicastAddress]
      : iface.neighbors.filter(({ state }) => state >= EXCHANGE).map(({ destination }) => destination);
    for (const destination of destinations) {
      core.output.writer.begin(ACK).append(this.headers, 0, this.length);
      core.output.send(iface, destination);
    }
    this.clear();
  }
}

/** For the LSAs at these offsets of an update. */
export function sendDirectAck(core: Core, neighbor: Neighbor, update: Buffer, offsets: number[]): void {
  const { iface } = neighbor;
  const most = Math.floor((iface.room - LIST_AT[ACK]) / LSA_HEADER_BYTES);
  for (let first = 0; first < offsets.length; first += most) {
    const writer = core.output.writer.begin(ACK);
    for (const at of offsets.slice(first, first + most)) writer.append(update, at, LSA_HEADER_BYTES);
    core.output.send(iface, neighbor.destination);
  }
}

/** §13.7. */
export function receiveAck(core: Core, { iface, retransmissions }: Neighbor, bytes: Buffer): void {
  const end = u16(bytes, 2);
  for (let at: number = LIST_AT[ACK]; at < end && retransmissions.size > 0; at += LSA_HEADER_BYTES) {
    const type = bytes[at + 3];
    const lsa = iface.storeFor(type)?.lsas.get(type, u32(bytes, at + 4), u32(bytes, at + 8));
    if (lsa && retransmissions.has(lsa) && lsa.olderThan(bytes, at, core.nowMs) === 0)
      retransmissions.acknowledged(lsa);
  }
}
