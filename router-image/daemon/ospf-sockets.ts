import { DatagramReader, type Datagram } from '../linux/datagrams.js';
import { ipReceiver, type PacketHandler } from '../linux/ip-receiver.js';
import { IpSender } from '../linux/ip-sender.js';
import { ERRNO, errno } from '../linux/libc.js';
import {
  AF_INET,
  attachFilter,
  growBuffers,
  IP_OPTION,
  openSocket,
  SOL_IP,
  setOption,
  SOCK_DGRAM,
  SOCK_RAW,
  socketDrops,
} from '../linux/socket.js';
import { ALL_D_ROUTERS, ALL_SPF_ROUTERS } from '../ospf/address.js';
import type { InterfaceConfig } from '../ospf/config.js';
import type { OutgoingPacket } from '../ospf/host.js';
import { priorityFilter } from './priority-filter.js';

const IPPROTO_OSPF = 89;
const BUFFER_BYTES = 8 * 1024 * 1024;
/** A socket may join 20 groups unless igmp_max_memberships is raised, and each interface takes two. */
const INTERFACES_PER_MEMBER = 10;
/** A flood cannot keep the daemon reading for ever. */
const MOST_PER_TURN = 4096;

function openOspfSocket(): number {
  const fd = openSocket(AF_INET, SOCK_RAW, IPPROTO_OSPF);
  setOption(fd, SOL_IP, IP_OPTION.PKTINFO, 1);
  setOption(fd, SOL_IP, IP_OPTION.MULTICAST_LOOP, 0);
  setOption(fd, SOL_IP, IP_OPTION.MTU_DISCOVER, 0);
  growBuffers(fd, BUFFER_BYTES);
  return fd;
}

/** Every socket of the namespace hears a group that any has joined, so spare sockets hold the memberships. */
function joinGroups(devices: number[]): void {
  let member = -1;
  devices.forEach((device, index) => {
    if (index % INTERFACES_PER_MEMBER === 0) member = openSocket(AF_INET, SOCK_DGRAM, 0);
    for (const group of [ALL_SPF_ROUTERS, ALL_D_ROUTERS]) {
      const request = Buffer.alloc(12);
      request.writeUInt32BE(group, 0);
      request.writeInt32LE(device, 8);
      setOption(member, SOL_IP, IP_OPTION.ADD_MEMBERSHIP, request);
    }
  });
}

/** IP protocol 89 on all interfaces. Urgent packets have a socket, and so a kernel buffer, of their own. */
export class OspfSockets {
  readonly urgent = openOspfSocket();
  readonly ordinary = openOspfSocket();
  private readonly reader = new DatagramReader(8);
  private readonly sender = new IpSender();
  private readonly deliver: (datagram: Datagram) => void;
  private sendDrops = 0;

  /** `devices` holds the kernel's index of each interface. */
  constructor(
    private readonly devices: number[],
    private interfaces: InterfaceConfig[],
    onPacket: PacketHandler,
  ) {
    this.deliver = ipReceiver(devices, onPacket);
    this.configure(interfaces);
    joinGroups(devices);
  }

  configure(interfaces: InterfaceConfig[]): void {
    this.interfaces = interfaces;
    const settings = interfaces.map(({ settings }, index) => ({ device: this.devices[index], settings }));
    attachFilter(this.urgent, priorityFilter(settings, true));
    attachFilter(this.ordinary, priorityFilter(settings, false));
  }

  send(packet: OutgoingPacket): void {
    const { interface: index, ttl } = packet;
    if (
      this.sender.send(this.ordinary, this.devices[index], this.interfaces[index].address, packet, ttl === 1)
    )
      return;
    // Any other failure is a link or a route that has just gone, which is ordinary loss.
    if ([ERRNO.EAGAIN, ERRNO.ENOBUFS, ERRNO.ENOMEM, ERRNO.EMSGSIZE].includes(errno())) this.sendDrops++;
  }

  drain(fd: number): void {
    this.reader.drain(fd, MOST_PER_TURN, this.deliver);
  }

  drops(): number {
    return this.sendDrops + socketDrops(this.urgent) + socketDrops(this.ordinary);
  }
}
