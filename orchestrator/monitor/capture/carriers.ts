/** The headers that can stand between a link layer and OSPF. Any of them can be inside any other. */

import { PROTOCOL_OSPF, isIpv4 } from '../../../router-image/listener/ipv4.js';
import { formatAddress } from '../../../router-image/ospf/address.js';
import { u16, u32 } from '../../../router-image/ospf/wire/bytes.js';
import { internetChecksum, sumWords } from '../../../router-image/ospf/wire/checksums.js';
import type { Decapsulator, Outcome } from './decapsulator.js';
import { ETHER, MALFORMED, PORT, PROTOCOL, UNREADABLE_CARRIERS } from './protocols.js';
import { etherName, hexOf, llcName, protocolName, udpName } from './protocols.js';

const GRE_FLAG = { checksum: 0x80, key: 0x20, sequence: 0x10 };
const L2TP_FLAG = { control: 0x80, length: 0x40, sequence: 0x08, offset: 0x02 };
const PPP_TYPES: Partial<Record<number, number>> = { 0x21: ETHER.ipv4, 0x57: ETHER.ipv6, 0x281: ETHER.mpls };
const GPE_TYPES: Partial<Record<number, number>> = {
  1: ETHER.ipv4,
  2: ETHER.ipv6,
  3: ETHER.bridged,
  5: ETHER.mpls,
};
/** Hop-by-hop options, routing, and destination options. */
const IPV6_EXTENSIONS = new Set([0, 43, 60]);
const TAGS = new Set([ETHER.vlan, ETHER.serviceVlan, ETHER.oldServiceVlan]);
const CARRIER_PROTOCOLS = new Set(Object.values(PROTOCOL));
const CARRIER_PORTS = new Set(Object.values(PORT));
const MOST_CARRIED_FRAGMENTS = 4096;

export function ethernet(frame: Decapsulator, at: number): Outcome {
  frame.macAt = at + 6;
  return typed(frame, u16(frame.bytes, at + 12), at + 14);
}

export function typed(frame: Decapsulator, etherType: number, at: number): Outcome {
  const { bytes } = frame;
  if (!frame.enter(at)) return frame.skip(MALFORMED);
  switch (etherType) {
    case ETHER.ipv4:
    case ETHER.ipv6:
      return network(frame, at);
    case ETHER.vlan:
    case ETHER.serviceVlan:
    case ETHER.oldServiceVlan:
      // VLAN 0 only carries a priority.
      if (u16(bytes, at) & 0xfff && !frame.ignoresTags) frame.within(`vlan ${u16(bytes, at) & 0xfff}`);
      return typed(frame, u16(bytes, at + 2), at + 4);
    case ETHER.vnTag:
      return typed(frame, u16(bytes, at + 4), at + 6);
    case ETHER.backboneBridge:
      frame.within(`i-sid ${u32(bytes, at) & 0xffffff}`);
      return ethernet(frame, at + 4);
    case ETHER.pppoe:
      if (!frame.ignoresTags) frame.within(`session ${u16(bytes, at + 2)}`);
      return ppp(frame, at + 6);
    case ETHER.ppp:
      return ppp(frame, at);
    case ETHER.mpls:
    case ETHER.mplsMulticast:
      return bytes[at + 2] & 1 ? labelled(frame, at + 4) : typed(frame, ETHER.mpls, at + 4);
    case ETHER.bridged:
      return ethernet(frame, at);
    default:
      // Up to 1500, it is an 802.3 length.
      return etherType > 1500 ? frame.skip(etherName(etherType)) : llc(frame, at);
  }
}

export function llc(frame: Decapsulator, at: number): Outcome {
  const { bytes } = frame;
  if (u32(bytes, at) !== 0xaaaa0300) return frame.skip(llcName(bytes[at]));
  const type = u16(bytes, at + 6);
  return type > 1500 ? typed(frame, type, at + 8) : frame.skip(`SNAP type ${hexOf(type)}`);
}

