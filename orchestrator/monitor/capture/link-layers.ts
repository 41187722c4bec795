import { Ipv4Reader, PROTOCOL_OSPF, isIpv4 } from '../../../router-image/listener/ipv4.js';
import type { IpDatagram } from '../../../router-image/listener/ipv4.js';
import { formatAddress } from '../../../router-image/ospf/address.js';
import { u16, u32 } from '../../../router-image/ospf/wire/bytes.js';
import type { Frame } from './format.js';

const ETHER = {
  ipv4: 0x0800,
  erspan3: 0x22eb,
  bridged: 0x6558,
  vlan: 0x8100,
  ipv6: 0x86dd,
  ppp: 0x880b,
  mpls: 0x8847,
  pppoe: 0x8864,
  serviceVlan: 0x88a8,
  erspan: 0x88be,
  oldServiceVlan: 0x9100,
};
const PROTOCOL = { ipInIp: 4, gre: 47 };
const GRE_FLAG = { checksum: 0x80, key: 0x20, sequence: 0x10 };
const MOST_LAYERS = 16;

/** `fragment` is a part of a datagram whose rest is still to come. */
export type Outcome = IpDatagram | 'fragment' | 'ospfv3' | 'other' | 'unknown-link';

/** Finds the OSPF packet in a frame. A read past the frame's end ends at `isIpv4`, which checks it. */
export class LinkLayers {
  readonly ip = new Ipv4Reader();
  /** Tells apart the links that one capture holds: interface, VLAN, circuit and tunnel of the last frame. */
  channel = '';
  private bytes: Uint8Array = new Uint8Array();
  private end = 0;
  private atMs = 0;
  private layers = 0;

  unwrap(frame: Frame): Outcome {
    const { bytes, start: at } = frame;
    this.bytes = bytes;
    this.end = frame.end;
    this.atMs = frame.atMs;
    this.channel = frame.interface;
    this.layers = 0;
    // The numbers are tcpdump.org's LINKTYPE values.
    switch (frame.linkType) {
      case 1:
        return this.ethernet(at);
      case 0:
      case 108:
        // The address family is in either byte order, and differs by system for all but IPv4.
        return this.network(at + 4);
      case 12:
      case 14:
      case 101:
      case 228:
      case 229:
        return this.network(at);
      case 9:
      case 50:
        return (bytes[at] & 0x7f) === 0x0f ? this.typed(u16(bytes, at + 2), at + 4) : this.ppp(at);
      case 51:
        return this.typed(ETHER.pppoe, at);
      case 204:
        return this.ppp(at + 1);
      case 104:
        return this.typed(u16(bytes, at + 2), at + 4);
      case 107:
        return this.frameRelay(at);
      case 113:
        return this.typed(u16(bytes, at + 14), at + 16);
      case 276:
        this.within(`ifindex ${u32(bytes, at + 4)}`);
        return this.typed(u16(bytes, at), at + 20);
      default:
        return 'unknown-link';
    }
  }

  private within(name: string): void {
    this.channel = this.channel ? `${this.channel} ${name}` : name;
  }

  private ethernet(at: number): Outcome {
    return this.typed(u16(this.bytes, at + 12), at + 14);
  }

  private typed(etherType: number, at: number): Outcome {
    const { bytes } = this;
    if (at >= this.end || ++this.layers > MOST_LAYERS) return 'other';
    switch (etherType) {
      case ETHER.ipv4:
      case ETHER.ipv6:
        return this.network(at);
      case ETHER.vlan:
      case ETHER.serviceVlan:
      case ETHER.oldServiceVlan:
        // VLAN 0 only carries a priority.
        if (u16(bytes, at) & 0xfff) this.within(`vlan ${u16(bytes, at) & 0xfff}`);
        return this.typed(u16(bytes, at + 2), at + 4);
      case ETHER.pppoe:
        this.within(`session ${u16(bytes, at + 2)}`);
        return this.ppp(at + 6);
      case ETHER.ppp:
        return this.ppp(at);
      case ETHER.mpls:
        return bytes[at + 2] & 1 ? this.network(at + 4) : this.typed(ETHER.mpls, at + 4);
      case ETHER.bridged:
        return this.ethernet(at);
      case ETHER.erspan3:
        return this.ethernet(at + (bytes[at + 11] & 1 ? 20 : 12));
      default:
        // An 802.3 length, then LLC and SNAP.
        if (etherType > 1500 || u32(bytes, at) !== 0xaaaa0300) return 'other';
        return this.typed(u16(bytes, at + 6), at + 8);
    }
  }

  /** RFC 1661 §6.5 and §6.6: the address and control bytes may be left out, and the protocol shortened. */
  private ppp(start: number): Outcome {
    const { bytes } = this;
    const at = start + (bytes[start] === 0xff ? 2 : 0);
    const short = bytes[at] & 1;
    const protocol = short ? bytes[at] : u16(bytes, at);
    return protocol === 0x21 || protocol === 0x57 ? this.network(at + 2 - short) : 'other';
  }

  /** RFC 2427's NLPID or SNAP, or Cisco's bare EtherType. */
  private frameRelay(start: number): Outcome {
    const { bytes } = this;
    this.within(`dlci ${((bytes[start] >> 2) << 4) | (bytes[start + 1] >> 4)}`);
    let at = start + 2;
    while (!(bytes[at - 1] & 1) && at < start + 4) at++;
    if (bytes[at] !== 0x03) return this.typed(u16(bytes, at), at + 2);
    at += bytes[at + 1] === 0 ? 2 : 1;
    if (bytes[at] === 0x80) return this.typed(u16(bytes, at + 4), at + 6);
    if (bytes[at] === 0xcf) return this.ppp(at + 1);
    return bytes[at] === 0xcc ? this.network(at + 1) : 'other';
  }

  private network(at: number): Outcome {
    const { bytes, end } = this;
    if (++this.layers > MOST_LAYERS) return 'other';
    if (bytes[at] >> 4 === 6 && at + 40 <= end && bytes[at + 6] === PROTOCOL_OSPF) return 'ospfv3';
    if (!isIpv4(bytes, at, end)) return 'other';
    const protocol = bytes[at + 9];
    if (protocol !== PROTOCOL_OSPF && protocol !== PROTOCOL.gre && protocol !== PROTOCOL.ipInIp)
      return 'other';
    const datagram = this.ip.read(this.atMs, this.channel, bytes, at, end);
    if (!datagram) return 'fragment';
    if (protocol === PROTOCOL_OSPF) return datagram;
    const ends = [datagram.source, datagram.destination].sort((a, b) => a - b);
    this.within(`tunnel ${ends.map(formatAddress).join('-')}`);
    this.bytes = datagram.payload;
    this.end = datagram.payload.length;
    return protocol === PROTOCOL.gre ? this.gre() : this.network(0);
  }

  /** RFC 2784 and RFC 2890. */
  private gre(): Outcome {
    const { bytes } = this;
    const flags = bytes[0];
    let at = flags & GRE_FLAG.checksum ? 8 : 4;
    if (flags & GRE_FLAG.key) this.within(`key ${u32(bytes, at)}`);
    at += (flags & GRE_FLAG.key ? 4 : 0) + (flags & GRE_FLAG.sequence ? 4 : 0);
    // Of the two kinds of mirrored traffic with this type, only the one with a sequence number has a header.
    if (u16(bytes, 2) === ETHER.erspan) return this.ethernet(at + (flags & GRE_FLAG.sequence ? 8 : 0));
    return this.typed(u16(bytes, 2), at);
  }
}
