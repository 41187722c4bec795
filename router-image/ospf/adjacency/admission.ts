/** The checks that every packet must pass (RFC 2328 §8.2). */

import { ALL_D_ROUTERS } from '../address.js';
import { BACKBONE } from '../config.js';
import type { Context } from '../context.js';
import { noteMissed } from '../evidence/gather.js';
import { packetArea, packetCryptographicSequence, packetRouterId } from '../wire/fields.js';
import { packetChecksumHolds, packetFault } from '../wire/packet.js';
import type { Interface, Interfaces } from './interface.js';

export interface Arrival {
  iface: Interface;
  source: number;
  destination: number;
  bytes: Buffer;
  atMs: number;
  /** Authenticated before it was queued. */
  trusted: boolean;
  /** `bytes` are a UDP datagram. */
  isBfd?: true;
}

export interface AdmissionContext extends Context {
  readonly interfaces: Interfaces;
}

function refuse(context: AdmissionContext, reason: string): null {
  context.drop(reason);
  return null;
}

function virtualLinkTo(
  { interfaces }: AdmissionContext,
  peerId: number,
  { area }: Interface,
): Interface | undefined {
  return interfaces.all.find(({ virtual }) => virtual?.peerId === peerId && virtual.transitArea === area.id);
}

/** The interface that the packet is for, which may be a virtual link, if it is sound and genuine. */
export function authenticate(
  context: AdmissionContext,
  { iface, source, bytes, trusted, atMs }: Arrival,
): Interface | null {
  const fault = packetFault(bytes);
  if (fault) return refuse(context, fault);
  if (!packetChecksumHolds(bytes)) return refuse(context, 'checksum');
  const routerId = packetRouterId(bytes);
  const area = packetArea(bytes);
  if (routerId === context.routerId) return refuse(context, 'own-router-id');
  const target =
    area === iface.area.id ? iface : area === BACKBONE && virtualLinkTo(context, routerId, iface);
  if (!target) return iface.mismatch(source, 'area');
  if (trusted) return target;
  if (!target.authenticator.accepts(bytes)) return target.mismatch(source, 'authentication');
  if (target.isSigned && !target.isInSequence(source, packetCryptographicSequence(bytes), atMs)) {
    noteMissed(context.interfaces.all, { iface, bytes, atMs }, 'refused');
    return refuse(context, 'replay');
  }
  return target;
}

export function admit(context: AdmissionContext, arrival: Arrival): Interface | null {
  const { source, destination, bytes } = arrival;
  const iface = authenticate(context, arrival);
  if (!iface) {
    context.meter.charge(context.meter.costs.packetMs);
    return null;
  }
  context.meter.chargePacket(iface.area.store, bytes);
  if (iface.state === 'Down' || (destination === ALL_D_ROUTERS && !iface.hearsAllDRouters)) return null;
  if (iface.isShared && ((source ^ iface.address) & iface.mask) !== 0) return iface.mismatch(source, 'mask');
  return iface;
}
