import { MARK } from '../database/store.js';
import type { Lsa } from '../database/store.js';
import { lsaAdvertisingRouter, lsaId, lsaType, packetLength } from '../wire/fields.js';
import { llsBytes } from '../wire/lls.js';
import { LSA_HEADER_BYTES, OPTION } from '../wire/lsa.js';
import { DD_FLAG, DD_OPENING, DESCRIPTION, LIST_AT, readDescription, readRequests } from '../wire/packet.js';
import type { Description } from '../wire/packet.js';
import type { OutputContext } from '../work/output.js';
import type { Timer } from '../work/scheduler.js';
import type { RequestList } from './request-list.js';
import { resyncBits } from './resync.js';
import type { Resync, ResyncContext } from './resync.js';
import type { NeighborData, StructureContext } from './structures.js';

export interface ExchangeContext extends OutputContext, ResyncContext, StructureContext {}

/** What an exchange needs of its neighbour. */
interface Partner extends NeighborData {
  readonly requests: Pick<RequestList, 'add' | 'ask'>;
  readonly updates: { reply(lsa: Lsa): void };
  readonly resync: Pick<Resync, 'active' | 'admits'>;
  flood(lsa: Lsa): void;
}

/** The Database Description packets of one adjacency (RFC 2328 §10.6 to §10.8). */
export class Exchange {
  private isMaster = true;
  private sequence: number;
  private summary: Lsa[] = [];
  private described = 0;
  /** The last packet sent, in parts, since each copy has its own cryptographic sequence number. */
  private flags = 0;
  private headers = Buffer.alloc(0);
  private lastReceived: Description | null = null;
  private sentAtMs = 0;
  private readonly timer: Timer;
  /** The packet that would have ended the negotiation, while a mechanism holds that back. */
  private parked: Buffer | null = null;

  constructor(
    private readonly context: ExchangeContext,
    private readonly neighbor: Partner,
  ) {
    this.sequence = Math.floor(context.random() * 2 ** 30);
    this.timer = context.scheduler.timer(() => this.send());
  }

  start(): void {
    this.stop();
    this.isMaster = true;
    this.sequence = (this.sequence + 1) >>> 0;
    this.setFlags(DD_OPENING);
    this.send();
  }

  stop(): void {
    this.timer.cancel();
    this.summary = [];
    this.headers = Buffer.alloc(0);
    this.lastReceived = this.parked = null;
  }

  get isParked(): boolean {
    return this.parked !== null;
  }

  resume(): void {
    const { parked } = this;
    this.parked = null;
    if (parked) this.receive(parked);
  }

  /** The retransmit interval may have changed. */
  retime(): void {
    if (this.timer.running) this.timer.at(this.sentAtMs + this.neighbor.iface.settings.retransmitIntervalMs);
  }

  receive(bytes: Buffer): void {
    const { neighbor } = this;
    const { iface } = neighbor;
    const packet = readDescription(bytes);
    packet.options &= ~OPTION.lls;
    if (packet.mtu > iface.config.mtu && !iface.virtual) return void iface.mismatch(neighbor.address, 'mtu');
    neighbor.handle('2-WayReceived');
    if (!neighbor.atLeast('ExStart')) return;
    if (this.isDuplicate(packet)) return this.isMaster ? undefined : this.send();
    if (!neighbor.resync.admits(packet.flags)) return;
    if (neighbor.state === 'ExStart') return this.negotiate(packet, bytes);
    const expected = this.isMaster ? this.sequence : (this.sequence + 1) >>> 0;
    const inOrder =
      neighbor.state === 'Exchange' &&
      (packet.flags & (DD_FLAG.init | DD_FLAG.master)) === (this.isMaster ? 0 : DD_FLAG.master) &&
      packet.options === neighbor.options &&
      packet.sequence === expected;
    if (inOrder) this.accept(packet, bytes);
    else neighbor.handle('SeqNumberMismatch');
  }

  /** §10.7. */
  answerRequests(bytes: Buffer): void {
    const { neighbor } = this;
    if (!neighbor.atLeast('Exchange')) return;
    for (const { type, id, advertisingRouter } of readRequests(bytes)) {
      const lsa = neighbor.iface.storeFor(type)?.lsas.get(type, id, advertisingRouter);
      if (!lsa) return neighbor.handle('BadLSReq');
      neighbor.updates.reply(lsa);
    }
  }

  private isDuplicate({ flags, options, sequence }: Description): boolean {
    const last = this.lastReceived;
    return last?.sequence === sequence && last.flags === flags && last.options === options;
  }

