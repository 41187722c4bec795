/** Addresses and neighbours. Starting `ip` for each router would take a large part of a lab's set-up. */

import { NLM_F_CREATE } from './netlink.js';
import type { Netlink } from './netlink.js';
import { AF_INET } from './socket.js';

const RTM_NEWADDR = 20;
const RTM_DELADDR = 21;
const RTM_NEWNEIGH = 28;
const NLM_F_EXCL = 0x200;
const IFA = { ADDRESS: 1, LOCAL: 2, RT_PRIORITY: 9 };
const NDA = { DST: 1, LLADDR: 2 };
const NUD_PERMANENT = 0x80;
const IFADDRMSG_BYTES = 8;
const NDMSG_BYTES = 12;

/** Both kinds of header begin with the family, and have the device in their second word. */
function header(bytes: number, device: number): Buffer {
  const fields = Buffer.alloc(bytes);
  fields[0] = AF_INET;
  fields.writeInt32LE(device, 4);
  return fields;
}

function attribute(type: number, value: number[]): Buffer {
  const bytes = Buffer.alloc((4 + value.length + 3) & ~3);
  bytes.writeUInt16LE(4 + value.length, 0);
  bytes.writeUInt16LE(type, 2);
  bytes.set(value, 4);
  return bytes;
}

const octets = (address: number): number[] => [24, 16, 8, 0].map((shift) => (address >>> shift) & 255);

function addressMessage(device: number, address: number, prefixLength: number): Buffer {
  const fields = header(IFADDRMSG_BYTES, device);
  fields[1] = prefixLength;
  return Buffer.concat([fields, ...[IFA.LOCAL, IFA.ADDRESS].map((type) => attribute(type, octets(address)))]);
}

export function addAddress(socket: Netlink, device: number, address: number, prefixLength: number): void {
  const body = addressMessage(device, address, prefixLength);
  socket.request(RTM_NEWADDR, NLM_F_CREATE | NLM_F_EXCL, body, 'add an address');
}

/** The kernel adds a route to the peer. Its metric, up to 255, lets routes with a lower one win. */
export function addPeerAddress(
  socket: Netlink,
  device: number,
  address: number,
  peer: number,
  metric: number,
): void {
  const fields = header(IFADDRMSG_BYTES, device);
  fields[1] = 32;
  const body = Buffer.concat([
    fields,
    attribute(IFA.LOCAL, octets(address)),
    attribute(IFA.ADDRESS, octets(peer)),
    attribute(IFA.RT_PRIORITY, [metric, 0, 0, 0]),
  ]);
  socket.request(RTM_NEWADDR, NLM_F_CREATE | NLM_F_EXCL, body, 'add an address');
}

export function removeAddress(socket: Netlink, device: number, address: number, prefixLength: number): void {
  socket.request(RTM_DELADDR, 0, addressMessage(device, address, prefixLength), 'remove an address');
}

export function addPermanentNeighbor(socket: Netlink, device: number, address: number, mac: string): void {
  const fields = header(NDMSG_BYTES, device);
  fields.writeUInt16LE(NUD_PERMANENT, 8);
  const hardware = mac.split(':').map((pair) => parseInt(pair, 16));
  const body = Buffer.concat([fields, attribute(NDA.DST, octets(address)), attribute(NDA.LLADDR, hardware)]);
  socket.request(RTM_NEWNEIGH, NLM_F_CREATE | NLM_F_EXCL, body, 'add a neighbour');
}
