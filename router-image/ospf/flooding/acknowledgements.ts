import type { InterfaceData, NeighborData } from '../adjacency/structures.js';
import type { Context } from '../context.js';
import { copyBytes } from '../wire/bytes.js';
import { lsaAdvertisingRouter, lsaId, lsaType, packetLength } from '../wire/fields.js';
import { LSA_HEADER_BYTES } from '../wire/lsa.js';
import { ACK, LIST_AT } from '../wire/packet.js';
import type { OutputContext } from '../work/output.js';
import type { Timer } from '../work/scheduler.js';
import type { Recipient } from './retransmission-list.js';

/** RFC 2328 §13.5: headers gather until the timer fires or they fill a packet. */
export class DelayedAcks {
  private headers = new Uint8Array(0);
  private length = 0;
  private firstAtMs = 0;
  private readonly timer: Timer;

  constructor(
    private readonly context: OutputContext,
    private readonly iface: InterfaceData,
  ) {
    this.timer = context.scheduler.timer(() => this.send());
  }

  add(bytes: Uint8Array, at: number): void {
    const { room } = this.iface;
    if (this.length === 0) {
      if (this.headers.length !== room) this.headers = new Uint8Array(room);
      this.firstAtMs = this.context.nowMs;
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
    const { iface, context } = this;
    const destinations = iface.linkType.electsDr
      ? [iface.multicastAddress]
      : iface.neighbors.filter((each) => each.atLeast('Exchange')).map(({ destination }) => destination);
    for (const destination of destinations) {
      context.output.writer.begin(ACK).append(this.headers, 0, this.length);
      context.output.send(iface, destination);
    }
    this.clear();
  }
}

/** For the LSAs at these offsets of an update. */
export function sendDirectAck(
  context: OutputContext,
  neighbor: NeighborData,
  update: Buffer,
  offsets: number[],
): void {
  const { iface } = neighbor;
  const most = Math.floor((iface.room - LIST_AT[ACK]) / LSA_HEADER_BYTES);
  for (let first = 0; first < offsets.length; first += most) {
    const writer = context.output.writer.begin(ACK);
    for (const at of offsets.slice(first, first + most)) writer.append(update, at, LSA_HEADER_BYTES);
    context.output.send(iface, neighbor.destination);
  }
}

/** §13.7. */
export function receiveAck(context: Context, { iface, retransmissions }: Recipient, bytes: Buffer): void {
  const end = packetLength(bytes);
  for (let at: number = LIST_AT[ACK]; at < end && retransmissions.size > 0; at += LSA_HEADER_BYTES) {
    const type = lsaType(bytes, at);
    const lsa = iface.storeFor(type)?.lsas.get(type, lsaId(bytes, at), lsaAdvertisingRouter(bytes, at));
    if (lsa && retransmissions.has(lsa) && lsa.olderThan(bytes, at, context.nowMs) === 0)
      retransmissions.acknowledged(lsa);
  }
}
