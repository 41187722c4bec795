import { LsaTable } from '../database/lsa-table.js';
import type { Lsa } from '../database/store.js';
import { lsaAdvertisingRouter, lsaId, lsaType } from '../wire/fields.js';
import { ITEM_BYTES, LIST_AT, REQUEST } from '../wire/packet.js';
import { Fifo } from '../work/fifo.js';
import type { OutputContext } from '../work/output.js';
import type { Timer } from '../work/scheduler.js';
import type { NeighborData } from './structures.js';

/** A header within the Database Description that brought it. */
interface Request {
  bytes: Buffer;
  at: number;
  asked: boolean;
  met: boolean;
}

/** The LSAs to be fetched from a neighbour (RFC 2328 §10.9). */
export class RequestList {
  private readonly table = new LsaTable<Request>();
  private readonly unasked = new Fifo<Request>();
  private asked: Request[] = [];
  private outstanding = 0;
  private sentAtMs = 0;
  private readonly timer: Timer;

  constructor(
    private readonly context: OutputContext,
    private readonly neighbor: NeighborData,
  ) {
    this.timer = context.scheduler.timer(() => this.send());
  }

  get size(): number {
    return this.table.size;
  }

  has(type: number, id: number, advertisingRouter: number): boolean {
    return this.size > 0 && this.table.get(type, id, advertisingRouter) !== undefined;
  }

  add(bytes: Buffer, at: number): void {
    const [type, id, advertisingRouter] = [
      lsaType(bytes, at),
      lsaId(bytes, at),
      lsaAdvertisingRouter(bytes, at),
    ];
    const listed = this.table.get(type, id, advertisingRouter);
    if (listed) return void Object.assign(listed, { bytes, at });
    const request = { bytes, at, asked: false, met: false };
    this.table.set(type, id, advertisingRouter, request);
    this.unasked.push(request);
  }

  /** §13.3(1b), for an LSA just installed. True if the neighbour has it already, or a newer one. */
  settle(lsa: Lsa): boolean {
    const request = this.size > 0 && this.table.get(lsa.type, lsa.id, lsa.advertisingRouter);
    if (!request) return false;
    const theirs = lsa.olderThan(request.bytes, request.at, this.context.nowMs);
    if (theirs > 0) return true;
    this.table.delete(lsa.type, lsa.id, lsa.advertisingRouter);
    request.met = true;
    this.neighbor.progressAtMs = this.context.nowMs;
    if (request.asked) this.outstanding--;
    if (this.outstanding === 0) this.timer.within(0);
    return theirs === 0;
  }

  /** One request packet is out at a time. */
  ask(): void {
    if (this.outstanding === 0) this.send();
  }

  /** The retransmit interval may have changed. */
  retime(): void {
    if (this.outstanding > 0)
      this.timer.at(this.sentAtMs + this.neighbor.iface.settings.retransmitIntervalMs);
  }

  clear(): void {
    this.table.clear();
    this.unasked.clear();
    this.asked = [];
    this.outstanding = 0;
    this.timer.cancel();
  }

  private send(): void {
    const { context, neighbor } = this;
    const { iface } = neighbor;
    if (this.size === 0) {
      this.clear();
      return neighbor.handle('LoadingDone');
    }
    const asked = (this.asked = this.asked.filter(({ met }) => !met));
    const room = Math.floor((iface.room - LIST_AT[REQUEST]) / ITEM_BYTES[REQUEST]);
    while (asked.length < room && this.unasked.size > 0) {
      const request = this.unasked.shift() as Request;
      if (!request.met) asked.push(request);
      request.asked = true;
    }
    this.outstanding = asked.length;
    const writer = context.output.writer.begin(REQUEST);
    for (const { bytes, at } of asked) writer.request(bytes, at);
    context.output.send(iface, neighbor.destination);
    this.sentAtMs = context.nowMs;
    this.timer.after(iface.settings.retransmitIntervalMs);
  }
}