/** RFC 1661 §6.5 and §6.6: the address and control bytes may be left out, and the protocol shortened. */
export function ppp(frame: Decapsulator, start: number): Outcome {
  const { bytes } = frame;
  const at = start + (bytes[start] === 0xff ? 2 : 0);
  const short = bytes[at] & 1;
  const protocol = short ? bytes[at] : u16(bytes, at);
  const type = PPP_TYPES[protocol];
  if (type) return typed(frame, type, at + 2 - short);
  return frame.skip(protocol >= 0x8000 ? 'PPP control' : `PPP protocol ${hexOf(protocol | 0)}`);
}

/** RFC 2427's NLPID or SNAP, or Cisco's bare EtherType. */
export function frameRelay(frame: Decapsulator, start: number): Outcome {
  const { bytes } = frame;
  if (!frame.ignoresTags) frame.within(`dlci ${((bytes[start] >> 2) << 4) | (bytes[start + 1] >> 4)}`);
  let at = start + 2;
  while (!(bytes[at - 1] & 1) && at < start + 4) at++;
  if (bytes[at] !== 0x03) return typed(frame, u16(bytes, at), at + 2);
  at += bytes[at + 1] === 0 ? 2 : 1;
  if (bytes[at] === 0x80) return typed(frame, u16(bytes, at + 4), at + 6);
  if (bytes[at] === 0xcf) return ppp(frame, at + 1);
  return bytes[at] === 0xcc ? network(frame, at + 1) : frame.skip('Frame Relay control');
}

function looksLikeEthernet(bytes: Uint8Array, at: number): boolean {
  const type = u16(bytes, at + 12);
  return TAGS.has(type) || type === ETHER.ipv6 || (type === ETHER.ipv4 && bytes[at + 14] >> 4 === 4);
}

/** MPLS does not say what it carries: IP, or an Ethernet pseudowire with or without a control word (RFC 4448). */
function labelled(frame: Decapsulator, at: number): Outcome {
  const { bytes } = frame;
  if (isIpv4(bytes, at, frame.end) && internetChecksum(sumWords(bytes, at, at + (bytes[at] & 15) * 4)) === 0)
    return network(frame, at);
  const bare = looksLikeEthernet(bytes, at);
  const controlWord = bare ? u16(bytes, at) === 0 && looksLikeEthernet(bytes, at + 4) : bytes[at] >> 4 === 0;
  if (!bare && !controlWord)
    return bytes[at] >> 4 === 4 || bytes[at] >> 4 === 6 ? network(frame, at) : frame.skip('MPLS');
  // Each direction has a label of its own, so the label cannot name the link.
  frame.within('pseudowire');
  return ethernet(frame, controlWord ? at + 4 : at);
}

export function network(frame: Decapsulator, at: number): Outcome {
  const { bytes, end } = frame;
  if (!frame.enter(at)) return frame.skip(MALFORMED);
  if (bytes[at] >> 4 === 6) return ipv6(frame, at);
  if (!isIpv4(bytes, at, end)) return frame.skip(MALFORMED);
  const protocol = bytes[at + 9];
  if (protocol === PROTOCOL_OSPF)
    return frame.ip.read(frame.atMs, frame.channel, bytes, at, end) ?? 'fragment';
  if (!CARRIER_PROTOCOLS.has(protocol)) return frame.skip(protocolName(protocol));
  const other = protocol === PROTOCOL.udp ? otherUdp(frame, at) : null;
  if (other !== null) return frame.skip(other);
  const datagram = frame.ip.read(frame.atMs, frame.channel, bytes, at, end);
  if (!datagram) return 'fragment';
  const { source, destination, payload } = datagram;
  // RFC 4302: an authentication header hides nothing.
  if (protocol === PROTOCOL.ah && payload[0] === PROTOCOL_OSPF)
    return { ...datagram, protocol: PROTOCOL_OSPF, payload: payload.subarray(4 * payload[1] + 8) };
  const ends = [source, destination].sort((a, b) => a - b).map(formatAddress);
  return tunnel(frame, protocol, ends.join('-'), payload);
}

