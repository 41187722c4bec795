/** Reading OSPF packets (RFC 2328 A.3). Only a packet that `packetFault` has passed may be read. */

import { u16, u32 } from './bytes.js';
import { internetChecksum, sumWords } from './checksums.js';
import { LSA_HEADER_BYTES, readLsaHeader } from './lsa.js';
import type { LsaHeader } from './lsa.js';

export const IP_HEADER_BYTES = 20;
export const PACKET_HEADER_BYTES = 24;

export const HELLO = 1;
export const DESCRIPTION = 2;
export const REQUEST = 3;
export const UPDATE = 4;
export const ACK = 5;

/** Where the list in each type of packet starts, and the size of an item. LSAs give their own. */
export const LIST_AT = [0, 44, 32, 24, 28, 24] as const;
export const ITEM_BYTES = [0, 4, 20, 12, 4, 20] as const;

export const AUTH = { none: 0, simple: 1, cryptographic: 2 } as const;
/** `resync` is RFC 4811's R bit. */
export const DD_FLAG = { master: 0x01, more: 0x02, init: 0x04, resync: 0x08 } as const;
/** The flags of the packet that starts an exchange. */
export const DD_OPENING = DD_FLAG.init | DD_FLAG.more | DD_FLAG.master;

export type PacketFault = 'short' | 'version' | 'type' | 'length';

/** Checks the framing, each LSA's included. Bytes past the OSPF length are a digest or an LLS block. */
export function packetFault(bytes: Uint8Array): PacketFault | null {
  if (bytes.length < PACKET_HEADER_BYTES) return 'short';
  if (bytes[0] !== 2) return 'version';
  const type = bytes[1];
  if (type < HELLO || type > ACK) return 'type';
  const length = u16(bytes, 2);
  if (length > bytes.length) return 'short';
  if (length < LIST_AT[type] || (length - LIST_AT[type]) % ITEM_BYTES[type] !== 0) return 'length';
  if (type !== UPDATE) return null;
  let at: number = LIST_AT[UPDATE];
  for (let left = u32(bytes, PACKET_HEADER_BYTES); left > 0; left--) {
    if (at + LSA_HEADER_BYTES > length || u16(bytes, at + 18) < LSA_HEADER_BYTES) return 'length';
    at += u16(bytes, at + 18);
  }
  return at > length ? 'length' : null;
}

/** Over all but the authentication field. It is 0 for a packet that holds its right checksum. */
export function packetChecksum(bytes: Uint8Array, length: number): number {
  return internetChecksum(sumWords(bytes, 0, 16) + sumWords(bytes, PACKET_HEADER_BYTES, length));
}

/** D.4.3: cryptographic authentication takes the checksum's place. */
export function packetChecksumHolds(bytes: Uint8Array): boolean {
  return u16(bytes, 14) === AUTH.cryptographic || packetChecksum(bytes, u16(bytes, 2)) === 0;
}

export interface PacketHeader {
  type: number;
  length: number;
  routerId: number;
  area: number;
  checksum: number;
  authType: number;
}

export interface Hello {
  mask: number;
  helloSeconds: number;
  options: number;
  priority: number;
  deadSeconds: number;
  designated: number;
  backup: number;
  neighbors: number[];
}

export interface Description {
  mtu: number;
  options: number;
  flags: number;
  sequence: number;
}

export interface LsaKey {
  type: number;
  id: number;
  advertisingRouter: number;
}

export function readPacketHeader(bytes: Uint8Array): PacketHeader {
  return {
    type: bytes[1],
    length: u16(bytes, 2),
    routerId: u32(bytes, 4),
    area: u32(bytes, 8),
    checksum: u16(bytes, 12),
    authType: u16(bytes, 14),
  };
}

function readList<T>(bytes: Uint8Array, read: (bytes: Uint8Array, at: number) => T): T[] {
  const items: T[] = [];
  const end = u16(bytes, 2);
  for (let at: number = LIST_AT[bytes[1]]; at < end; at += ITEM_BYTES[bytes[1]]) items.push(read(bytes, at));
  return items;
}

export function readHello(bytes: Uint8Array): Hello {
  return {
    mask: u32(bytes, 24),
    helloSeconds: u16(bytes, 28),
    options: bytes[30],
    priority: bytes[31],
    deadSeconds: u32(bytes, 32),
    designated: u32(bytes, 36),
    backup: u32(bytes, 40),
    neighbors: readList(bytes, u32),
  };
}

export function readDescription(bytes: Uint8Array): Description {
  return { mtu: u16(bytes, 24), options: bytes[26], flags: bytes[27], sequence: u32(bytes, 28) };
}

/** Of a Database Description or an acknowledgement. */
export function readLsaHeaders(bytes: Uint8Array): LsaHeader[] {
  return readList(bytes, readLsaHeader);
}

export function readRequests(bytes: Uint8Array): LsaKey[] {
  return readList(bytes, (_, at) => ({
    type: u32(bytes, at),
    id: u32(bytes, at + 4),
    advertisingRouter: u32(bytes, at + 8),
  }));
}

/** Where each LSA of an update starts. */
export function lsaOffsets(bytes: Uint8Array): number[] {
  const offsets: number[] = [];
  let at: number = LIST_AT[UPDATE];
  for (let left = u32(bytes, PACKET_HEADER_BYTES); left > 0; left--) {
    offsets.push(at);
    at += u16(bytes, at + 18);
  }
  return offsets;
}
