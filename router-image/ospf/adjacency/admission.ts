/** The checks that every packet must pass (RFC 2328 §8.2). */

import { ALL_D_ROUTERS } from '../address.js';
import { BACKBONE } from '../config.js';
import type { Core } from '../core.js';
import { u32 } from '../wire/bytes.js';
import { packetChecksumHolds, packetFault } from '../wire/packet.js';
import type { Arrival } from '../work/input.js';
import type { Interface } from './interface.js';

function refuse(core: Core, reason: string): null {
  core.drop(reason);
  return null;
}

/** The interface that the packet is for, which may be a virtual link, if it is sound and genuine. */
export function authenticate(core: Core, { iface, source, bytes, trusted, atMs }: Arrival): Interface | null {
  const fault = packetFault(bytes);
  if (fault) return refuse(core, fault);
  if (!packetChecksumHolds(bytes)) return refuse(core, 'checksum');
  const routerId = u32(bytes, 4);
  const area = u32(bytes, 8);
  if (routerId === core.routerId) return refuse(core, 'own-router-id');
  const isOurVirtualLink = ({ virtual }: Interface): boolean =>
    area === BACKBONE && virtual?.peerId === routerId && virtual.transitArea === iface.area.id;
  const target = area === iface.area.id ? iface : core.interfaces.find(isOurVirtualLink);
  if (!target) return iface.mismatch(source, 'area');
  if (trusted) return target;
  if (!target.authenticator.accepts(bytes)) return target.mismatch(source, 'authentication');
  if (target.authenticator.digestBytes > 0 && !target.isInSequence(source, u32(bytes, 20), atMs)) {
    return refuse(core, 'replay');
  }
  return target;
}

export function admit(core: Core, arrival: Arrival): Interface | null {
  const { source, destination, bytes } = arrival;
  const iface = authenticate(core, arrival);
  if (!iface) {
    core.meter.charge(core.meter.costs.packetMs);
    return null;
  }
  core.meter.chargePacket(iface, bytes);
  if (iface.state === 'Down' || (destination === ALL_D_ROUTERS && !iface.hearsAllDRouters)) return null;
  if (iface.isShared && ((source ^ iface.address) & iface.mask) !== 0) return iface.mismatch(source, 'mask');
  return iface;
}
