import { CONTROL_DATA, DatagramReader } from '../../linux/datagrams.js';
import type { Datagram } from '../../linux/datagrams.js';
import { checked, libc } from '../../linux/libc.js';
import type { NetworkNamespace } from '../../linux/namespace.js';
import {
  AF_PACKET,
  attachFilter,
  BPF,
  growBuffers,
  openSocket,
  setOption,
  SOCK_DGRAM,
  socketDrops,
  SOL_SOCKET,
} from '../../linux/socket.js';
import { Ipv4Reader, isIpv4, PROTOCOL_OSPF } from '../../listener/ipv4.js';
import type { IpDatagram } from '../../listener/ipv4.js';
import type { LabClock } from './lab-clock.js';

const ETH_P_ALL = 0x0300;
const ETH_P_IP = 0x0800;
const SO_TIMESTAMPNS = 35;
const PACKET_OTHERHOST = 3;
const PACKET_OUTGOING = 4;
/** In struct sockaddr_ll. */
const LINK_ADDRESS = { device: 4, packetType: 10, bytes: 20 };
const IP_PROTOCOL_AT = 9;
const BUFFER_BYTES = 64 * 1024 * 1024;
/** The most packets that are read from one router before the others have their turn. */
const MOST_AT_ONCE = 8192;

const reader = new DatagramReader(64);

/** `datagram` is valid only during the call. */
export type TapListener = (atMs: number, iface: number, isSent: boolean, datagram: IpDatagram) => void;

/** Copies of the OSPF packets on all of one router's interfaces, with the times at which the kernel passed them. */
export class Tap {
  readonly fd: number;
  private readonly ip = new Ipv4Reader();
  private readonly interfaces: Map<number, number>;
  private read = 0;
  private latestMs = 0;

  constructor(
    namespace: NetworkNamespace,
    devices: readonly number[],
    private readonly clock: LabClock,
    private readonly listener: TapListener,
  ) {
    this.interfaces = new Map(devices.map((device, iface) => [device, iface]));
    this.fd = namespace.within(() => openSocket(AF_PACKET, SOCK_DGRAM, 0));
    growBuffers(this.fd, BUFFER_BYTES);
    setOption(this.fd, SOL_SOCKET, SO_TIMESTAMPNS, 1);
    attachFilter(this.fd, [
      BPF.loadProtocol,
      BPF.ifEqual(ETH_P_IP, 0, 3),
      BPF.loadByte(IP_PROTOCOL_AT),
      BPF.ifEqual(PROTOCOL_OSPF, 0, 1),
      BPF.accept,
      BPF.reject,
    ]);
    // Only a socket for every protocol is given what leaves.
    const address = new Int32Array(LINK_ADDRESS.bytes / 4);
    address[0] = AF_PACKET | (ETH_P_ALL << 16);
    checked(libc.bind(this.fd, address, address.byteLength), 'bind a packet socket');
  }

  /** Packets that it had no room for. */
  get missed(): number {
    return socketDrops(this.fd);
  }

  /** Gives the time up to which every packet has now been passed on. */
  drain(nowMs: number): number {
    this.read = 0;
    reader.drain(this.fd, MOST_AT_ONCE, this.receive);
    return this.read < MOST_AT_ONCE ? nowMs : Math.min(this.latestMs, nowMs);
  }

  private readonly receive = ({ data, name, control, receivedBytes }: Datagram): void => {
    this.read++;
    const stampMs = control.readUInt32LE(CONTROL_DATA) * 1000 + control.readUInt32LE(CONTROL_DATA + 8) / 1e6;
    const atMs = (this.latestMs = this.clock.fromWallMs(stampMs));
    const iface = this.interfaces.get(name.readInt32LE(LINK_ADDRESS.device));
    const type = name[LINK_ADDRESS.packetType];
    if (iface === undefined || type === PACKET_OTHERHOST || !isIpv4(data, 0, receivedBytes)) return;
    const isSent = type === PACKET_OUTGOING;
    // Fragments that are forwarded pass twice.
    const datagram = this.ip.read(atMs, isSent ? 'sent' : 'arrived', data, 0, receivedBytes);
    if (datagram) this.listener(atMs, iface, isSent, datagram);
  };
}
