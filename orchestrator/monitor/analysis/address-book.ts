import {
  contains,
  formatAddress,
  formatPrefix,
  lengthOf,
  networkOf,
} from '../../../router-image/ospf/address.js';
import type { Prefix } from '../../../router-image/ospf/address.js';

export interface KnownLan {
  name: string;
  /** The router ID of its latest DR. */
  designated: number;
}

/** What the addresses in LSAs stand for. It remembers, so that a link that is down still has a name. */
export class AddressBook {
  private readonly lans = new Map<number, Map<number, KnownLan>>();
  private readonly owners = new Map<number, number>();
  /** For each router, the neighbour at the far end of each of its addresses. */
  private readonly peers = new Map<number, Map<number, number>>();

  constructor(private readonly names: ReadonlyMap<number, string>) {}

  nameOf(routerId: number): string {
    return this.names.get(routerId) ?? formatAddress(routerId);
  }

  /** Makes the owner of `address` the LAN's DR, and gives the LAN as it was. */
  elect(address: number, mask: number, routerId: number): KnownLan | null {
    const length = lengthOf(mask);
    const subnet = networkOf(address, length);
    const bySubnet = this.lans.get(length) ?? new Map<number, KnownLan>();
    const before = bySubnet.get(subnet) ?? null;
    bySubnet.set(subnet, { name: formatPrefix({ address: subnet, length }), designated: routerId });
    this.lans.set(length, bySubnet);
    this.owners.set(address, routerId);
    return before;
  }

  lanAt(address: number): KnownLan | null {
    for (const [length, bySubnet] of this.lans) {
      const lan = bySubnet.get(networkOf(address, length));
      if (lan) return lan;
    }
    return null;
  }

  ownerOf(address: number): number | null {
    return this.owners.get(address) ?? null;
  }

  setOwner(address: number, routerId: number): void {
    this.owners.set(address, routerId);
  }

  setPeer(routerId: number, address: number, peer: number): void {
    this.peers.set(routerId, (this.peers.get(routerId) ?? new Map<number, number>()).set(address, peer));
  }

  /** The neighbour on the link that has this subnet. */
  peerIn(routerId: number, subnet: Prefix): number | null {
    if (subnet.length < 24) return null;
    for (const [address, peer] of this.peers.get(routerId) ?? []) if (contains(subnet, address)) return peer;
    return null;
  }
}
