import { ipDestination, ipHeaderBytes, ipSource } from '../ospf/wire/ip.js';
import { CONTROL_DATA, Datagram, DatagramReader } from '../linux/datagrams.js';
import {
  AF_INET,
  SOCK_RAW,
  SOL_SOCKET,
  growBuffers,
  openSocket,
  setOption,
  socketDrops,
} from '../linux/socket.js';
import { ALL_SPF_ROUTERS } from '../ospf/address.js';
import type { Heard, ListenerConfig } from './config.js';
import { PROTOCOL_OSPF } from './ipv4.js';
import { Listener } from './listener.js';

const SOL_IP = 0;
const IP = { TOS: 1, MULTICAST_IF: 32, MULTICAST_LOOP: 34, ADD_MEMBERSHIP: 35 };
const SO = { TIMESTAMPNS: 35, BINDTOIFINDEX: 62 };
const INTERNETWORK_CONTROL = 0xc0;
const BUFFER_BYTES = 32 * 1024 * 1024;
const MOST_PER_TURN = 8192;

export interface Placement {
  /** The kernel's index of the interface. */
  device: number;
  config: ListenerConfig;
}

function openOn({ device, config }: Placement): number {
  const fd = openSocket(AF_INET, SOCK_RAW, PROTOCOL_OSPF);
  // struct ip_mreqn
  const request = Buffer.alloc(12);
  request.writeUInt32BE(ALL_SPF_ROUTERS, 0);
  request.writeUInt32BE(config.mode === 'partial' ? config.address : 0, 4);
  request.writeInt32LE(device, 8);
  setOption(fd, SOL_SOCKET, SO.BINDTOIFINDEX, device);
  setOption(fd, SOL_SOCKET, SO.TIMESTAMPNS, 1);
  setOption(fd, SOL_IP, IP.ADD_MEMBERSHIP, request);
  setOption(fd, SOL_IP, IP.MULTICAST_IF, request);
  setOption(fd, SOL_IP, IP.MULTICAST_LOOP, 0);
  setOption(fd, SOL_IP, IP.TOS, INTERNETWORK_CONTROL);
  growBuffers(fd, BUFFER_BYTES);
  return fd;
}

/** Listeners on this host's own interfaces, through raw sockets. Times are the kernel's, since 1970. */
export class InterfaceListeners {
  readonly listeners: Listener[];
  private readonly sockets: number[];
  private readonly reader = new DatagramReader(8);
  private readonly outgoing = new Datagram();

  constructor(placements: Placement[], pass: (listener: number, heard: Heard) => void) {
    this.outgoing.name.writeUInt16LE(AF_INET, 0);
    this.outgoing.name.writeUInt32BE(ALL_SPF_ROUTERS, 4);
    this.outgoing.setLengths(16, 0);
    this.sockets = placements.map(openOn);
    this.listeners = placements.map(
      ({ config }, index) =>
        new Listener(config, {
          send: (bytes) => void this.outgoing.send(this.sockets[index], bytes, 0),
          pass: (heard) => pass(index, heard),
        }),
    );
  }

  /** Takes in what has arrived, in order of time over all the interfaces. */
  drain(): void {
    const arrivals: { listener: Listener; atMs: number; packet: Buffer }[] = [];
    this.sockets.forEach((fd, index) => {
      this.reader.drain(fd, MOST_PER_TURN, (datagram) => {
        const { control } = datagram;
        const atMs = control.readUInt32LE(CONTROL_DATA) * 1000 + control.readUInt32LE(CONTROL_DATA + 8) / 1e6;
        arrivals.push({
          listener: this.listeners[index],
          atMs,
          packet: datagram.copy(0, datagram.receivedBytes),
        });
      });
    });
    for (const { listener, atMs, packet } of arrivals.sort((a, b) => a.atMs - b.atMs)) {
      listener.receive(
        atMs,
        ipSource(packet, 0),
        ipDestination(packet, 0),
        packet.subarray(ipHeaderBytes(packet, 0)),
      );
    }
  }

  /** Packets that found a socket's buffer full. */
  drops(): number {
    return this.sockets.reduce((sum, fd) => sum + socketDrops(fd), 0);
  }
}
