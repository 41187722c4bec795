export const ETHERNET_HEADER = 14;
export const IP_HEADER = 20;
export const FRAME_HEADERS = ETHERNET_HEADER + IP_HEADER;

export interface Datagram {
  source: number;
  destination: number;
  /** The neighbour that the frame is addressed to; the group, for multicast. */
  gateway: number;
  tos: number;
  ttl: number;
  id: number;
  bytes: Buffer;
  /** For each receiver of a fragmented datagram, the fragments that it has so far, by offset. */
  reassembly: Map<unknown, Map<number, Buffer>> | null;
  /** It is UDP, and not OSPF. */
  isBfd?: true;
}

/** One Ethernet frame: a whole datagram, or a fragment of one. */
export interface Frame {
  datagram: Datagram;
  offset: number;
  payload: Buffer;
  /** A bit of the Ethernet or IP header that was flipped on the way, or -1. */
  brokenBit: number;
}

export function isMulticast(address: number): boolean {
  return address >>> 28 === 0xe;
}

/** RFC 791 §3.2: every fragment but the last carries a multiple of eight bytes. */
export function fragment(datagram: Datagram, mtu: number): Frame[] {
  const { bytes } = datagram;
  if (bytes.length + IP_HEADER <= mtu) return [{ datagram, offset: 0, payload: bytes, brokenBit: -1 }];
  const size = (mtu - IP_HEADER) & ~7;
  return Array.from({ length: Math.ceil(bytes.length / size) }, (_, index) => ({
    datagram,
    offset: index * size,
    payload: bytes.subarray(index * size, (index + 1) * size),
    brokenBit: -1,
  }));
}

/** The whole IP payload, once this frame completes it for this receiver. */
export function reassemble({ datagram, offset, payload }: Frame, receiver: unknown): Buffer | null {
  if (payload.length === datagram.bytes.length) return payload;
  datagram.reassembly ??= new Map();
  const held = datagram.reassembly.get(receiver) ?? new Map<number, Buffer>();
  datagram.reassembly.set(receiver, held.set(offset, payload));
  let length = 0;
  for (const part of held.values()) length += part.length;
  if (length < datagram.bytes.length) return null;
  datagram.reassembly.delete(receiver);
  const whole = Buffer.allocUnsafe(length);
  for (const [at, part] of held) part.copy(whole, at);
  return whole;
}

function flipBit(bytes: Buffer, bit: number): Buffer {
  bytes[bit >> 3] ^= 1 << (bit & 7);
  return bytes;
}

export function withBitFlipped(frame: Frame, bit: number): Frame {
  if (bit < 8 * FRAME_HEADERS) return { ...frame, brokenBit: bit };
  return { ...frame, payload: flipBit(Buffer.from(frame.payload), bit - 8 * FRAME_HEADERS) };
}

function writeMac(bytes: Buffer, at: number, address: number): void {
  // RFC 1112 §6.4 for a group; otherwise a locally administered address made from the IP address.
  const group = isMulticast(address);
  bytes.writeUInt16BE(group ? 0x0100 : 0x0200, at);
  bytes.writeUInt32BE(group ? 0x5e000000 + (address & 0x7fffff) : address, at + 2);
}

/** The frame as it is on the wire. `sender` is the address of the interface that sent it. */
export function encodeFrame({ datagram, offset, payload, brokenBit }: Frame, sender: number): Buffer {
  const bytes = Buffer.alloc(FRAME_HEADERS + payload.length);
  writeMac(bytes, 0, datagram.gateway);
  writeMac(bytes, 6, sender);
  bytes.writeUInt16BE(0x0800, 12);
  const ip = bytes.subarray(ETHERNET_HEADER);
  const more = offset + payload.length < datagram.bytes.length;
  ip[0] = 0x45;
  ip[1] = datagram.tos;
  ip.writeUInt16BE(IP_HEADER + payload.length, 2);
  ip.writeUInt16BE(datagram.id & 0xffff, 4);
  ip.writeUInt16BE((more ? 0x2000 : 0) | (offset >> 3), 6);
  ip[8] = datagram.ttl;
  ip[9] = datagram.isBfd ? 17 : 89;
  ip.writeUInt32BE(datagram.source, 12);
  ip.writeUInt32BE(datagram.destination, 16);
  let sum = 0;
  for (let at = 0; at < IP_HEADER; at += 2) sum += ip.readUInt16BE(at);
  while (sum > 0xffff) sum = (sum & 0xffff) + (sum >>> 16);
  ip.writeUInt16BE(~sum & 0xffff, 10);
  payload.copy(ip, IP_HEADER);
  return brokenBit < 0 ? bytes : flipBit(bytes, brokenBit);
}
