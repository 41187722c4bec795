import { lsaAgeField, packetArea, packetRouterId, packetType } from '../ospf/wire/fields.js';
import { Authenticator } from '../ospf/wire/authentication.js';
import {
  INITIAL_SEQUENCE,
  LSA_HEADER_BYTES,
  MAX_AGE,
  OPTION,
  ROUTER_LSA,
  ageAt,
  buildLsa,
} from '../ospf/wire/lsa.js';
import { PacketWriter } from '../ospf/wire/packet-writer.js';
import {
  ACK,
  DD_FLAG,
  DESCRIPTION,
  HELLO,
  IP_HEADER_BYTES,
  ITEM_BYTES,
  LIST_AT,
  REQUEST,
  UPDATE,
  lsaOffsets,
  readDescription,
  readHello,
} from '../ospf/wire/packet.js';
import type { Description } from '../ospf/wire/packet.js';
import type { PartialConfig } from './config.js';
import { Inventory } from './inventory.js';

const OPENING = DD_FLAG.init | DD_FLAG.more | DD_FLAG.master;
const SMALLEST_MTU = 576;
const RETRY_MS = 1000;
/** The least time between Hellos, so that two parties that each answer the other's do not go on for ever. */
const HELLO_GAP_MS = 20;
/**
 * RFC 2328 §14: a router keeps flushed LSAs while any neighbour is Loading. So the listener drops the adjacency once a
 * day, for longer than the minute between FRR's attempts to remove them.
 */
const PAUSE = { afterMs: 86_400_000, forMs: 70_000 };

export interface AdjacencyHost {
  send(bytes: Buffer): void;
  /** An update, made here, that flushes an LSA which left the router's LSDB during a break. */
  vanished(nowMs: number, source: number, update: Buffer): void;
}

/**
 * Holds a router in the state Loading, in which it floods to a neighbour (§13.3) and does not advertise it
 * (§12.4.1.1). The listener describes one LSA that does not exist, and never answers the request for it.
 */
export class PartialAdjacency {
  obstacle: string | null = 'no Hello has been heard';
  private readonly authenticator: Authenticator;
  private readonly writer = new PacketWriter();
  private readonly inventory = new Inventory();
  private state: 'idle' | 'opening' | 'exchange' | 'partial' = 'idle';
  private peer = { id: 0, address: 0, area: 0, options: 0, mtu: 0 };
  private nowMs = 0;
  private helloAtMs = -Infinity;
  private askedAtMs = 0;
  private restAtMs = Infinity;
  private cryptographicSequence = 0;
  private sequence = 0;
  private lastSent = { flags: 0, withPhantom: false };

  constructor(
    private readonly config: PartialConfig,
    private readonly host: AdjacencyHost,
  ) {
    this.authenticator = new Authenticator(config.settings.authentication);
  }

  /** Takes a packet that has been validated. Says whether it is an update that answers a request. */
  receive(nowMs: number, source: number, bytes: Uint8Array): boolean {
    this.nowMs = nowMs;
    if (!this.authenticator.accepts(bytes)) {
      if (this.state === 'idle') this.obstacle = "the router's authentication differs from the listener's";
    } else if (packetType(bytes) === HELLO) {
      this.hello(source, bytes);
    } else if (packetRouterId(bytes) === this.peer.id && nowMs < this.restAtMs) {
      if (packetType(bytes) === DESCRIPTION) this.description(bytes);
      if (packetType(bytes) === UPDATE && this.state !== 'idle') return this.update(bytes);
    }
    return false;
  }

  private get isMaster(): boolean {
    return this.config.routerId > this.peer.id;
  }

  private hello(source: number, bytes: Uint8Array): void {
    const { nowMs, config } = this;
    const hello = readHello(bytes);
    const id = packetRouterId(bytes);
    if (id === config.routerId || hello.designated !== 0) {
      this.obstacle =
        id === config.routerId ? "the router has the listener's router ID" : 'this is a LAN: listen silently';
      return;
    }
    if (nowMs >= this.restAtMs + PAUSE.forMs) this.restAtMs = Infinity;
    const paused = nowMs >= this.restAtMs;
    if (id !== this.peer.id || paused || !hello.neighbors.includes(config.routerId)) this.state = 'idle';
    if (this.state === 'idle') this.obstacle = paused ? null : 'the router has not begun a database exchange';
    const options = hello.options & (OPTION.external | OPTION.nssa);
    this.peer = { ...this.peer, id, address: source, area: packetArea(bytes), options };
    if (nowMs - this.helloAtMs < HELLO_GAP_MS) return;
    this.helloAtMs = nowMs;
    this.writer.hello({ ...hello, options, priority: 0, backup: 0, neighbors: paused ? [] : [id] });
    this.send();
    if (this.state === 'partial') this.reportFlushed();
    if (this.state === 'idle' || nowMs - this.askedAtMs < RETRY_MS) return;
    if (this.state === 'partial') this.request();
    else if (this.isMaster) this.describe(this.lastSent);
  }