/** The name of a UDP packet that is no carrier. Only a first fragment has the ports. */
function otherUdp({ bytes, carriedFragments }: Decapsulator, at: number): string | null {
  const place = u16(bytes, at + 6) & 0x3fff;
  const key = place === 0 ? '' : `${u32(bytes, at + 12)} ${u16(bytes, at + 4)}`;
  if (place & 0x1fff) return carriedFragments.has(key) ? null : 'UDP fragment';
  const udpAt = at + (bytes[at] & 15) * 4;
  if (!CARRIER_PORTS.has(u16(bytes, udpAt + 2)) && u16(bytes, udpAt) !== PORT.l2tp)
    return udpName(u16(bytes, udpAt), u16(bytes, udpAt + 2));
  if (carriedFragments.size === MOST_CARRIED_FRAGMENTS) carriedFragments.clear();
  carriedFragments.add(key);
  return null;
}

function ipv6(frame: Decapsulator, start: number): Outcome {
  const { bytes, end } = frame;
  let protocol = bytes[start + 6];
  let at = start + 40;
  while ((IPV6_EXTENSIONS.has(protocol) || protocol === PROTOCOL.ah) && at < end)
    [protocol, at] = [bytes[at], at + 8 + bytes[at + 1] * (protocol === PROTOCOL.ah ? 4 : 8)];
  if (!(at <= end)) return frame.skip(MALFORMED);
  if (protocol === PROTOCOL_OSPF) return frame.skip('OSPFv3', 'ospfv3');
  if (!CARRIER_PROTOCOLS.has(protocol)) return frame.skip(protocolName(protocol));
  const addressAt = (from: number): string =>
    Array.from({ length: 8 }, (_, index) => u16(bytes, from + 2 * index).toString(16))
      .join(':')
      .replace(/(^|:)0(:0)+(:|$)/, '::');
  const ends = [addressAt(start + 8), addressAt(start + 24)].sort();
  return tunnel(frame, protocol, ends.join('-'), bytes.subarray(at, end));
}

function tunnel(frame: Decapsulator, protocol: number, ends: string, payload: Uint8Array): Outcome {
  frame.bytes = payload;
  frame.end = payload.length;
  frame.macAt = -1;
  frame.mixed = frame.ignoresTags = false;
  if (protocol === PROTOCOL.ah)
    return frame.enter(8)
      ? tunnel(frame, payload[0], ends, payload.subarray(4 * payload[1] + 8))
      : frame.skip(MALFORMED);
  if (protocol === PROTOCOL.udp) return udp(frame, ends);
  frame.within(`tunnel ${ends}`);
  switch (protocol) {
    case PROTOCOL.gre:
      return gre(frame, 0);
    case PROTOCOL.etherIp:
      return ethernet(frame, 2);
    case PROTOCOL.mpls:
      return typed(frame, ETHER.mpls, 0);
    case PROTOCOL.ipInIp:
    case PROTOCOL.ipv6InIp:
      return network(frame, 0);
    default:
      return frame.skip(protocolName(protocol));
  }
}

/** RFC 2784 and RFC 2890. */
function gre(frame: Decapsulator, start: number): Outcome {
  const { bytes } = frame;
  const flags = bytes[start];
  const type = u16(bytes, start + 2);
  if (type === ETHER.eoip) {
    frame.within(`eoip ${bytes[start + 6] | (bytes[start + 7] << 8)}`);
    return ethernet(frame, start + 8);
  }
  let at = start + (flags & GRE_FLAG.checksum ? 8 : 4);
  // In version 1 (RFC 2637) the key holds a length, and an acknowledgement may follow.
  const enhanced = (bytes[start + 1] & 7) === 1;
  if (flags & GRE_FLAG.key && !enhanced) frame.within(`key ${u32(bytes, at)}`);
  at += (flags & GRE_FLAG.key ? 4 : 0) + (flags & GRE_FLAG.sequence ? 4 : 0);
  if (enhanced && bytes[start + 1] & 0x80) at += 4;
  if (type !== ETHER.erspan && type !== ETHER.erspan3) return typed(frame, type, at);
  // Type I has no sequence number, and no header.
  return type === ETHER.erspan && !(flags & GRE_FLAG.sequence)
    ? ethernet(frame, at)
    : erspan(frame, type, at);
}

