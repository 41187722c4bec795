/** Gives a router's interfaces their addresses, and brings them up. */

import { addAddress, addPeerAddress, addPermanentNeighbor, removeAddress } from '../linux/addresses.js';
import { setLinkUp } from '../linux/links.js';
import type { NetworkNamespace } from '../linux/namespace.js';
import { Netlink } from '../linux/netlink.js';
import type { End, Link } from './layout.js';

const LOOPBACK_DEVICE = 1;
/** Behind OSPF's own route to the neighbour's ID, which may take another link. */
const PEER_ROUTE_METRIC = 255;

export function inside(namespace: NetworkNamespace, work: (socket: Netlink) => void): void {
  const socket = namespace.within(() => new Netlink());
  try {
    work(socket);
  } finally {
    socket.close();
  }
}

/** Neighbours are static: the ARP table's limit is shared by the whole host, and does not count them. */
export function bringUp(
  namespace: NetworkNamespace,
  loopback: number,
  attached: { end: End; link: Link }[],
): void {
  inside(namespace, (socket) => {
    setLinkUp(socket, LOOPBACK_DEVICE, true);
    addAddress(socket, LOOPBACK_DEVICE, loopback, 32);
    for (const { end, link } of attached) {
      if (end.peerAddress)
        addPeerAddress(socket, end.device, end.address, end.peerAddress, PEER_ROUTE_METRIC);
      else addAddress(socket, end.device, end.address, end.prefixLength);
      setLinkUp(socket, end.device, true);
      for (const other of [...link.ends, ...link.tunnels.flatMap(({ beyond }) => beyond)])
        if (other !== end) addPermanentNeighbor(socket, end.device, other.address, other.mac);
    }
  });
}

export function changeLoopback(namespace: NetworkNamespace, from: number, to: number): void {
  inside(namespace, (socket) => {
    removeAddress(socket, LOOPBACK_DEVICE, from, 32);
    addAddress(socket, LOOPBACK_DEVICE, to, 32);
  });
}
