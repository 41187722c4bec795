import { ipDestination, ipHeaderBytes, ipSource } from '../ospf/wire/ip.js';
import { CONTROL_DATA, type Datagram } from './datagrams.js';

export type PacketHandler = (
  interfaceIndex: number,
  source: number,
  destination: number,
  bytes: Buffer,
) => void;

/** For a raw IP socket with IP_PKTINFO: passes on each payload that came by one of these devices. */
export function ipReceiver(
  devices: readonly number[],
  onPacket: PacketHandler,
): (datagram: Datagram) => void {
  const interfaceOf = new Map(devices.map((device, index) => [device, index]));
  return (datagram) => {
    const { data, control } = datagram;
    const index = interfaceOf.get(control.readInt32LE(CONTROL_DATA));
    if (index === undefined) return;
    const payload = datagram.copy(ipHeaderBytes(data, 0), datagram.receivedBytes);
    onPacket(index, ipSource(data, 0), ipDestination(data, 0), payload);
  };
}
