import { resyncBits } from '../congestion/out-of-band-resync.js';
import type { Core } from '../core.js';
import { MARK } from '../database/store.js';
import type { Lsa } from '../database/store.js';
import { u16, u32 } from '../wire/bytes.js';
import { llsBytes } from '../wire/lls.js';
import { LSA_HEADER_BYTES, OPTION, isOpaque } from '../wire/lsa.js';
import { DD_FLAG, DD_OPENING, DESCRIPTION, LIST_AT, readDescription, readRequests } from '../wire/packet.js';
import type { Description } from '../wire/packet.js';
import type { Timer } from '../work/scheduler.js';
import type { Neighbor } from './neighbor.js';
import { EXCHANGE, EX_START, FULL, INIT, LOADING } from './states.js';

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
  /** When the exchange last moved on. */
  progressAtMs = 0;

  constructor(
    private readonly core: Core,
    private readonly neighbor: Neighbor,
  ) {
    this.sequence = Math.floor(core.random() * 2 ** 30);
    this.timer = core.scheduler.timer(() => this.send());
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
    this.lastReceived = null;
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
    if (neighbor.state === INIT) neighbor.reconsider('2-WayReceived');
    if (neighbor.state < EX_START) return;
    if (this.isDuplicate(packet)) return this.isMaster ? undefined : this.send();
    if (!neighbor.resync.admits(packet.flags)) return;
    if (neighbor.state === EX_START) return this.negotiate(packet, bytes);
    const expected = this.isMaster ? this.sequence : (this.sequence + 1) >>> 0;
    const inOrder =
      neighbor.state === EXCHANGE &&
      (packet.flags & (DD_FLAG.init | DD_FLAG.master)) === (this.isMaster ? 0 : DD_FLAG.master) &&
      packet.options === neighbor.options &&
      packet.sequence === expected;
    if (inOrder) this.accept(packet, bytes);
    else neighbor.restartExchange('SeqNumberMismatch');
  }

  /** §10.7. */
  answerRequests(bytes: Buffer): void {
    const { neighbor } = this;
    if (neighbor.state < EXCHANGE) return;
    for (const { type, id, advertisingRouter } of readRequests(bytes)) {
      const lsa = neighbor.iface.storeFor(type)?.lsas.get(type, id, advertisingRouter);
      if (!lsa) return neighbor.restartExchange('BadLSReq');
      neighbor.outlet.reply(lsa);
    }
  }

  private isDuplicate({ flags, options, sequence }: Description): boolean {
    const last = this.lastReceived;
    return last?.sequence === sequence && last.flags === flags && last.options === options;
  }

  private negotiate(packet: Description, bytes: Buffer): void {
    const { core, neighbor } = this;
    const theyLead = neighbor.id > core.routerId;
    const agreed = theyLead
      ? (packet.flags & DD_OPENING) === DD_OPENING && u16(bytes, 2) === LIST_AT[DESCRIPTION]
      : (packet.flags & (DD_FLAG.init | DD_FLAG.master)) === 0 && packet.sequence === this.sequence;
    if (!agreed) return core.limiter.withdraw(neighbor);
    if (!core.limiter.admits(neighbor, bytes)) return;
    this.isMaster = !theyLead;
    this.timer.cancel();
    neighbor.options = packet.options;
    neighbor.moveTo(EXCHANGE, 'NegotiationDone');
    this.listDatabase();
    this.accept(packet, bytes);
  }

  private listDatabase(): void {
    const { core, neighbor } = this;
    const { iface } = neighbor;
    this.described = 0;
    for (const store of iface.muted
      ? [iface.store]
      : [iface.area.store, iface.store, core.database.external]) {
      for (const lsa of iface.carries(store) ? store.lsas.values() : []) {
        if (isOpaque(lsa.type) && !this.takesOpaque) continue;
        if (!lsa.flushed) this.summary.push(lsa);
        else if (!lsa.is(MARK.retired)) this.offerFlush(lsa);
      }
    }
  }

  private offerFlush(lsa: Lsa): void {
    if (this.neighbor.retransmissions.add(lsa)) this.neighbor.outlet.flood(lsa);
  }

  /** RFC 5250 §3.1. */
  get takesOpaque(): boolean {
    return (this.neighbor.options & OPTION.opaque) !== 0 && this.neighbor.iface.settings.opaque;
  }

  private accept(packet: Description, bytes: Buffer): void {
    const { core, neighbor } = this;
    this.lastReceived = packet;
    this.progressAtMs = core.nowMs;
    for (let at: number = LIST_AT[DESCRIPTION]; at < u16(bytes, 2); at += LSA_HEADER_BYTES) {
      const store = neighbor.iface.storeFor(bytes[at + 3]);
      if (!store) return neighbor.restartExchange('SeqNumberMismatch');
      const held = store.lsas.get(bytes[at + 3], u32(bytes, at + 4), u32(bytes, at + 8));
      const theirs = held?.olderThan(bytes, at, core.nowMs) ?? 1;
      if (theirs > 0) neighbor.requests.add(bytes, at);
      else if (theirs < 0 && held?.is(MARK.retired)) this.offerFlush(held);
    }
    const isDone = (): boolean => ((packet.flags | this.flags) & DD_FLAG.more) === 0;
    this.sequence = this.isMaster ? (this.sequence + 1) >>> 0 : packet.sequence;
    const doneBefore = this.isMaster && isDone();
    if (!doneBefore) this.describeMore();
    if (doneBefore || (!this.isMaster && isDone())) {
      this.timer.cancel();
      this.summary = [];
      neighbor.moveTo(neighbor.requests.size > 0 ? LOADING : FULL, 'ExchangeDone');
    }
    neighbor.requests.ask();
  }

  private describeMore(): void {
    const { core, summary } = this;
    const { iface } = this.neighbor;
    const room = iface.room - LIST_AT[DESCRIPTION] - llsBytes(iface.authenticator);
    const next = summary.slice(
      this.described,
      this.described + Math.max(1, Math.floor(room / LSA_HEADER_BYTES)),
    );
    const live = next.filter((lsa) => !lsa.is(MARK.removed));
    this.described += next.length;
    this.headers = Buffer.allocUnsafe(live.length * LSA_HEADER_BYTES);
    live.forEach((lsa, index) => lsa.copyHeader(this.headers, index * LSA_HEADER_BYTES, core.nowMs));
    this.setFlags(
      (this.isMaster ? DD_FLAG.master : 0) | (this.described < summary.length ? DD_FLAG.more : 0),
    );
    this.send();
  }

  private setFlags(flags: number): void {
    this.flags = flags | (this.neighbor.resync.active ? DD_FLAG.resync : 0);
  }

  private send(): void {
    const { core, neighbor } = this;
    const { iface } = neighbor;
    const extendedOptions = resyncBits(core, iface, false);
    core.output.writer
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
    core.output.send(iface, neighbor.destination, extendedOptions);
    this.sentAtMs = core.nowMs;
    if (this.isMaster) this.timer.after(iface.settings.retransmitIntervalMs);
  }
}
