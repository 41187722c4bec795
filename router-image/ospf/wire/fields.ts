/** Single fields of a packet's header (RFC 2328 A.3.1) and of an LSA (A.4), read in place with no allocation. */

import { i32, put16, sameBytes, u16, u32 } from './bytes.js';

export const packetVersion = (packet: Uint8Array): number => packet[0];
export const packetType = (packet: Uint8Array): number => packet[1];
/** Without any digest or LLS block that follows. */
export const packetLength = (packet: Uint8Array): number => u16(packet, 2);
export const packetRouterId = (packet: Uint8Array): number => u32(packet, 4);
export const packetArea = (packet: Uint8Array): number => u32(packet, 8);
/** RFC 6549 §2 takes the first byte of the authentication type for the instance. */
export const packetInstanceId = (packet: Uint8Array): number => packet[14];
export const packetAuthType = (packet: Uint8Array): number => packet[15];
export const packetCryptographicSequence = (packet: Uint8Array): number => u32(packet, 20);
export const descriptionFlags = (packet: Uint8Array): number => packet[27];
export const updateLsaCount = (packet: Uint8Array): number => u32(packet, 24);

/** With any DoNotAge bit. */
export const lsaAgeField = (bytes: Uint8Array, at: number): number => u16(bytes, at);
export const setLsaAgeField = (bytes: Uint8Array, at: number, age: number): void => put16(bytes, at, age);
export const lsaOptions = (bytes: Uint8Array, at: number): number => bytes[at + 2];
/** These three also read an item of a Link State Request (A.3.4). */
export const lsaType = (bytes: Uint8Array, at: number): number => bytes[at + 3];
export const lsaId = (bytes: Uint8Array, at: number): number => u32(bytes, at + 4);
export const lsaAdvertisingRouter = (bytes: Uint8Array, at: number): number => u32(bytes, at + 8);
/** Signed. */
export const lsaSequence = (bytes: Uint8Array, at: number): number => i32(bytes, at + 12);
export const lsaChecksum = (bytes: Uint8Array, at: number): number => u16(bytes, at + 16);
export const lsaLength = (bytes: Uint8Array, at: number): number => u16(bytes, at + 18);

/** Byte for byte, but for their ages. */
export const isSameInstance = (a: Uint8Array, aAt: number, b: Uint8Array, bAt: number): boolean =>
  sameBytes(a, aAt + 2, b, bAt + 2, lsaLength(a, aAt) - 2);

/** Of the body of a network-, summary- or external LSA. */
export const bodyMask = (body: Uint8Array): number => u32(body, 0);
export const lsaMask = (bytes: Uint8Array, at: number): number => u32(bytes, at + 20);
/** Of a summary- or external LSA. */
export const lsaMetric = (bytes: Uint8Array, at: number): number => u32(bytes, at + 24) & 0xffffff;
export const externalIsType2 = (bytes: Uint8Array, at: number): boolean => (bytes[at + 24] & 0x80) !== 0;
export const externalForwardingAddress = (bytes: Uint8Array, at: number): number => u32(bytes, at + 28);
export const externalTag = (bytes: Uint8Array, at: number): number => u32(bytes, at + 32);