  private negotiate(packet: Description, bytes: Buffer): void {
    const { context, neighbor } = this;
    const theyLead = neighbor.id > context.routerId;
    const agreed = theyLead
      ? (packet.flags & DD_OPENING) === DD_OPENING && packetLength(bytes) === LIST_AT[DESCRIPTION]
      : (packet.flags & (DD_FLAG.init | DD_FLAG.master)) === 0 && packet.sequence === this.sequence;
    const isHeld = agreed && !context.hooks.allowsExchange.every((allows) => allows(neighbor));
    this.parked = isHeld ? bytes : null;
    if (!agreed || isHeld) return;
    this.isMaster = !theyLead;
    this.timer.cancel();
    neighbor.options = packet.options;
    neighbor.handle('NegotiationDone');
    this.listDatabase();
    this.accept(packet, bytes);
  }

  private listDatabase(): void {
    const { context, neighbor } = this;
    const { iface } = neighbor;
    this.described = 0;
    for (const store of iface.muted
      ? [iface.store]
      : [iface.area.store, iface.store, context.database.external]) {
      for (const lsa of iface.carries(store) ? store.lsas.values() : []) {
        if (!neighbor.takes(lsa)) continue;
        if (!lsa.flushed) this.summary.push(lsa);
        else if (!lsa.is(MARK.retired)) neighbor.flood(lsa);
      }
    }
  }

  private accept(packet: Description, bytes: Buffer): void {
    const { context, neighbor } = this;
    this.lastReceived = packet;
    neighbor.progressAtMs = context.nowMs;
    for (let at: number = LIST_AT[DESCRIPTION]; at < packetLength(bytes); at += LSA_HEADER_BYTES) {
      const store = neighbor.iface.storeFor(lsaType(bytes, at));
      if (!store) return neighbor.handle('SeqNumberMismatch');
      const held = store.lsas.get(lsaType(bytes, at), lsaId(bytes, at), lsaAdvertisingRouter(bytes, at));
      const theirs = held?.olderThan(bytes, at, context.nowMs) ?? 1;
      if (theirs > 0) neighbor.requests.add(bytes, at);
      else if (theirs < 0 && held?.is(MARK.retired)) neighbor.flood(held);
    }
    const isDone = (): boolean => ((packet.flags | this.flags) & DD_FLAG.more) === 0;
    this.sequence = this.isMaster ? (this.sequence + 1) >>> 0 : packet.sequence;
    const doneBefore = this.isMaster && isDone();
    if (!doneBefore) this.describeMore();
    if (doneBefore || (!this.isMaster && isDone())) {
      this.timer.cancel();
      this.summary = [];
      neighbor.handle('ExchangeDone');
    }
    neighbor.requests.ask();
  }

  private describeMore(): void {
    const { context, summary } = this;
    const { iface } = this.neighbor;
    const room = iface.room - LIST_AT[DESCRIPTION] - llsBytes(iface.authenticator);
    const next = summary.slice(
      this.described,
      this.described + Math.max(1, Math.floor(room / LSA_HEADER_BYTES)),
    );
    const live = next.filter((lsa) => !lsa.isRemoved);
    this.described += next.length;
    this.headers = Buffer.allocUnsafe(live.length * LSA_HEADER_BYTES);
    live.forEach((lsa, index) => lsa.copyHeader(this.headers, index * LSA_HEADER_BYTES, context.nowMs));
    this.setFlags(
      (this.isMaster ? DD_FLAG.master : 0) | (this.described < summary.length ? DD_FLAG.more : 0),
    );
    this.send();
  }

  private setFlags(flags: number): void {
    this.flags = flags | (this.neighbor.resync.active ? DD_FLAG.resync : 0);
  }

  private send(): void {
    const { context, neighbor } = this;
    const { iface } = neighbor;
    const extendedOptions = resyncBits(context, iface, false);
    context.output.writer
      .description({
        mtu: iface.virtual ? 0 : iface.config.mtu,
        options:
          iface.options |
          (iface.settings.opaque ? OPTION.opaque : 0) |
          (extendedOptions === null ? 0 : OPTION.lls),
        flags: this.flags,
        sequence: this.sequence,
      })
      .append(this.headers, 0, this.headers.length);
    context.output.send(iface, neighbor.destination, extendedOptions);
    this.sentAtMs = context.nowMs;
    if (this.isMaster) this.timer.after(iface.settings.retransmitIntervalMs);
  }
}
