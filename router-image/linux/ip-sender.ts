import type { OutgoingPacket } from '../ospf/host.js';
import { CONTROL_DATA, Datagram } from './datagrams.js';
import { AF_INET, IP_OPTION } from './socket.js';

const MSG_DONTROUTE = 4;
/** Offsets of the three control messages of a packet, and their length in all. */
const OUT = { info: 0, tos: 32, ttl: 56, bytes: 80 };

/** Sends on a raw IP socket, with a device, a source, a type of service and a TTL for each packet. */
export class IpSender {
  private readonly outgoing = new Datagram();

  constructor() {
    const { name, control } = this.outgoing;
    name.writeUInt16LE(AF_INET, 0);
    for (const [at, type, bytes] of [
      [OUT.info, IP_OPTION.PKTINFO, 12],
      [OUT.tos, IP_OPTION.TOS, 4],
      [OUT.ttl, IP_OPTION.TTL, 4],
    ]) {
      control.writeUInt32LE(CONTROL_DATA + bytes, at);
      control.writeInt32LE(type, at + 12);
    }
    this.outgoing.setLengths(16, OUT.bytes);
  }

  /** `isDirect` keeps it from any gateway. False is a failure, with its cause in errno. */
  send(fd: number, device: number, source: number, packet: OutgoingPacket, isDirect: boolean): boolean {
    const { name, control } = this.outgoing;
    name.writeUInt32BE(packet.destination, 4);
    control.writeInt32LE(device, OUT.info + CONTROL_DATA);
    control.writeUInt32BE(source, OUT.info + CONTROL_DATA + 4);
    control[OUT.tos + CONTROL_DATA] = packet.tos;
    control[OUT.ttl + CONTROL_DATA] = packet.ttl;
    return this.outgoing.send(fd, packet.bytes, isDirect ? MSG_DONTROUTE : 0);
  }
}
