import type { IpDatagram } from '../../listener/ipv4.js';
import { ALL_D_ROUTERS, ALL_SPF_ROUTERS } from '../../ospf/address.js';
import { BACKBONE } from '../../ospf/config.js';
import { ZERO_COUNTS } from '../../ospf/host.js';
import type { Counters, InterfaceState, LsaChange, NeighborState, RouterEvent } from '../../ospf/host.js';
import {
  lsaLength,
  packetArea,
  packetLength,
  packetRouterId,
  packetType,
  updateLsaCount,
} from '../../ospf/wire/fields.js';
import { OPTION } from '../../ospf/wire/lsa.js';
import {
  ACK,
  DD_FLAG,
  DESCRIPTION,
  HELLO,
  ITEM_BYTES,
  LIST_AT,
  packetChecksumHolds,
  packetFault,
  readDescription,
  readHello,
  REQUEST,
  UPDATE,
} from '../../ospf/wire/packet.js';
import type { RouterOutline } from '../shared-log.js';
import { HelloWatch } from './hello-watch.js';
import { instanceAt } from './lsa-index.js';
import type { LsaIndex } from './lsa-index.js';
import { SeenDatabase } from './seen-database.js';
import type { DatabaseHost } from './seen-database.js';
import { SeenNeighbor, type Way } from './seen-neighbor.js';

export interface FollowerHost extends Pick<DatabaseHost, 'readByMs' | 'changed'> {
  event(event: RouterEvent): void;
}

const isMulticast = (address: number): boolean => address === ALL_SPF_ROUTERS || address === ALL_D_ROUTERS;

/** Works out what one life of a router does from the packets on its interfaces, whatever its kind. */
export class PacketFollower implements DatabaseHost {
  readonly counters: Counters = { ...ZERO_COUNTS, reasons: {} };
  readonly database: SeenDatabase;
  readonly hellos = new HelloWatch();
  neighbors: SeenNeighbor[] = [];
  private readonly ownIds = new Set<number>();
  /** By interface: the DR and BDR of its last Hello. */
  private readonly elections: string[] = [];

  constructor(
    private outline: RouterOutline,
    private readonly index: LsaIndex,
    private readonly host: FollowerHost,
  ) {
    this.database = new SeenDatabase(index, this);
    this.configure(outline);
  }

  configure(outline: RouterOutline): void {
    this.outline = outline;
    this.ownIds.add(outline.routerId);
  }

  isOwn(routerId: number): boolean {
    return this.ownIds.has(routerId);
  }

  readByMs(arrivedMs: number): number | null {
    return this.host.readByMs(arrivedMs);
  }

  changed(atMs: number, change: LsaChange, slot: number, instance: number): void {
    if (change === 'originated' || change === 'refreshed') this.counters.lsasOriginated++;
    if (!this.index.isLinkLocal(slot)) this.host.changed(atMs, change, slot, instance);
  }

  /** From the daemon's log, which tells of an adjacency's end where the packets would not. */
  neighborChanged(atMs: number, iface: number, id: number, to: NeighborState): void {
    const neighbor = this.neighborOf(iface, id);
    if (to === 'Full' && neighbor?.exchange) neighbor.exchange.isFull = true;
    if (to === 'Full' && neighbor) this.endExchange(atMs, neighbor);
    else if (to === 'ExStart') this.beginExchange(atMs, iface, id);
    else if (to !== 'Exchange' && to !== 'Loading')
      this.neighbors = this.neighbors.filter((each) => each !== neighbor);
  }

  packet(atMs: number, port: number, isSent: boolean, { source, destination, payload }: IpDatagram): void {
    const { interfaces } = this.outline;
    if (packetFault(payload) !== null) return;
    // The rest are packets of other routers' virtual links, on their way through.
    const isOurs = isSent
      ? this.isOwn(packetRouterId(payload))
      : isMulticast(destination) || interfaces.some(({ address }) => address === destination);
    if (!isOurs) return;
    const isVirtual = packetArea(payload) === BACKBONE && interfaces[port].area !== BACKBONE;
    if (packetType(payload) === HELLO && !isVirtual) {
      if (isSent) this.hellos.sent(atMs, port, this.outline);
      else this.hellos.arrived(atMs, port, packetRouterId(payload));
    }
    if (isSent) this.sent(atMs, port, isVirtual, destination, payload);
    else this.received(atMs, port, isVirtual, source, payload);
  }

  private sent(atMs: number, port: number, isVirtual: boolean, destination: number, bytes: Uint8Array): void {
    const { index, database } = this;
    const { type: networkType, area: ownArea } = this.outline.interfaces[port];
    const area = isVirtual ? BACKBONE : ownArea;
    const type = packetType(bytes);
    this.counters.packetsSent++;
    if (type === HELLO && !isVirtual && networkType === 'broadcast') this.noteElection(atMs, port, bytes);
    if (type === UPDATE) {
      const way =
        isVirtual || networkType !== 'broadcast' ? 'any' : isMulticast(destination) ? 'group' : 'straight';
      this.sentUpdate(atMs, area, this.addressed(port, isVirtual, destination), way, bytes);
    }
    if (type !== ACK && type !== DESCRIPTION) return;
    for (let at: number = LIST_AT[type], end = packetLength(bytes); at < end; at += ITEM_BYTES[type]) {
      if (type === ACK) database.acknowledged(atMs, index.slotOf(area, bytes, at), instanceAt(bytes, at));
      else database.listed(atMs, index.slotOf(area, bytes, at), instanceAt(bytes, at));
    }
    if (type === DESCRIPTION)
      for (const neighbor of this.addressed(port, isVirtual, destination))
        this.described(atMs, neighbor, bytes);
  }

