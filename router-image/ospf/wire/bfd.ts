/** BFD Control packets (RFC 5880 §4.1), and the UDP datagrams that carry them over one hop (RFC 5881 §4). */

import { put16, put32, u16, u32 } from './bytes.js';
import { internetChecksum, sumWords } from './checksums.js';

export const IPPROTO_UDP = 17;
export const BFD_PORT = 3784;
/** RFC 5881 §5. Only a neighbour's packets can arrive with it. */
export const BFD_TTL = 255;
export const BFD_STATES = ['AdminDown', 'Down', 'Init', 'Up'] as const;
export type BfdState = (typeof BFD_STATES)[number];

export const DIAGNOSTIC = { none: 0, timeExpired: 1, neighborDown: 3, adminDown: 7 } as const;
export const BFD_FLAG = {
  poll: 32,
  final: 16,
  independent: 8,
  authenticated: 4,
  demand: 2,
  multipoint: 1,
} as const;

const VERSION = 1;
const UDP_HEADER_BYTES = 8;
const CONTROL_BYTES = 24;
export const BFD_DATAGRAM_BYTES = UDP_HEADER_BYTES + CONTROL_BYTES;

export interface BfdControl {
  diagnostic: number;
  state: BfdState;
  flags: number;
  multiplier: number;
  myDiscriminator: number;
  yourDiscriminator: number;
  desiredMinTxMs: number;
  requiredMinRxMs: number;
}

const halves = (address: number): number => (address >>> 16) + (address & 0xffff);

/** RFC 768. */
function pseudoHeaderSum(source: number, destination: number, length: number): number {
  return halves(source) + halves(destination) + IPPROTO_UDP + length;
}

/** The UDP datagram. It asks for no Echo packets. */
export function encodeBfd(control: BfdControl, source: number, destination: number, port: number): Buffer {
  const bytes = Buffer.allocUnsafe(BFD_DATAGRAM_BYTES).fill(0);
  const at = UDP_HEADER_BYTES;
  put16(bytes, 0, port);
  put16(bytes, 2, BFD_PORT);
  put16(bytes, 4, bytes.length);
  bytes[at] = (VERSION << 5) | control.diagnostic;
  bytes[at + 1] = (BFD_STATES.indexOf(control.state) << 6) | control.flags;
  bytes[at + 2] = control.multiplier;
  bytes[at + 3] = CONTROL_BYTES;
  put32(bytes, at + 4, control.myDiscriminator);
  put32(bytes, at + 8, control.yourDiscriminator);
  put32(bytes, at + 12, Math.round(1000 * control.desiredMinTxMs));
  put32(bytes, at + 16, Math.round(1000 * control.requiredMinRxMs));
  const sum = pseudoHeaderSum(source, destination, bytes.length) + sumWords(bytes, 0, bytes.length);
  put16(bytes, 6, internetChecksum(sum) || 0xffff);
  return bytes;
}

/** A packet that has crossed only virtual devices still has the partial sum that Linux leaves for hardware to finish. */
function checksumHolds(bytes: Uint8Array, length: number, source: number, destination: number): boolean {
  const [field, pseudo] = [u16(bytes, 6), pseudoHeaderSum(source, destination, length)];
  const isPartial = field === (~internetChecksum(pseudo) & 0xffff);
  return field === 0 || isPartial || internetChecksum(pseudo + sumWords(bytes, 0, length)) === 0;
}

/** From a UDP datagram. Null if it is damaged, or fails a check of RFC 5880 §6.8.6 that needs no session. */
export function decodeBfd(bytes: Uint8Array, source: number, destination: number): BfdControl | null {
  const at = UDP_HEADER_BYTES;
  if (bytes.length < BFD_DATAGRAM_BYTES || u16(bytes, 2) !== BFD_PORT) return null;
  const length = u16(bytes, 4);
  if (length > bytes.length || !checksumHolds(bytes, length, source, destination)) return null;
  const control: BfdControl = {
    diagnostic: bytes[at] & 31,
    state: BFD_STATES[bytes[at + 1] >> 6],
    flags: bytes[at + 1] & 63,
    multiplier: bytes[at + 2],
    myDiscriminator: u32(bytes, at + 4),
    yourDiscriminator: u32(bytes, at + 8),
    desiredMinTxMs: u32(bytes, at + 12) / 1000,
    requiredMinRxMs: u32(bytes, at + 16) / 1000,
  };
  const { state, flags } = control;
  const isSound =
    bytes[at] >> 5 === VERSION &&
    bytes[at + 3] >= CONTROL_BYTES + (flags & BFD_FLAG.authenticated ? 2 : 0) &&
    bytes[at + 3] <= length - at &&
    control.multiplier !== 0 &&
    !(flags & BFD_FLAG.multipoint) &&
    control.myDiscriminator !== 0 &&
    (control.yourDiscriminator !== 0 || state === 'Down' || state === 'AdminDown');
  return isSound ? control : null;
}
