/** RFC 3630. Instance 0 gives the router's address, and instance n describes interface n - 1. */

import type { Interface, Interfaces } from '../adjacency/interface.js';
import type { Context } from '../context.js';
import type { Area } from '../database/store.js';
import { encodeWords } from '../wire/lsa-body.js';
import { AREA_OPAQUE_LSA } from '../wire/lsa.js';
import { OPAQUE_TYPE, encodeTlvs, opaqueId } from '../wire/tlv.js';
import type { Originator } from './originator.js';

const TLV = { routerAddress: 1, link: 2 } as const;
const SUB_TLV = {
  type: 1,
  id: 2,
  local: 3,
  remote: 4,
  metric: 5,
  maximum: 6,
  reservable: 7,
  unreserved: 8,
  identifiers: 11,
} as const;
const PRIORITIES = 8;
const UNRATED_BITS_PER_SECOND = 1e9;
/** Each change reserves one more of this many parts, and then starts over. */
const RESERVATION_STEPS = 1024;

const ADDRESS_ID = opaqueId(OPAQUE_TYPE.trafficEngineering, 0);

export interface TrafficEngineeringContext extends Context {
  readonly interfaces: Interfaces;
  readonly originator: Pick<Originator, 'touch'>;
}

function bandwidths(bitsPerSecond: number, count: number): Buffer {
  const bytes = Buffer.alloc(4 * count);
  for (let index = 0; index < count; index++) bytes.writeFloatBE(bitsPerSecond / 8, 4 * index);
  return bytes;
}

export function hasTrafficEngineering({ settings, virtual }: Interface): boolean {
  return settings.trafficEngineering !== null && settings.opaque && !virtual;
}

function linkBody(iface: Interface): Uint8Array | null {
  const peer = iface.neighbors.find(({ advertised }) => advertised);
  if (!peer || !hasTrafficEngineering(iface)) return null;
  const { electsDr: isLan, isNumbered } = iface.linkType;
  // RFC 4203 §1.1: an unnumbered link has identifiers, of which the far one is 0 where it is not known.
  const ends = isNumbered
    ? [
        { type: SUB_TLV.local, value: encodeWords([iface.address]) },
        { type: SUB_TLV.remote, value: encodeWords([isLan ? 0 : peer.address]) },
      ]
    : [{ type: SUB_TLV.identifiers, value: encodeWords([iface.ifIndex, 0]) }];
  const rate = iface.bitsPerSecond ?? UNRATED_BITS_PER_SECOND;
  const free = rate * (1 - (iface.reservations % RESERVATION_STEPS) / RESERVATION_STEPS);
  const value = encodeTlvs([
    { type: SUB_TLV.type, value: Uint8Array.of(isLan ? 2 : 1) },
    { type: SUB_TLV.id, value: encodeWords([isLan ? iface.designated : peer.id]) },
    ...ends,
    { type: SUB_TLV.metric, value: encodeWords([iface.cost]) },
    { type: SUB_TLV.maximum, value: bandwidths(rate, 1) },
    { type: SUB_TLV.reservable, value: bandwidths(rate, 1) },
    { type: SUB_TLV.unreserved, value: bandwidths(free, PRIORITIES) },
  ]);
  return encodeTlvs([{ type: TLV.link, value }]);
}

export function trafficEngineeringBody(
  context: TrafficEngineeringContext,
  area: Area,
  id: number,
): Uint8Array | null {
  if (id === ADDRESS_ID && context.interfaces.in(area).some(hasTrafficEngineering)) {
    return encodeTlvs([{ type: TLV.routerAddress, value: encodeWords([context.routerId]) }]);
  }
  const iface = context.interfaces.in(area).find(({ index }) => ADDRESS_ID + index + 1 === id);
  return iface ? linkBody(iface) : null;
}

export function touchTrafficEngineering(
  context: TrafficEngineeringContext,
  { area, index }: Interface,
): void {
  context.originator.touch(area.store, AREA_OPAQUE_LSA, ADDRESS_ID);
  context.originator.touch(area.store, AREA_OPAQUE_LSA, ADDRESS_ID + index + 1);
}

export function changeReservation(context: TrafficEngineeringContext, iface: Interface): void {
  iface.reservations++;
  touchTrafficEngineering(context, iface);
}

/** An adjacency has come or gone. Paths are rerouted, which changes the reservations on other links. */
export function reroute(context: TrafficEngineeringContext, iface: Interface): void {
  if (!hasTrafficEngineering(iface)) return;
  touchTrafficEngineering(context, iface);
  const others = context.interfaces.all.filter(
    (other) =>
      other !== iface && hasTrafficEngineering(other) && other.neighbors.some(({ advertised }) => advertised),
  );
  for (
    let left = iface.settings.trafficEngineering?.reroutedLinks ?? 0;
    left > 0 && others.length > 0;
    left--
  ) {
    changeReservation(context, others.splice(Math.floor(context.random() * others.length), 1)[0]);
  }
}
