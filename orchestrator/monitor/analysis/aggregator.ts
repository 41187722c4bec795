import type { Heard } from '../../../router-image/listener/config.js';
import { checksumHolds } from '../../../router-image/listener/checksum.js';
import { WITHHELD_TYPES } from '../../../router-image/listener/listener.js';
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
import {
  EXTERNAL_LSA,
  INITIAL_SEQUENCE,
  LSA_HEADER_BYTES,
  MAX_AGE,
  ageAt,
} from '../../../router-image/ospf/wire/lsa.js';
import {
  ACK,
  HELLO,
  LIST_AT,
  PACKET_HEADER_BYTES,
  REQUEST,
  UPDATE,
  packetFault,
  readHello,
} from '../../../router-image/ospf/wire/packet.js';
import { Narrator } from './changes.js';
import { Database } from './database.js';
import type { Shelf } from './database.js';
import type { Entry } from './entry.js';
import { Gazetteer } from './gazetteer.js';
import { Ledger } from './ledger.js';
import type { Watcher } from './ledger.js';
import { Rhythm } from './rhythm.js';
import { EXTERNAL, newTally } from './tally.js';
import { View } from './view.js';
import type { Delivery, Vantage } from './view.js';

/** Every LSA has been refreshed within this many intervals, whatever the strategy. */
const INTERVALS_TO_SETTLE = 1.25;
/** An LSA's first instance is news while it is this young, in seconds. */
const NEW_AGE = 60;

export interface AggregatorOptions {
  refreshIntervalMs?: number;
  /** By router ID. */
  names?: ReadonlyMap<number, string>;
  watcher?: Watcher;
}

export const isOspfv2 = (bytes: Uint8Array): boolean =>
  bytes.length >= PACKET_HEADER_BYTES &&
  packetVersion(bytes) === 2 &&
  packetType(bytes) >= HELLO &&
  packetType(bytes) <= ACK;

/** Takes the packets of one instance's vantage points, in order of time, and does the thinking for all. */
export class Aggregator {
  readonly database = new Database();
  readonly views: View[] = [];
  readonly places: Gazetteer;
  readonly refreshIntervalMs: number;
  /** Null until something has been heard. */
  ledger: Ledger | null = null;
  nowMs = 0;
  private readonly narrator: Narrator;

  constructor(private readonly options: AggregatorOptions = {}) {
    this.places = new Gazetteer(options.names ?? new Map());
    this.narrator = new Narrator(this.places);
    this.refreshIntervalMs = options.refreshIntervalMs ?? DEFAULT_SETTINGS.refreshIntervalMs;
  }

  /** Counts from zero again, and keeps what is known of the network. */
  startAfresh(atMs: number): void {
    this.nowMs = Math.max(this.nowMs, atMs);
    this.ledger = new Ledger(atMs, this.places, this.options.watcher);
    for (const view of this.views) view.startAfresh(atMs);
    for (const router of this.database.routers.values()) {
      router.tally = newTally();
      router.rhythm = new Rhythm();
    }
  }

  advance(atMs: number): Ledger {
    this.nowMs = Math.max(this.nowMs, atMs);
    this.ledger ??= new Ledger(this.nowMs, this.places, this.options.watcher);
    this.ledger.storms.advance(this.nowMs);
    this.options.watcher?.tick(this.nowMs);
    return this.ledger;
  }

  hear(vantage: Vantage, heard: Heard): void {
    const { packets } = this.advance(heard.atMs);
    vantage.lastMs = Math.max(vantage.lastMs, heard.atMs);
    WITHHELD_TYPES.forEach((type, index) => {
      packets[type] += heard.withheld[index];
      vantage.packets[type] += heard.withheld[index];
    });
    if (heard.bytes.length > 0) this.packet(vantage, { ...heard }, heard.bytes);
  }