  /** Handles a Database Description packet (§10.6 and §10.8). */
  private description(bytes: Uint8Array): void {
    const description = readDescription(bytes);
    const { flags, sequence } = description;
    if (flags & DD_FLAG.init) return this.opened(description);
    // A router that takes the exchange for further on than it is starts again on seeing the I bit (§10.6).
    if (this.state === 'idle') return this.describe({ flags: OPENING, withPhantom: false });
    const more = (flags & DD_FLAG.more) !== 0;
    if (this.isMaster) {
      if (sequence !== this.sequence || this.state === 'partial') return;
      this.inventory.described(this.nowMs, bytes);
      const withPhantom = this.state === 'opening';
      if (!withPhantom && !more) return this.exchanged();
      this.state = 'exchange';
      this.sequence = (sequence + 1) >>> 0;
      this.describe({ flags: DD_FLAG.master, withPhantom });
    } else if (sequence === this.sequence) {
      this.describe(this.lastSent);
    } else if (this.state === 'exchange') {
      this.inventory.described(this.nowMs, bytes);
      this.sequence = sequence;
      this.describe({ flags: 0, withPhantom: false });
      if (!more) this.exchanged();
    }
  }

  private opened({ mtu, sequence }: Description): void {
    this.peer.mtu = mtu;
    this.obstacle = 'the database exchange has not finished';
    this.inventory.beginExchange(this.nowMs);
    if (this.isMaster && this.state !== 'opening') this.sequence = (this.sequence + 0x10000) >>> 0;
    if (!this.isMaster) this.sequence = sequence;
    this.state = this.isMaster ? 'opening' : 'exchange';
    this.describe({ flags: this.isMaster ? OPENING : 0, withPhantom: !this.isMaster });
  }

  private describe(what: PartialAdjacency['lastSent']): void {
    const { routerId } = this.config;
    const options = this.peer.options | OPTION.opaque;
    this.writer.description({ mtu: this.peer.mtu, options, flags: what.flags, sequence: this.sequence });
    if (what.withPhantom) {
      const header = { age: 1, options, type: ROUTER_LSA, id: routerId, advertisingRouter: routerId };
      this.writer.lsa(
        buildLsa({ ...header, sequence: INITIAL_SEQUENCE }, new Uint8Array(4)),
        0,
        LSA_HEADER_BYTES,
        1,
      );
    }
    this.lastSent = what;
    this.askedAtMs = this.nowMs;
    this.send();
  }

  private exchanged(): void {
    this.state = 'partial';
    this.obstacle = null;
    this.request();
  }

  private reportFlushed(): void {
    for (const lsa of this.inventory.takeFlushed(this.nowMs)) {
      this.writer.begin(UPDATE).lsa(lsa, 0, lsa.length, MAX_AGE);
      this.host.vanished(this.nowMs, this.peer.address, this.finish());
    }
  }

  private request(): void {
    const keys = this.inventory.nextRequests(this.room(REQUEST));
    if (keys.length === 0) return;
    this.writer.begin(REQUEST);
    for (const { type, id, advertisingRouter } of keys) {
      for (const word of [type, id, advertisingRouter]) this.writer.word(word);
    }
    this.askedAtMs = this.nowMs;
    this.send();
  }

  private update(bytes: Uint8Array): boolean {
    const { writer, inventory } = this;
    let requested = false;
    writer.begin(ACK);
    for (const at of lsaOffsets(bytes)) {
      if (inventory.received(this.nowMs, bytes, at)) requested = true;
      if (ageAt(bytes, at) === MAX_AGE) this.restAtMs = Math.min(this.restAtMs, this.nowMs + PAUSE.afterMs);
      if (writer.count === this.room(ACK)) {
        this.send();
        writer.begin(ACK);
      }
      writer.lsa(bytes, at, LSA_HEADER_BYTES, lsaAgeField(bytes, at));
    }
    if (writer.count > 0) this.send();
    if (requested && !inventory.awaitsAnswer) this.request();
    return requested;
  }

  /** The items that fit into a packet of this type. */
  private room(type: typeof REQUEST | typeof ACK): number {
    const bytes = Math.max(this.peer.mtu, SMALLEST_MTU) - IP_HEADER_BYTES - this.authenticator.digestBytes;
    return Math.floor((bytes - LIST_AT[type]) / ITEM_BYTES[type]);
  }

  private finish(): Buffer {
    // Starting from the clock keeps it rising across a restart of the listener (D.3).
    this.cryptographicSequence = Math.max(this.cryptographicSequence + 1, Math.floor(this.nowMs / 1000));
    const { authenticator, cryptographicSequence } = this;
    const { routerId } = this.config;
    return this.writer.finish({
      routerId,
      area: this.peer.area,
      authenticator,
      cryptographicSequence,
      extendedOptions: null,
    });
  }

  private send(): void {
    this.host.send(this.finish());
  }
}
