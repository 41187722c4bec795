import { ALL_SPF_ROUTERS } from '../ospf/address.js';
import { sameBytes } from '../ospf/wire/bytes.js';
import { packetInstanceId, packetType } from '../ospf/wire/fields.js';
import {
  ACK,
  DESCRIPTION,
  HELLO,
  LIST_AT,
  PACKET_HEADER_BYTES,
  REQUEST,
  UPDATE,
  packetFault,
  readDescription,
} from '../ospf/wire/packet.js';
import type { ListenerConfig, ListenerHost } from './config.js';
import { checksumHolds } from './checksum.js';
import { PartialAdjacency } from './partial-adjacency.js';

/** In the order of `Heard.withheld`. */
export const WITHHELD_TYPES = [HELLO, DESCRIPTION, REQUEST, ACK];

const REPORT_INTERVAL_MS = 1000;
const AUTHENTICATION_AT = 16;
const MOST_SENDERS = 10_000;
const NOTHING = new Uint8Array();

const senderKeyOf = (source: number, packet: Uint8Array): number => source * 256 + packetInstanceId(packet);

/** Passes LSAs on without analysing them. It has no timers, and acts only when a packet arrives. */
export class Listener {
  private readonly adjacency: PartialAdjacency | null = null;
  private readonly hellos = new Map<number, Uint8Array>();
  private readonly mtus = new Map<number, number>();
  private withheld = WITHHELD_TYPES.map(() => 0);
  private passedAtMs = -Infinity;

  constructor(
    private readonly config: ListenerConfig,
    private readonly host: ListenerHost,
  ) {
    if (config.mode !== 'partial') return;
    this.adjacency = new PartialAdjacency(config, {
      send: (bytes) => host.send(bytes),
      vanished: (nowMs, source, update) => this.pass(nowMs, source, ALL_SPF_ROUTERS, update, true),
    });
  }

  /** Why the router on a point-to-point link is not flooding to this listener, or null if it is. */
  get obstacle(): string | null {
    return this.adjacency?.obstacle ?? null;
  }

  receive(nowMs: number, source: number, destination: number, bytes: Uint8Array): void {
    const { config } = this;
    const addressed =
      destination === ALL_SPF_ROUTERS || (config.mode === 'partial' && destination === config.address);
    if (!(addressed || config.mode === 'tap') || (config.mode === 'partial' && source === config.address))
      return;
    const type = packetType(bytes);
    if (type === HELLO && config.mode !== 'partial' && this.isRepeat(source, bytes))
      return this.withhold(nowMs, type);
    if (packetFault(bytes) || !checksumHolds(bytes)) return;
    const requested =
      packetInstanceId(bytes) === 0 && (this.adjacency?.receive(nowMs, source, bytes) ?? false);
    const isNews =
      type === HELLO ? !this.isRepeat(source, bytes) : type === DESCRIPTION && this.takesMtu(source, bytes);
    if (type !== UPDATE && !isNews) return this.withhold(nowMs, type);
    const copy = new Uint8Array(bytes).fill(0, AUTHENTICATION_AT, PACKET_HEADER_BYTES);
    if (type === HELLO) {
      if (this.hellos.size === MOST_SENDERS) this.hellos.clear();
      this.hellos.set(senderKeyOf(source, bytes), copy);
    }
    this.pass(nowMs, source, destination, copy, requested);
  }

  /** Passes on the time and the counts. */
  report(nowMs: number): void {
    this.pass(nowMs, 0, 0, NOTHING, false);
  }

  /** Whether a Hello has the same router, area, timers, priority, DR and BDR as its sender's last. */
  private isRepeat(source: number, bytes: Uint8Array): boolean {
    const last = this.hellos.get(senderKeyOf(source, bytes));
    const fields = PACKET_HEADER_BYTES;
    return (
      !!last &&
      sameBytes(last, 4, bytes, 4, 8) &&
      sameBytes(last, fields, bytes, fields, LIST_AT[HELLO] - fields)
    );
  }

  /** Whether a Database Description is its sender's first with this MTU, which no other packet shows. */
  private takesMtu(source: number, bytes: Uint8Array): boolean {
    const { mtu } = readDescription(bytes);
    if (this.mtus.get(source) === mtu) return false;
    if (this.mtus.size === MOST_SENDERS) this.mtus.clear();
    this.mtus.set(source, mtu);
    return true;
  }

  private withhold(nowMs: number, type: number): void {
    this.withheld[WITHHELD_TYPES.indexOf(type)]++;
    if (nowMs - this.passedAtMs >= REPORT_INTERVAL_MS) this.report(nowMs);
  }

  private pass(
    atMs: number,
    source: number,
    destination: number,
    bytes: Uint8Array,
    requested: boolean,
  ): void {
    const { withheld } = this;
    this.withheld = withheld.map(() => 0);
    this.passedAtMs = atMs;
    this.host.pass({ atMs, source, destination, bytes, requested, withheld });
  }
}