  /** False if the bytes are no OSPFv2 packet. `delivery` is used as scratch space. */
  packet(vantage: Vantage, delivery: Delivery, bytes: Uint8Array): boolean {
    const type = packetType(bytes);
    if (!isOspfv2(bytes)) return false;
    const ledger = this.advance(delivery.atMs);
    // What a listener hands in late keeps its own time, on which the ages of its LSAs depend.
    delivery.atMs = vantage.lastMs = Math.max(delivery.atMs, vantage.lastMs, ledger.startMs);
    ledger.packets[type]++;
    vantage.packets[type]++;
    const fault = packetFault(bytes);
    const holds = fault === null && checksumHolds(bytes);
    vantage.checksumsHold ||= holds;
    const usable = holds || fault === 'short' || (fault === null && !vantage.checksumsHold);
    if (!holds) ledger.faults[!usable ? 'damaged' : fault ? 'cutShort' : 'unchecked']++;

    const view = usable ? this.viewOf(vantage, packetArea(bytes)) : null;
    if (type === UPDATE)
      this.update(ledger, view, delivery, Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length));
    else if (view && !fault && type === HELLO) this.hello(view, delivery.source, bytes);
    else if (view && !fault && type === REQUEST) view.noteRequests(delivery.atMs, bytes);
    return true;
  }

  /** For a vantage point that has carried no update, and turns out to be in this instance and not in the other. */
  takeOver(vantage: Vantage, other: Aggregator): void {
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

  sortedViews(): View[] {
    return this.views.toSorted(
      (a, b) => a.area - b.area || a.vantage.name.localeCompare(b.vantage.name, 'en'),
    );
  }

  private viewOf(vantage: Vantage, area: number): View {
    let view = vantage.views.get(area);
    if (!view) {
      view = new View(
        this.database.openSightings(),
        vantage,
        area,
        vantage.lastMs + this.refreshIntervalMs * INTERVALS_TO_SETTLE,
      );
      vantage.views.set(area, view);
      this.views.push(view);
    }
    return view;
  }

  private hello(view: View, source: number, bytes: Uint8Array): void {
    const hello = readHello(bytes);
    const routerId = packetRouterId(bytes);
    view.speakers.set(source, { ...hello, routerId, authType: packetAuthType(bytes), atMs: this.nowMs });
    this.places.setOwner(source, routerId);
    // Later elections are taken from network-LSAs, which tell of LANs out of earshot too.
    if (hello.designated === source && !this.places.lanAt(source))
      this.places.elect(source, hello.mask, routerId);
  }

  private update(ledger: Ledger, view: View | null, delivery: Delivery, bytes: Buffer): void {
    const end = Math.min(bytes.length, packetLength(bytes));
    const timeline = view && ledger.timelineOf(view.area);
    const { atMs, requested } = delivery;
    let at: number = LIST_AT[UPDATE];
    for (let left = updateLsaCount(bytes); left > 0 && at + LSA_HEADER_BYTES <= end; left--) {
      const length = lsaLength(bytes, at);
      const whole = length >= LSA_HEADER_BYTES && at + length <= end;
      if (view && timeline && whole && this.isSound(view, bytes, at, length)) {
        delivery.requested = view.answersRequest(atMs, bytes, at) || requested;
        const shelf = this.database.shelfOf(view.area, lsaType(bytes, at), lsaAdvertisingRouter(bytes, at));
        const cell = this.lsa(ledger, view, shelf, delivery, bytes, at) + (shelf.external ? EXTERNAL : 0);
        view.tally[cell]++;
        shelf.router.tally[cell]++;
        timeline[cell].add(atMs - ledger.startMs);
      } else {
        ledger.faults.invalidLsas++;
        if (!whole) break;
      }
      at += length;
    }
  }

  private isSound({ vantage }: View, bytes: Buffer, at: number, length: number): boolean {
    return bodyIsSound(bytes, at) && (!vantage.checksumsHold || lsaChecksumHolds(bytes, at, length));
  }

  private lsa(
    ledger: Ledger,
    view: View,
    shelf: Shelf,
    delivery: Delivery,
    bytes: Buffer,
    at: number,
  ): number {
    const { atMs } = delivery;
    const entry = this.database.entryOf(atMs, shelf, lsaId(bytes, at));
    const isBlank = entry.serial === 0;
    const order = isBlank ? 0 : entry.compare(atMs, bytes, at);
    if (isBlank) {
      entry.install(atMs, view.area, bytes, at, true);
      this.firstSight(ledger, entry, delivery.requested, ageAt(bytes, at));
    } else if (order > 0 && entry.atMs < ledger.startMs && lsaSequence(bytes, at) > entry.sequence + 1) {
      // The instance that stood when counting began was missed, so there is nothing to compare this one with.
      this.database.forgetSightings(entry);
      entry.restartSerial();
      entry.install(atMs, view.area, bytes, at, true);
      this.firstSight(ledger, entry, delivery.requested, ageAt(bytes, at));
    } else if (order > 0 && entry.differsFrom(atMs, bytes, at)) {
      const before = entry.isLive(atMs) ? entry.body() : null;
      entry.install(atMs, view.area, bytes, at, true);
      ledger.record(this.narrator.describe(entry, before, entry.flushed ? null : entry.body()));
    } else if (order > 0) {
      if (!entry.flushed && !delivery.requested) this.refreshed(ledger, atMs, entry, lsaSequence(bytes, at));
      entry.install(atMs, view.area, bytes, at, false);
    }
    return view.classify(entry, order >= 0, delivery, bytes, at);
  }

  /** What an LSA was before is not known, unless it is the very first instance or a flush. */
  private firstSight(ledger: Ledger, entry: Entry, requested: boolean, age: number): void {
    const isNew = entry.sequence === INITIAL_SEQUENCE && age < NEW_AGE;
    if (!requested && (isNew || age === MAX_AGE)) {
      ledger.record(this.narrator.describe(entry, null, isNew ? entry.body() : null));
    } else if (!entry.flushed && entry.shelf.type !== EXTERNAL_LSA) {
      this.narrator.learn(entry, entry.body());
    }
  }

  private refreshed({ startMs }: Ledger, atMs: number, entry: Entry, sequence: number): void {
    const { shelf, wasRefresh, serial } = entry;
    const follows = sequence === entry.sequence + 1 && serial > 1;
    const before = !follows ? null : wasRefresh ? 'refresh' : 'change';
    // Both the scope and the type tell a router's LSAs apart; any fixed order of them will do.
    const rank = (shelf.type * 2 ** 16 + (shelf.scope & 0xffff)) * 2 ** 28 + entry.id / 16;
    shelf.router.rhythm.add(atMs - startMs, rank, atMs - entry.atMs, before);
  }
}
