import type { Heard } from '../../../router-image/listener/config.js';
import { checksumHolds } from '../../../router-image/listener/checksum.js';
import { packetInstanceId, packetType } from '../../../router-image/ospf/wire/fields.js';
import { UPDATE, packetFault } from '../../../router-image/ospf/wire/packet.js';
import { Aggregator, isOspfv2 } from './aggregator.js';
import type { AggregatorOptions } from './aggregator.js';
import { FloodingRecord, matchOf } from './flooding-record.js';
import type { InstanceMatch } from './flooding-record.js';
import { PacketBuffer } from './packet-buffer.js';
import type { Totals, ChangeSubscriber } from './totals.js';
import { VantagePoint } from './area-view.js';
import type { Delivery } from './area-view.js';

/** How long a live link's first update waits, for the other links to carry it too and then send a Hello. */
const LIVE_WAIT_MS = 12_000;
/** A capture that shows one link for this long is not kept waiting for a second. */
const LONE_PACKETS = 2000;
const CHECK_INTERVAL_MS = 500;
/** A link is compared with this many of an instance's. */
const MOST_COMPARED = 8;

export interface InstanceOptions extends AggregatorOptions {
  /** Every vantage point is known to be in one instance. */
  oneInstance?: boolean;
  /** The subscriber of each instance, from 1, in place of one `subscriber` for all. */
  subscriberOf?: (instance: number) => ChangeSubscriber;
}

/** The packets of one instance ID at one vantage point. */
interface Member {
  readonly place: VantagePoint;
  readonly instanceId: number;
  readonly vantage: VantagePoint;
  record: FloodingRecord;
  /** Its OSPF instance; null until it has carried an update, and that has been compared with other links'. */
  instance: Instance | null;
  hasUpdates: boolean;
}

export interface Instance {
  readonly aggregator: Aggregator;
  readonly members: Member[];
}

const vantageFor = (place: VantagePoint, instanceId: number): VantagePoint =>
  new VantagePoint(instanceId === 0 ? place.name : `${place.name} instance-id ${instanceId}`);

function matchWith({ members }: Instance, { place, instanceId, record }: Member): InstanceMatch {
  const near = members.filter((other) => [...record.areas].some((area) => other.record.areas.has(area)));
  // RFC 6549 lets one instance put a link in several areas, but not twice in one.
  if (near.some((other) => other.place === place)) return 'apart';
  const kinships = (near.length > 0 ? near : members)
    .toSorted((a, b) => b.record.lsas.size - a.record.lsas.size)
    .slice(0, MOST_COMPARED)
    .map((other) => matchOf(record, other.record));
  const [same, apart] = ['same', 'apart'].map((match) => kinships.filter((each) => each === match).length);
  if (same + apart > 0) return same >= apart ? 'same' : 'apart';
  return members.length === 0 || members.some((other) => other.instanceId === instanceId)
    ? 'unknown'
    : 'apart';
}

/**
 * Sorts vantage points into instances of OSPF, such as the VRFs on a trunk, and gives each an aggregator. They may
 * use the same router IDs and addresses, so only what they flood tells them apart.
 */
export class Instances {
  readonly all: Instance[] = [];
  readonly live: boolean;
  private readonly byPlace = new Map<VantagePoint, Member[]>();
  private readonly members: Member[] = [];
  private readonly hold = new PacketBuffer<{ member: Member; heard: Heard }>();
  private startMs: number | null = null;
  private lookedMs = 0;

  constructor(private readonly options: InstanceOptions = {}) {
    this.live = (options.subscriber ?? options.subscriberOf) !== undefined;
    this.open();
  }

  /** Null until something has been heard. */
  get totals(): Totals | null {
    return this.all[0].aggregator.totals;
  }

  /** False if the bytes are no OSPFv2 packet. */
  packet(place: VantagePoint, delivery: Delivery, bytes: Uint8Array): boolean {
    if (!isOspfv2(bytes)) return false;
    const member = this.admit(place, delivery.atMs, bytes);
    if (!this.hold.isOn) return this.aggregatorOf(member).packet(member.vantage, delivery, bytes);
    const { atMs, source, destination, requested } = delivery;
    this.keep(member, {
      atMs,
      source,
      destination,
      requested,
      bytes: Buffer.from(bytes),
      withheld: [0, 0, 0, 0],
    });
    return true;
  }

  hear(place: VantagePoint, heard: Heard): void {
    const member = this.admit(place, heard.atMs, heard.bytes);
    if (this.live) for (const each of this.byPlace.get(place) ?? []) each.record.watched(heard.atMs);
    if (this.hold.isOn) this.keep(member, heard);
    else this.aggregatorOf(member).hear(member.vantage, heard);
  }

  advance(atMs: number): void {
    if (this.hold.isOn && (this.hold.isOver(atMs) || this.isSettled(atMs))) this.flush();
    if (!this.hold.isOn) for (const { aggregator } of this.all) aggregator.advance(atMs);
  }

