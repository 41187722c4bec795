import type { Heard } from '../../../router-image/listener/config.js';
import { checksumHolds } from '../../../router-image/listener/checksum.js';
import { WITHHELD_TYPES } from '../../../router-image/listener/listener.js';
import { formatAddress } from '../../../router-image/ospf/address.js';
import { DEFAULT_SETTINGS } from '../../../router-image/ospf/settings.js';
import {
  lsaAdvertisingRouter,
  lsaId,
  lsaLength,
  lsaSequence,
  lsaType,
  packetArea,
  packetAuthType,
  packetLength,
  packetRouterId,
  packetType,
  packetVersion,
  updateLsaCount,
} from '../../../router-image/ospf/wire/fields.js';
import { lsaChecksumHolds } from '../../../router-image/ospf/wire/checksums.js';
import { bodyIsSound } from '../../../router-image/ospf/wire/lsa-body.js';
import type { LsaBody, NetworkBody } from '../../../router-image/ospf/wire/lsa-body.js';
import {
  EXTERNAL_LSA,
  INITIAL_SEQUENCE,
  LSA_HEADER_BYTES,
  MAX_AGE,
  NETWORK_LSA,
  ageAt,
} from '../../../router-image/ospf/wire/lsa.js';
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
  readHello,
} from '../../../router-image/ospf/wire/packet.js';
import { ChangeDescriber, type Change } from './changes.js';
import { finding } from './finding.js';
import { Misconfigurations } from './misconfigurations.js';
import { Lsdb } from './lsdb.js';
import type { LsaGroup } from './lsa-group.js';
import type { Entry } from './entry.js';
import { AddressBook } from './address-book.js';
import { Totals } from './totals.js';
import type { ChangeSubscriber } from './totals.js';
import { RefreshTiming } from './refresh-timing.js';
import { DUPLICATE, EXTERNAL, newTally } from './tally.js';
import { AreaView } from './area-view.js';
import type { Delivery, VantagePoint } from './area-view.js';

/** Every LSA has been refreshed within this many intervals, whatever the strategy. */
const INTERVALS_TO_SETTLE = 1.25;
/** An LSA's first instance counts as a change if its age is below this, in seconds. */
const NEW_AGE = 60;

export interface AggregatorOptions {
  refreshIntervalMs?: number;
  /** Routers' names, by router ID. */
  names?: ReadonlyMap<number, string>;
  subscriber?: ChangeSubscriber;
}

export const isOspfv2 = (bytes: Uint8Array): boolean =>
  bytes.length >= PACKET_HEADER_BYTES &&
  packetVersion(bytes) === 2 &&
  packetType(bytes) >= HELLO &&
  packetType(bytes) <= ACK;

/** Analyses the packets of all vantage points of one OSPF instance, which it is given in order of time. */
export class Aggregator {
  readonly lsdb = new Lsdb();
  readonly views: AreaView[] = [];
  readonly addressBook: AddressBook;
  readonly misconfigurations: Misconfigurations;
  readonly refreshIntervalMs: number;
  /** Null until something has been heard. */
  totals: Totals | null = null;
  nowMs = 0;
  private readonly describer: ChangeDescriber;

  constructor(private readonly options: AggregatorOptions = {}) {
    this.addressBook = new AddressBook(options.names ?? new Map());
    this.misconfigurations = new Misconfigurations(this.addressBook, (found) =>
      options.subscriber?.misconfiguration(found),
    );
    this.describer = new ChangeDescriber(this.addressBook);
    this.refreshIntervalMs = options.refreshIntervalMs ?? DEFAULT_SETTINGS.refreshIntervalMs;
  }

  /** Counts from zero again, and keeps what is known of the network. */
  resetCounts(atMs: number): void {
    this.nowMs = Math.max(this.nowMs, atMs);
    this.totals = new Totals(atMs, this.addressBook, this.options.subscriber);
    this.lsdb.traffic.reset();
    for (const view of this.views) view.resetCounts(atMs);
    for (const router of this.lsdb.routers.values()) {
      router.tally = newTally();
      router.refreshTiming = new RefreshTiming();
    }
  }

  advance(atMs: number): Totals {
    this.nowMs = Math.max(this.nowMs, atMs);
    this.totals ??= new Totals(this.nowMs, this.addressBook, this.options.subscriber);
    this.totals.storms.advance(this.nowMs);
    this.options.subscriber?.tick(this.nowMs);
    return this.totals;
  }

