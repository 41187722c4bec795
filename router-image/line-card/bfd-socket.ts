import { DatagramReader } from '../linux/datagrams.js';
import type { Datagram } from '../linux/datagrams.js';
import { ipReceiver, type PacketHandler } from '../linux/ip-receiver.js';
import { IpSender } from '../linux/ip-sender.js';
import { libc } from '../linux/libc.js';
import {
  AF_INET,
  attachFilter,
  BPF,
  growBuffers,
  inetAddress,
  IP_OPTION,
  openSocket,
  setOption,
  SOCK_DGRAM,
  SOCK_RAW,
  SOL_IP,
} from '../linux/socket.js';
import type { OutgoingPacket } from '../ospf/host.js';
import { BFD_PORT, BFD_TTL, IPPROTO_UDP } from '../ospf/wire/bfd.js';

const BUFFER_BYTES = 1024 * 1024;
const MOST_PER_TURN = 1024;
const TTL_AT = 8;

/** All the sockets of a process share them. */
let buffers: { reader: DatagramReader; sender: IpSender } | undefined;

/**
 * BFD on a router's interfaces. The socket is raw, so that each session has its own source port, and so that a daemon
 * and its line card can each have one.
 */
export class BfdSocket {
  readonly fd = openSocket(AF_INET, SOCK_RAW, IPPROTO_UDP);
  private readonly deliver: (datagram: Datagram) => void;
  private readonly buffers = (buffers ??= { reader: new DatagramReader(4), sender: new IpSender() });

  /** `devices` holds the kernel's index of each interface. */
  constructor(
    private readonly devices: readonly number[],
    onPacket: PacketHandler,
  ) {
    this.deliver = ipReceiver(devices, onPacket);
    this.listenOn(null);
    setOption(this.fd, SOL_IP, IP_OPTION.PKTINFO, 1);
    growBuffers(this.fd, BUFFER_BYTES);
    // Without a socket on the port, the kernel would answer each packet with ICMP. Someone else's does as well.
    const holder = openSocket(AF_INET, SOCK_DGRAM, 0);
    const port = inetAddress(0, BFD_PORT);
    attachFilter(holder, [BPF.reject]);
    libc.bind(holder, port, port.length);
  }

  /** Takes packets from these interfaces, or with null from any. RFC 5881 §5 asks for the TTL. */
  listenOn(interfaces: readonly number[] | null): void {
    const isWanted = [BPF.loadByte(TTL_AT), BPF.ifEqual(BFD_TTL, 1, 0), BPF.reject];
    for (const [offset, value] of [BFD_PORT >> 8, BFD_PORT & 255].entries())
      isWanted.push(...BPF.loadPayloadByte(2 + offset), BPF.ifEqual(value, 1, 0), BPF.reject);
    const devices = interfaces?.flatMap((index) => [BPF.ifEqual(this.devices[index], 0, 1), BPF.accept]);
    attachFilter(this.fd, [
      ...isWanted,
      ...(devices ? [BPF.loadInterface, ...devices, BPF.reject] : [BPF.accept]),
    ]);
  }

  send(source: number, packet: OutgoingPacket): void {
    this.buffers.sender.send(this.fd, this.devices[packet.interface], source, packet, true);
  }

  drain(): void {
    this.buffers.reader.drain(this.fd, MOST_PER_TURN, this.deliver);
  }
}
