/** `packetPriority`: RFC 4222 §2(1) and Appendix C(2). */

import type { Interface } from '../adjacency/interface.js';
import type { PacketPriority } from '../settings.js';
import { NETWORK_LSA } from '../wire/lsa.js';
import { ACK, DD_FLAG, DESCRIPTION, HELLO, UPDATE, lsaOffsets, packetFault } from '../wire/packet.js';

export const HIGH = 0;
export const MEDIUM = 1;
export const LOW = 2;

function isHigh(priority: PacketPriority, type: number): boolean {
  return priority !== 'none' && (type === HELLO || (type === ACK && priority !== 'hello'));
}

function isMedium(bytes: Uint8Array): boolean {
  if (packetFault(bytes)) return false;
  // An opening packet goes with the slave's answers. If they overtook it, it would restart the exchange every time.
  if (bytes[1] === DESCRIPTION) return (bytes[27] & (DD_FLAG.master | DD_FLAG.init)) !== DD_FLAG.master;
  return bytes[1] === UPDATE && lsaOffsets(bytes).some((at) => bytes[at + 3] <= NETWORK_LSA);
}

export function receiveClass(priority: PacketPriority, bytes: Uint8Array): number {
  if (isHigh(priority, bytes[1])) return HIGH;
  return priority === 'three-class' && isMedium(bytes) ? MEDIUM : LOW;
}

/** Not under cryptographic authentication, whose sequence numbers must arrive in order. */
export function prioritisesSending({ settings, authenticator }: Interface): boolean {
  return settings.packetPriority !== 'none' && authenticator.digestBytes === 0;
}

export function sendsFirst(iface: Interface, type: number): boolean {
  return prioritisesSending(iface) && isHigh(iface.settings.packetPriority, type);
}