  hear(vantage: VantagePoint, heard: Heard): void {
    const { packets } = this.advance(heard.atMs);
    vantage.lastMs = Math.max(vantage.lastMs, heard.atMs);
    WITHHELD_TYPES.forEach((type, index) => {
      packets[type] += heard.withheld[index];
      vantage.packets[type] += heard.withheld[index];
    });
    if (heard.bytes.length > 0) this.packet(vantage, { ...heard }, heard.bytes);
    this.misconfigurations.at(vantage).tick(heard.atMs);
  }

  /** False if the bytes are no OSPFv2 packet. `delivery` is used as scratch space. */
  packet(vantage: VantagePoint, delivery: Delivery, bytes: Uint8Array): boolean {
    const type = packetType(bytes);
    if (!isOspfv2(bytes)) return false;
    const totals = this.advance(delivery.atMs);
    // A packet that a listener delivers late keeps its own time, on which the ages of its LSAs depend.
    delivery.atMs = vantage.lastMs = Math.max(delivery.atMs, vantage.lastMs, totals.startMs);
    totals.packets[type]++;
    vantage.packets[type]++;
    const fault = packetFault(bytes);
    const holds = fault === null && checksumHolds(bytes);
    vantage.checksumsHold ||= holds;
    const usable = holds || fault === 'short' || (fault === null && !vantage.checksumsHold);
    if (!holds) totals.faults[!usable ? 'damaged' : fault ? 'cutShort' : 'unchecked']++;

    const view = usable ? this.viewOf(vantage, packetArea(bytes)) : null;
    if (type === UPDATE)
      this.update(totals, view, delivery, Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length));
    else if (view && !fault && type === HELLO) this.hello(view, delivery.source, bytes);
    else if (view && !fault && type === REQUEST) view.noteRequests(delivery.atMs, bytes);
    else if (view && !fault && type === DESCRIPTION)
      this.misconfigurations.at(vantage).description(this.nowMs, delivery.source, readDescription(bytes).mtu);
    return true;
  }

  /** Moves a vantage point that has carried no update from another OSPF instance to this one. */
  takeOver(vantage: VantagePoint, other: Aggregator): void {
    const [from, to] = [other.advance(0), this.advance(0)];
    vantage.packets.forEach((count, type) => {
      from.packets[type] -= count;
      to.packets[type] += count;
    });
    for (const before of [...vantage.views.values()]) {
      other.views.splice(other.views.indexOf(before), 1);
      vantage.views.delete(before.area);
      this.viewOf(vantage, before.area).inherit(before);
    }
  }

  sortedViews(): AreaView[] {
    return this.views.toSorted(
      (a, b) => a.area - b.area || a.vantage.name.localeCompare(b.vantage.name, 'en'),
    );
  }

  private viewOf(vantage: VantagePoint, area: number): AreaView {
    let view = vantage.views.get(area);
    if (!view) {
      view = new AreaView(
        this.lsdb.newSeenRows(),
        vantage,
        area,
        vantage.lastMs + this.refreshIntervalMs * INTERVALS_TO_SETTLE,
      );
      vantage.views.set(area, view);
      this.views.push(view);
    }
    return view;
  }

  private hello(view: AreaView, source: number, bytes: Uint8Array): void {
    const hello = readHello(bytes);
    const routerId = packetRouterId(bytes);
    const sender = { ...hello, routerId, authType: packetAuthType(bytes), atMs: this.nowMs };
    view.helloSenders.set(source, sender);
    this.misconfigurations.at(view.vantage).hello(view, source, sender);
    this.addressBook.setOwner(source, routerId);
    // Later elections are taken from network-LSAs, which also cover LANs with no vantage point.
    if (hello.designated === source && !this.addressBook.lanAt(source))
      this.addressBook.elect(source, hello.mask, routerId);
  }

  private update(totals: Totals, view: AreaView | null, delivery: Delivery, bytes: Buffer): void {
    const end = Math.min(bytes.length, packetLength(bytes));
    const timeline = view && totals.timelineOf(view.area);
    const { atMs, requested } = delivery;
    let at: number = LIST_AT[UPDATE];
    for (let left = updateLsaCount(bytes); left > 0 && at + LSA_HEADER_BYTES <= end; left--) {
      const length = lsaLength(bytes, at);
      const whole = length >= LSA_HEADER_BYTES && at + length <= end;
      if (view && timeline && whole && this.isSound(view, bytes, at, length)) {
        delivery.requested = view.answersRequest(atMs, bytes, at) || requested;
        const group = this.lsdb.groupOf(view.area, lsaType(bytes, at), lsaAdvertisingRouter(bytes, at));
        const cell = this.lsa(totals, view, group, delivery, bytes, at) + (group.external ? EXTERNAL : 0);
        view.tally[cell]++;
        group.router.tally[cell]++;
        timeline[cell].add(atMs - totals.startMs);
      } else {
        totals.faults.invalidLsas++;
        if (!whole) break;
      }
      at += length;
    }
  }

  private isSound({ vantage }: AreaView, bytes: Buffer, at: number, length: number): boolean {
    return bodyIsSound(bytes, at) && (!vantage.checksumsHold || lsaChecksumHolds(bytes, at, length));
  }

  private lsa(
    totals: Totals,
    view: AreaView,
    group: LsaGroup,
    delivery: Delivery,
    bytes: Buffer,
    at: number,
  ): number {
    const { atMs } = delivery;
    const entry = this.lsdb.entryOf(atMs, group, lsaId(bytes, at));
    const isBlank = entry.serial === 0;
    const order = isBlank ? 0 : entry.compare(atMs, bytes, at);
    if (isBlank) {
      entry.install(atMs, view.area, bytes, at, true);
      this.firstSeen(totals, entry, delivery.requested, ageAt(bytes, at));
    } else if (order > 0 && entry.atMs < totals.startMs && lsaSequence(bytes, at) > entry.sequence + 1) {
      // The instance that stood when counting began was missed, so there is nothing to compare this one with.
      this.lsdb.clearSeenRows(entry);
      entry.restartSerial();
      entry.install(atMs, view.area, bytes, at, true);
      this.firstSeen(totals, entry, delivery.requested, ageAt(bytes, at));
    } else if (order > 0 && entry.differsFrom(atMs, bytes, at)) {
      const before = entry.isLive(atMs) ? entry.body() : null;
      entry.install(atMs, view.area, bytes, at, true);
      totals.record(this.describe(entry, before, entry.flushed ? null : entry.body()));
    } else if (order > 0) {
      if (!entry.flushed && !delivery.requested) this.refreshed(totals, atMs, entry, lsaSequence(bytes, at));
      entry.install(atMs, view.area, bytes, at, false);
    }
    if (group.type === NETWORK_LSA && (isBlank || order > 0))
      this.misconfigurations.networkLsa(entry, entry.body() as NetworkBody);
    const lsaClass = view.classify(entry, order >= 0, delivery, bytes, at);
    this.lsdb.traffic.add(entry, lsaLength(bytes, at), lsaClass === DUPLICATE);
    return lsaClass;
  }

  /** Where two routers share an ID, no link has changed, whatever the difference of their LSAs says. */
  private describe(entry: Entry, before: LsaBody | null, after: LsaBody | null): Change {
    const change = this.describer.describe(entry, before, after);
    if (
      before?.kind !== 'router' ||
      after?.kind !== 'router' ||
      !this.misconfigurations.isSwap(entry, before, after)
    )
      return change;
    const id = formatAddress(entry.id);
    const text = `the router-LSA of ${id} went over to the other router with that ID`;
    return { ...change, findings: [finding('router', `router ID ${id}`, text)] };
  }

  /** Handles an LSA that has not been seen before. It is a change only if it is the very first instance or a flush. */
  private firstSeen(totals: Totals, entry: Entry, requested: boolean, age: number): void {
    const isNew = entry.sequence === INITIAL_SEQUENCE && age < NEW_AGE;
    if (!requested && (isNew || age === MAX_AGE)) {
      totals.record(this.describer.describe(entry, null, isNew ? entry.body() : null));
    } else if (!entry.flushed && entry.group.type !== EXTERNAL_LSA) {
      this.describer.learn(entry, entry.body());
    }
  }

  private refreshed({ startMs }: Totals, atMs: number, entry: Entry, sequence: number): void {
    const { group, wasRefresh, serial } = entry;
    const follows = sequence === entry.sequence + 1 && serial > 1;
    const before = !follows ? null : wasRefresh ? 'refresh' : 'change';
    // Both the scope and the type tell a router's LSAs apart; any fixed order of them will do.
    const rank = (group.type * 2 ** 16 + (group.scope & 0xffff)) * 2 ** 28 + entry.id / 16;
    group.router.refreshTiming.add(atMs - startMs, rank, atMs - entry.atMs, before);
  }
}
