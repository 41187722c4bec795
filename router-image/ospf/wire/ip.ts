/** Fields of the IPv4 header (RFC 791 §3.1) and of the Ethernet header, read in place. */

import { put16, put32, u16, u32 } from './bytes.js';

export const ipVersion = (bytes: Uint8Array, at: number): number => bytes[at] >> 4;
export const ipHeaderBytes = (bytes: Uint8Array, at: number): number => (bytes[at] & 15) * 4;
export const ipLength = (bytes: Uint8Array, at: number): number => u16(bytes, at + 2);
export const ipId = (bytes: Uint8Array, at: number): number => u16(bytes, at + 4);
/** The flags, and the offset in units of eight bytes. */
export const ipFragment = (bytes: Uint8Array, at: number): number => u16(bytes, at + 6);
export const ipProtocol = (bytes: Uint8Array, at: number): number => bytes[at + 9];
export const ipSource = (bytes: Uint8Array, at: number): number => u32(bytes, at + 12);
export const ipDestination = (bytes: Uint8Array, at: number): number => u32(bytes, at + 16);

export const setIpLength = (bytes: Uint8Array, at: number, length: number): void =>
  put16(bytes, at + 2, length);
export const setIpChecksum = (bytes: Uint8Array, at: number, sum: number): void => put16(bytes, at + 10, sum);
export const setIpSource = (bytes: Uint8Array, at: number, address: number): void =>
  put32(bytes, at + 12, address);

export const etherType = (frame: Uint8Array): number => u16(frame, 12);
/** The MAC address at that place, as one number. */
export const macAddress = (bytes: Uint8Array, at: number): number =>
  u16(bytes, at) * 2 ** 32 + u32(bytes, at + 2);
/** Our own MAC addresses end in the interface's IP address. */
export const setSourceMacTail = (frame: Uint8Array, address: number): void => put32(frame, 8, address);
