/** The outermost header of a frame, by tcpdump.org's LINKTYPE values. */

import { u16, u32 } from '../../../router-image/ospf/wire/bytes.js';
import { ethernet, frameRelay, llc, network, ppp, typed } from './carriers.js';
import { Decapsulator } from './decapsulator.js';
import type { Outcome } from './decapsulator.js';
import type { Frame } from './format.js';
import { ETHER, MALFORMED } from './protocols.js';

export type { Outcome };

const COOKED = { outgoing: 4, llc: 4 };
const JUNOS = { magic: 0x4d4743, noLinkLayer: 0x02, extensions: 0x80, logicalInterface: 4, mpls: 5 };
const JUNOS_TYPES = new Set([
  130, 131, 132, 133, 134, 135, 136, 137, 164, 167, 168, 178, 179, 180, 181, 183, 194, 200,
]);
/** The link type of what follows the Junos header. The others start with a card's own header. */
const JUNOS_INNER: Partial<Record<number, number>> = { 167: 1, 178: 1, 179: 9, 180: 107, 181: 104 };
const NFLOG = { inDevice: 4, outDevice: 5, payload: 9 };

const UNSUPPORTED_NAMES: Partial<Record<number, string>> = {
  105: '802.11',
  127: '802.11 radiotap',
  197: 'ERF',
  253: 'netlink',
};

function little(bytes: Uint8Array, at: number, length: number): number {
  let value = 0;
  for (let index = Math.min(length, 4) - 1; index >= 0; index--)
    value = value * 256 + (bytes[at + index] | 0);
  return value;
}

function unsupported(frame: Decapsulator, linkType: number): Outcome {
  const name = UNSUPPORTED_NAMES[linkType];
  return frame.skip(`link type ${linkType}${name ? ` (${name})` : ''}`, 'unknown-link');
}

/** Linux's header for `any`, in either version. */
function cooked(
  frame: Decapsulator,
  protocol: number,
  packetType: number,
  macAt: number,
  at: number,
): Outcome {
  frame.hasCopies = true;
  frame.outgoing = packetType === COOKED.outgoing;
  if (frame.bytes[macAt - 1] === 6) frame.macAt = macAt;
  return protocol === COOKED.llc ? llc(frame, at) : typed(frame, protocol, at);
}

/** Junos gives what it receives without its link layer, and what it sends with it. */
function junos(frame: Decapsulator, linkType: number, start: number): Outcome {
  const { bytes } = frame;
  if (u32(bytes, start) >>> 8 !== JUNOS.magic) return frame.skip(MALFORMED);
  const flags = bytes[start + 3];
  const at = flags & JUNOS.extensions ? start + 6 + u16(bytes, start + 4) : start + 4;
  for (let item = start + 6; item + 2 < Math.min(at, frame.end); item += 2 + bytes[item + 1]) {
    if (bytes[item] !== JUNOS.logicalInterface) continue;
    frame.on(`ifl ${little(bytes, item + 2, bytes[item + 1])}`);
    frame.ignoresTags = true;
    break;
  }
  if (flags & JUNOS.noLinkLayer)
    return little(bytes, at, 4) === JUNOS.mpls ? typed(frame, ETHER.mpls, at + 4) : network(frame, at + 4);
  const inner = JUNOS_INNER[linkType];
  return inner === undefined ? unsupported(frame, linkType) : linkLayer(frame, inner, at);
}

/** Netfilter's log: attributes whose lengths and types are in the byte order of the machine. */
function nflog(frame: Decapsulator, start: number): Outcome {
  const { bytes } = frame;
  frame.hasCopies = frame.mixed = true;
  for (let at = start + 4; at + 4 <= frame.end;) {
    const isBig = bytes[at + 2] === 0;
    const length = isBig ? u16(bytes, at) : little(bytes, at, 2);
    const type = bytes[at + (isBig ? 3 : 2)];
    if (type === NFLOG.payload) return network(frame, at + 4);
    if (length < 4) break;
    if (frame.mixed && (type === NFLOG.inDevice || type === NFLOG.outDevice)) {
      frame.on(`ifindex ${u32(bytes, at + 4)}`);
      frame.outgoing = type === NFLOG.outDevice;
      frame.mixed = false;
    }
    at += (length + 3) & ~3;
  }
  return frame.skip('NFLOG without a packet');
}

/** macOS's header for `any`. */
function pktap(frame: Decapsulator, at: number): Outcome {
  const { bytes } = frame;
  frame.on(String.fromCharCode(...bytes.subarray(at + 12, at + 36)).replace(/[^!-~].*/s, ''));
  frame.hasCopies = true;
  frame.outgoing = (bytes[at + 36] & 2) !== 0;
  return linkLayer(frame, little(bytes, at + 8, 4), at + little(bytes, at, 4));
}

function linkLayer(frame: Decapsulator, linkType: number, at: number): Outcome {
  const { bytes } = frame;
  if (!frame.enter(at)) return frame.skip(MALFORMED);
  switch (linkType) {
    case 1:
      return ethernet(frame, at);
    case 0:
    case 108:
      // The address family is in either byte order, and differs by system for all but IPv4.
      return network(frame, at + 4);
    case 12:
    case 14:
    case 101:
    case 228:
    case 229:
      return network(frame, at);
    case 9:
    case 50:
      return (bytes[at] & 0x7f) === 0x0f ? typed(frame, u16(bytes, at + 2), at + 4) : ppp(frame, at);
    case 51:
      return typed(frame, ETHER.pppoe, at);
    case 204:
      return ppp(frame, at + 1);
    case 100:
      return llc(frame, at);
    case 104:
      return typed(frame, u16(bytes, at + 2), at + 4);
    case 107:
      return frameRelay(frame, at);
    case 113:
      frame.mixed = true;
      return cooked(frame, u16(bytes, at + 14), u16(bytes, at), at + 6, at + 16);
    case 276:
      frame.on(`ifindex ${u32(bytes, at + 4)}`);
      return cooked(frame, u16(bytes, at), bytes[at + 10], at + 12, at + 20);
    case 192:
      return linkLayer(frame, little(bytes, at + 4, 4), at + little(bytes, at + 2, 2));
    case 239:
      return nflog(frame, at);
    case 258:
      return pktap(frame, at);
    default:
      return JUNOS_TYPES.has(linkType) ? junos(frame, linkType, at) : unsupported(frame, linkType);
  }
}

/** Finds the OSPF packet in a frame. */
export class LinkLayers extends Decapsulator {
  unwrap(frame: Frame): Outcome {
    this.begin(frame);
    return linkLayer(this, frame.linkType, frame.start);
  }
}
