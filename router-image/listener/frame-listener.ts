import { etherType, setIpChecksum, setIpLength, setIpSource, setSourceMacTail } from '../ospf/wire/ip.js';
import { internetChecksum, sumWords } from '../ospf/wire/checksums.js';
import { IP_HEADER_BYTES } from '../ospf/wire/packet.js';
import type { ListenerConfig, ListenerHost } from './config.js';
import { Ipv4Reader, PROTOCOL_OSPF, isIpv4 } from './ipv4.js';
import { Listener } from './listener.js';

const IP_AT = 14;
/**
 * The Ethernet and IP headers of a packet to AllSPFRouters. The sender's two addresses, the length and the
 * checksum are left to fill in.
 */
const HEADERS = Buffer.from('01005e000005020000000000080045c00000000000000159000000000000e0000005', 'hex');

function frameFrom(address: number, packet: Buffer): Buffer {
  const frame = Buffer.concat([HEADERS, packet]);
  setSourceMacTail(frame, address);
  setIpLength(frame, IP_AT, IP_HEADER_BYTES + packet.length);
  setIpSource(frame, IP_AT, address);
  setIpChecksum(frame, IP_AT, internetChecksum(sumWords(frame, IP_AT, HEADERS.length)));
  return frame;
}

/** A listener on bare Ethernet, with no kernel under it. Its host's `send` is given whole frames. */
export class FrameListener {
  readonly listener: Listener;
  private readonly ip = new Ipv4Reader();

  constructor(config: ListenerConfig, { send, pass }: ListenerHost) {
    const address = config.mode === 'partial' ? config.address : 0;
    this.listener = new Listener(config, { pass, send: (packet) => send(frameFrom(address, packet)) });
  }

  receive(nowMs: number, frame: Buffer): void {
    if (
      etherType(frame) !== 0x0800 ||
      !isIpv4(frame, IP_AT, frame.length) ||
      frame[IP_AT + 9] !== PROTOCOL_OSPF
    )
      return;
    if (internetChecksum(sumWords(frame, IP_AT, IP_AT + (frame[IP_AT] & 15) * 4)) !== 0) return;
    const datagram = this.ip.read(nowMs, '', frame, IP_AT, frame.length);
    if (datagram) this.listener.receive(nowMs, datagram.source, datagram.destination, datagram.payload);
  }
}
