/** Whether two links are in one instance of OSPF. Flooding takes each LSA over every link of its scope. */

import {
  lsaAdvertisingRouter,
  lsaChecksum,
  lsaId,
  lsaSequence,
  lsaType,
  packetArea,
  packetLength,
  packetType,
} from '../../../router-image/ospf/wire/fields.js';
import {
  AS_OPAQUE_LSA,
  EXTERNAL_LSA,
  LINK_OPAQUE_LSA,
  LSA_HEADER_BYTES,
  MAX_AGE,
  ROUTER_LSA,
} from '../../../router-image/ospf/wire/lsa.js';
import {
  ACK,
  DESCRIPTION,
  LIST_AT,
  UPDATE,
  lsaOffsets,
  packetFault,
} from '../../../router-image/ospf/wire/packet.js';

/** An LSA that crosses one link has crossed the others within this time, with the clocks' disagreement. */
const FLOODING_MS = 2000;
/** No LSA's sequence number rises faster, for long. */
const SEQUENCE = { perSecond: 1, spare: 200 };
/** Twin VRFs that start together can have equal LSAs, so a router that agrees counts for less than one that differs. */
const AGREED_ROUTER_WEIGHT = 0.25;
const MOST_LSAS = 20_000;
const MOST_INSTANCES = 64;

interface Crossing {
  atMs: number;
  sequence: number;
  /** Whether it was in an update, and not only in a description or an acknowledgement. */
  sent: boolean;
}

interface Lsa {
  type: number;
  /** Null for one that is flooded through the whole AS. */
  area: number | null;
  /** By sequence number and checksum. */
  instances: Map<number, Crossing>;
}

/** The LSA instances that crossed one link in a span of time. */
export class FloodingRecord {
  readonly lsas = new Map<string, Lsa>();
  readonly areas = new Set<number>();
  /** The routers that originated the LSAs. */
  readonly routers = new Set<number>();
  private firstMs = Infinity;
  private lastMs = -Infinity;

  get isFull(): boolean {
    return this.lsas.size >= MOST_LSAS;
  }

  /** Keeps what is known, and starts the span of time again. */
  resume(): void {
    if (this.isFull) this.lsas.clear();
    this.firstMs = Infinity;
    this.lastMs = -Infinity;
  }

  /** Notes that the link was being captured at this time. */
  watched(atMs: number): void {
    this.firstMs = Math.min(this.firstMs, atMs);
    if (!this.isFull) this.lastMs = Math.max(this.lastMs, atMs);
  }

  add(atMs: number, packet: Uint8Array): void {
    this.watched(atMs);
    const type = packetType(packet);
    if (packetFault(packet)) return;
    if (type === UPDATE) for (const at of lsaOffsets(packet)) this.note(atMs, packet, at, true);
    if (type !== DESCRIPTION && type !== ACK) return;
    for (let at: number = LIST_AT[type]; at < packetLength(packet); at += LSA_HEADER_BYTES)
      this.note(atMs, packet, at, false);
  }

  /** Whether an instance that crossed another link should have been seen here too. */
  missed({ atMs, sent }: Crossing): boolean {
    return sent && atMs > this.firstMs + FLOODING_MS && atMs < this.lastMs - FLOODING_MS;
  }

  private note(atMs: number, packet: Uint8Array, at: number, sent: boolean): void {
    const type = lsaType(packet, at);
    if (type === LINK_OPAQUE_LSA) return;
    const area = type === EXTERNAL_LSA || type === AS_OPAQUE_LSA ? null : packetArea(packet);
    const key = `${area} ${type} ${lsaId(packet, at)} ${lsaAdvertisingRouter(packet, at)}`;
    let lsa = this.lsas.get(key);
    if (!lsa && this.isFull) return;
    if (!lsa) this.lsas.set(key, (lsa = { type, area, instances: new Map() }));
    this.areas.add(packetArea(packet));
    this.routers.add(lsaAdvertisingRouter(packet, at));
    const { instances } = lsa;
    const name = (lsaSequence(packet, at) >>> 0) * 0x10000 + lsaChecksum(packet, at);
    const known = instances.get(name);
    if (known) known.sent ||= sent;
    else instances.set(name, { atMs, sequence: lsaSequence(packet, at), sent });
    if (instances.size > MOST_INSTANCES) instances.delete(instances.keys().next().value as number);
  }
}

export type InstanceMatch = 'same' | 'apart' | 'unknown';

const missedBy = (record: FloodingRecord, own: Lsa, other?: Lsa): number =>
  [...own.instances].filter(([name, crossing]) => !other?.instances.has(name) && record.missed(crossing))
    .length;

/** Whether the sequence numbers are too far apart to be those of one LSA, in less time than it takes to age out. */
function sequenceJumps(a: Lsa, b: Lsa): boolean {
  return [...a.instances.values()].every((one) =>
    [...b.instances.values()].every((other) => {
      const seconds = Math.abs(one.atMs - other.atMs) / 1000;
      const [earlier, later] = one.atMs <= other.atMs ? [one, other] : [other, one];
      const rise = later.sequence - earlier.sequence;
      // After a restart or a flush, the numbers begin again.
      const limit = SEQUENCE.spare + SEQUENCE.perSecond * seconds;
      return (
        rise > limit || (-rise > limit && seconds < MAX_AGE && later.sequence > -(2 ** 31) + SEQUENCE.spare)
      );
    }),
  );
}

/**
 * Links are apart if each carries its own versions of the same LSAs, or if they are in one area and each misses
 * all that the other floods. A link that is down misses LSAs too, but has none of its own.
 */
export function matchOf(a: FloodingRecord, b: FloodingRecord): InstanceMatch {
  let [shared, contested, agreed] = [0, 0, 0];
  for (const [key, own] of a.lsas) {
    const other = b.lsas.get(key);
    if (!other) continue;
    const common = [...own.instances.keys()].filter((name) => other.instances.has(name)).length;
    const rivals =
      Math.min(missedBy(b, own, other), missedBy(a, other, own)) ||
      Number(common === 0 && sequenceJumps(own, other));
    shared += common;
    contested += rivals;
    if (rivals > 0) agreed += common;
    else if (common > 0 && own.type === ROUTER_LSA) agreed += AGREED_ROUTER_WEIGHT;
  }
  if (contested > agreed) return 'apart';
  if (shared > 0) return 'same';
  const misses = (from: FloodingRecord, to: FloodingRecord): boolean =>
    [...from.lsas.values()].some(
      (lsa) => lsa.area !== null && to.areas.has(lsa.area) && missedBy(to, lsa) > 0,
    );
  return misses(a, b) && misses(b, a) ? 'apart' : 'unknown';
}