function erspan(frame: Decapsulator, type: number, at: number): Outcome {
  const { bytes } = frame;
  frame.within(`session ${u16(bytes, at + 2) & 0x3ff}`);
  if (type === ETHER.erspan) {
    // These two encapsulations mean that the switch took a tag off the frame.
    const encapsulation = (bytes[at + 2] >> 3) & 3;
    if (encapsulation === 1 || encapsulation === 2) frame.within(`vlan ${u16(bytes, at) & 0xfff}`);
    return ethernet(frame, at + 8);
  }
  const inner = at + (bytes[at + 11] & 1 ? 20 : 12);
  return ((bytes[at + 10] >> 2) & 31) === 2 ? network(frame, inner) : ethernet(frame, inner);
}

/** A virtual network is one link, whichever endpoints and underlay a frame crosses. Each endpoint gets a copy. */
function overlay(frame: Decapsulator, type: number | undefined, at: number): Outcome {
  frame.path = `vni ${u32(frame.bytes, 12) >>> 8}`;
  frame.hasCopies = true;
  return type === undefined ? frame.skip('VXLAN-GPE') : typed(frame, type, at);
}

function udp(frame: Decapsulator, ends: string): Outcome {
  const { bytes } = frame;
  const port = u16(bytes, 0) === PORT.l2tp ? PORT.l2tp : u16(bytes, 2);
  if (port === PORT.vxlan || port === PORT.linuxVxlan) return overlay(frame, ETHER.bridged, 16);
  if (port === PORT.vxlanGpe) return overlay(frame, bytes[8] & 4 ? GPE_TYPES[bytes[11]] : ETHER.bridged, 16);
  if (port === PORT.geneve) return overlay(frame, u16(bytes, 10), 16 + 4 * (bytes[8] & 0x3f));
  frame.within(`${port === PORT.tzsp ? 'tzsp' : 'tunnel'} ${ends}`);
  if (port === PORT.tzsp) return tzsp(frame);
  if (port === PORT.l2tp) return l2tp(frame);
  if (port === PORT.gre) return gre(frame, 8);
  return port === PORT.mpls ? typed(frame, ETHER.mpls, 8) : frame.skip(udpName(u16(bytes, 0), port));
}

/** A version, a type, an encapsulation, and then tagged fields. Tag 0 is padding and tag 1 the end. */
function tzsp(frame: Decapsulator): Outcome {
  const { bytes, end } = frame;
  if (bytes[9] > 1 || u16(bytes, 10) !== 1) return frame.skip('TZSP without an Ethernet frame');
  let at = 12;
  while (at < end && bytes[at] !== 1) at += bytes[at] === 0 ? 1 : 2 + bytes[at + 1];
  return ethernet(frame, at + 1);
}

/** RFC 2661 §3.1. What a session of version 3 carries is agreed beforehand, and is not in its packets. */
function l2tp(frame: Decapsulator): Outcome {
  const { bytes } = frame;
  const flags = bytes[8];
  if (flags & L2TP_FLAG.control) return frame.skip('L2TP control');
  if ((bytes[9] & 15) !== 2) return frame.skip(UNREADABLE_CARRIERS.l2tp3);
  const at = 14 + (flags & L2TP_FLAG.length ? 2 : 0) + (flags & L2TP_FLAG.sequence ? 4 : 0);
  return ppp(frame, flags & L2TP_FLAG.offset ? at + 2 + u16(bytes, at) : at);
}