  private sentUpdate(atMs: number, area: number, to: SeenNeighbor[], way: Way, bytes: Uint8Array): void {
    const { index, database } = this;
    let at: number = LIST_AT[UPDATE];
    for (let left = updateLsaCount(bytes); left > 0; left--, at += lsaLength(bytes, at)) {
      const slot = index.slotOf(area, bytes, at);
      const instance = instanceAt(bytes, at);
      if (instance !== database.held(slot)) {
        database.flooded(atMs, slot, bytes, at, to.length > 0 && to[0].wasSent(slot));
        // A packet that was built before a newer instance left by another interface.
        if (instance !== database.held(slot)) continue;
      }
      let repeats = 0;
      for (const neighbor of to) if (neighbor.sent(atMs, slot, way) === 'retransmission') repeats++;
      if (repeats > 0 && repeats === to.length) this.counters.retransmissions++;
    }
  }

  private described(atMs: number, neighbor: SeenNeighbor, bytes: Uint8Array): void {
    const { flags, options } = readDescription(bytes);
    if (flags & DD_FLAG.init) {
      this.beginExchange(atMs, neighbor.iface, neighbor.id);
    } else if (neighbor.exchange && !(flags & DD_FLAG.more)) {
      Object.assign(neighbor.exchange, {
        isDescribed: true,
        hasExternals: (options & OPTION.external) !== 0,
      });
      this.endExchange(atMs, neighbor);
    }
  }

  private received(atMs: number, port: number, isVirtual: boolean, source: number, bytes: Uint8Array): void {
    const { index, database } = this;
    const { interfaces, virtualLinks } = this.outline;
    const [type, id] = [packetType(bytes), packetRouterId(bytes)];
    this.counters.packetsReceived++;
    if (type === HELLO || (type === DESCRIPTION && !packetChecksumHolds(bytes))) return;
    const virtual = isVirtual
      ? virtualLinks.findIndex((each) => each.peerId === id && each.transitArea === interfaces[port].area)
      : 0;
    if (virtual < 0) return;
    const iface = isVirtual ? interfaces.length + virtual : port;
    const area = isVirtual ? BACKBONE : interfaces[port].area;
    const from = this.neighborOf(iface, id) ?? (type === DESCRIPTION && this.beginExchange(atMs, iface, id));
    if (!from) return;
    from.address = source;
    let at: number = LIST_AT[type];
    if (type === UPDATE) {
      this.counters.lsasReceived += updateLsaCount(bytes);
      for (let left = updateLsaCount(bytes); left > 0; left--, at += lsaLength(bytes, at))
        database.arrived(atMs, index.slotOf(area, bytes, at), instanceAt(bytes, at), from);
      return;
    }
    for (const end = packetLength(bytes); at < end; at += ITEM_BYTES[type]) {
      const slot = index.slotOf(area, bytes, at);
      if (type === REQUEST) from.requested(slot);
      else if (type === ACK) database.acknowledgedBy(slot, instanceAt(bytes, at), from);
      else database.listedBy(atMs, slot, instanceAt(bytes, at), from);
    }
  }

  private noteElection(atMs: number, iface: number, bytes: Uint8Array): void {
    const { designated, backup } = readHello(bytes);
    if (this.elections[iface] === `${designated} ${backup}`) return;
    this.elections[iface] = `${designated} ${backup}`;
    const { address } = this.outline.interfaces[iface];
    const role: InterfaceState = address === designated ? 'DR' : address === backup ? 'Backup' : 'DROther';
    const state = designated === 0 && backup === 0 ? 'Waiting' : role;
    this.host.event({ atMs, type: 'interface', interface: iface, state, designated, backup });
  }

  /** The neighbours that a packet of the router's is for. */
  private addressed(port: number, isVirtual: boolean, destination: number): SeenNeighbor[] {
    const real = this.outline.interfaces.length;
    const there = this.neighbors.filter(({ iface }) => (isVirtual ? iface >= real : iface === port));
    // The far end of a virtual link may send from another of its addresses.
    if (isMulticast(destination) || (isVirtual && there.length === 1)) return there;
    return there.filter(({ address }) => address === destination);
  }

  private neighborOf(iface: number, id: number): SeenNeighbor | undefined {
    return this.neighbors.find((each) => each.iface === iface && each.id === id);
  }

  private beginExchange(atMs: number, iface: number, id: number): SeenNeighbor {
    const { interfaces, virtualLinks } = this.outline;
    const { retransmitMs } = interfaces[iface] ?? virtualLinks[iface - interfaces.length] ?? interfaces[0];
    const before = this.neighborOf(iface, id);
    const neighbor = new SeenNeighbor(id, iface, retransmitMs, atMs);
    neighbor.address = before?.address ?? 0;
    const isAlone = interfaces.at(iface)?.type === 'point-to-point';
    const others = this.neighbors.filter((each) => each !== before && !(isAlone && each.iface === iface));
    this.neighbors = [...others, neighbor];
    return neighbor;
  }

  /** A slave may log Full before its last Database Description has left. */
  private endExchange(atMs: number, neighbor: SeenNeighbor): void {
    if (!neighbor.exchange?.isFull || !neighbor.exchange.isDescribed) return;
    this.database.exchanged(atMs, neighbor, this.outline.interfaces.at(neighbor.iface)?.area ?? null);
    neighbor.exchange = null;
  }
}