  /** Decides on what has been heard so far, and brings every instance to the same time. */
  flush(): void {
    this.release(1);
    if (this.startMs !== null)
      this.advance(this.all.reduce((ms, each) => Math.max(ms, each.aggregator.nowMs), 0));
  }

  /**
   * Places the links whose first update is within this share of the held packets. Later ones wait for more
   * evidence.
   */
  private release(share: number): void {
    const held = this.hold.release();
    if (!this.live && this.members.filter(({ hasUpdates }) => hasUpdates).length > 1) {
      // What passed while nothing was buffered is not on record, and must not look missed.
      for (const member of this.members) member.record.resume();
      for (const { member, heard } of held) member.record.add(heard.atMs, heard.bytes);
    }
    let count = held.length;
    for (const [index, { member, heard }] of held.entries()) {
      if (member.instance || packetType(heard.bytes) !== UPDATE) continue;
      if (index >= share * held.length) {
        count = index;
        this.hold.until(Infinity);
        break;
      }
      this.join(member, this.instanceFor(member));
    }
    for (const { member, heard } of held.slice(0, count))
      this.aggregatorOf(member).hear(member.vantage, heard);
    for (const item of held.slice(count)) this.hold.add(item, item.heard.atMs, item.heard.bytes.length);
  }

  /** Whether every live link that waits has already carried the same LSAs as a known one. */
  private isSettled(atMs: number): boolean {
    if (!this.live || atMs - this.lookedMs < CHECK_INTERVAL_MS) return false;
    this.lookedMs = atMs;
    return this.members.every(
      (member) =>
        member.instance !== null ||
        !member.hasUpdates ||
        this.all.some((instance) => matchWith(instance, member) === 'same'),
    );
  }

  private admit(place: VantagePoint, atMs: number, bytes: Uint8Array): Member {
    const { live, options, hold } = this;
    if (this.startMs === null) {
      this.all[0].aggregator.advance((this.startMs = atMs));
      if (!live && !options.oneInstance) hold.until(Infinity);
    }
    const member = this.memberOf(place, bytes);
    if (!member.hasUpdates && packetType(bytes) === UPDATE) {
      member.hasUpdates = true;
      if (options.oneInstance || (live && this.all[0].members.length === 0)) this.join(member, this.all[0]);
      else hold.until(live ? atMs + LIVE_WAIT_MS : Infinity);
    }
    if (!live || options.oneInstance) return member;
    if (member.record.isFull && !hold.isOn) member.record = new FloodingRecord();
    member.record.add(atMs, bytes);
    if (!hold.isOn && this.all.length > 1) this.advance(atMs);
    return member;
  }

  private memberOf(place: VantagePoint, bytes: Uint8Array): Member {
    let members = this.byPlace.get(place);
    if (!members) this.byPlace.set(place, (members = []));
    const instanceId = bytes.length > 0 ? packetInstanceId(bytes) : (members.at(0)?.instanceId ?? 0);
    for (const member of members) if (member.instanceId === instanceId) return member;
    // A damaged packet is no sign of another instance.
    if (members.length > 0 && (packetFault(bytes) || !checksumHolds(bytes))) return members[0];
    const vantage = vantageFor(place, instanceId);
    const member = {
      place,
      instanceId,
      vantage,
      record: new FloodingRecord(),
      instance: null,
      hasUpdates: false,
    };
    members.push(member);
    this.members.push(member);
    return member;
  }

  private keep(member: Member, heard: Heard): void {
    const isOver = this.hold.add({ member, heard }, heard.atMs, heard.bytes.length);
    if (this.members.length === 1 && this.hold.length >= LONE_PACKETS) this.release(1);
    else if (isOver || this.isSettled(heard.atMs)) this.release(this.live ? 1 : 0.5);
  }

  /** A link that has carried only Hellos counts with the first instance. */
  private aggregatorOf({ instance }: Member): Aggregator {
    return (instance ?? this.all[0]).aggregator;
  }

  /** The instance that floods the same LSAs as this link; else a possible one with the same routers; else a new one. */
  private instanceFor(member: Member): Instance {
    const possible: Instance[] = [];
    for (const instance of this.all) {
      const match = matchWith(instance, member);
      if (match === 'same') return instance;
      if (match === 'unknown') possible.push(instance);
    }
    const routers = [...member.record.routers];
    const sharesRouter = ({ record }: Member): boolean => routers.some((id) => record.routers.has(id));
    return possible.find(({ members }) => members.some(sharesRouter)) ?? possible.at(0) ?? this.open();
  }

  private join(member: Member, instance: Instance): void {
    if (instance !== this.all[0]) instance.aggregator.takeOver(member.vantage, this.all[0].aggregator);
    member.instance = instance;
    instance.members.push(member);
  }

  private open(): Instance {
    const { options, all, startMs } = this;
    const subscriber = options.subscriberOf?.(all.length + 1) ?? options.subscriber;
    const instance = { aggregator: new Aggregator({ ...options, subscriber }), members: [] };
    if (startMs !== null) instance.aggregator.advance(startMs);
    all.push(instance);
    return instance;
  }
}
