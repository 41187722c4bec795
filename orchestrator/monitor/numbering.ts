import {
  contains,
  formatAddress,
  parseAddress,
  parsePrefix,
  sizeOf,
} from '../../router-image/ospf/address.js';
import type { Prefix } from '../../router-image/ospf/address.js';
import { canBeSubnet } from '../model/addresses.js';
import type { SeenEnd, SeenTopology } from './analysis/analysis.js';
import { about } from './analysis/left-out.js';

export interface Segment {
  ends: SeenEnd[];
  subnet?: string;
}

/** Which links and LANs keep their subnets, and the addresses of their ends. */
export class Numbering {
  /** By segment, its ends' addresses in order. */
  private readonly kept = new Map<Segment, string[]>();
  /** By forwarding address, the routers that advertise it. */
  private readonly forwarders = new Map<number, Set<string>>();
  private readonly ids: Set<number | null>;

  constructor(private readonly seen: SeenTopology) {
    this.ids = new Set(seen.routers.map(({ router }) => parseAddress(router)));
    for (const { router, externals } of seen.routers) {
      for (const address of externals.map(({ forwardingAddress = '' }) => parseAddress(forwardingAddress)))
        if (address !== null)
          this.forwarders.set(address, (this.forwarders.get(address) ?? new Set<string>()).add(router));
    }
    const subnetsOf = new Map(seen.routers.map(({ router }) => [router, [] as Prefix[]]));
    for (const segment of [...seen.links, ...seen.lans]) {
      const subnet = parsePrefix(segment.subnet ?? '');
      if (!subnet || !canBeSubnet(subnet, segment.ends.length)) continue;
      const held = segment.ends.map(({ router }) => subnetsOf.get(router) ?? []);
      // One router cannot be on two subnets that overlap.
      if (
        held.some((all) =>
          all.some((each) => contains(each, subnet.address) || contains(subnet, each.address)),
        )
      )
        continue;
      for (const all of held) all.push(subnet);
      this.kept.set(segment, this.addressesIn(subnet, segment.ends));
    }
  }

  /** Undefined if it cannot keep its subnet. */
  addressesOf(segment: Segment): string[] | undefined {
    return this.kept.get(segment);
  }

  /** An external follows the path to its forwarding address (RFC 2328 §16.4), so there must be one. */
  warnings(prefixes: string[]): string[] {
    const subnets = [...this.kept.keys()].flatMap(({ subnet }) => subnet ?? []);
    const held = new Set([...subnets, ...prefixes]);
    const isHeld = (address: number): boolean =>
      Array.from(
        { length: 33 },
        (_, length) => `${formatAddress(address - (address % sizeOf(length)))}/${length}`,
      ).some((prefix) => held.has(prefix));
    const unfit = [...this.seen.links, ...this.seen.lans].flatMap((segment) =>
      this.kept.has(segment) ? [] : (segment.subnet ?? []),
    );
    return [
      ...about(
        'A scenario cannot give these subnets to their links or LANs, which get others. Each stays as a prefix of its routers',
        unfit,
      ),
      ...about(
        'No prefix in the scenario holds these forwarding addresses, so their externals make no route',
        [...this.forwarders.keys()].filter((address) => !isHeld(address)).map(formatAddress),
      ),
    ];
  }

  /**
   * An end whose address was not seen takes its router's ID if that is in the subnet, or else the lowest address that is
   * no one's ID or forwarding address. In a full subnet a forwarding address goes to a router that does not advertise it.
   */
  private addressesIn(subnet: Prefix, ends: SeenEnd[]): string[] {
    const margin = subnet.length === 31 ? 0 : 1;
    const [first, last] = [subnet.address + margin, subnet.address + sizeOf(subnet.length) - 1 - margin];
    const addresses = new Map<SeenEnd, number>();
    const taken = new Set<number>();
    const offer = (end: SeenEnd, address: number | null): void => {
      if (address === null || address < first || address > last || addresses.has(end) || taken.has(address))
        return;
      addresses.set(end, address);
      taken.add(address);
    };
    for (const end of ends) offer(end, parseAddress(end.address ?? ''));
    for (const end of ends) offer(end, parseAddress(end.router));
    if (addresses.size < ends.length && last - first < 2 * ends.length) {
      const inside = [...this.forwarders].filter(([address]) => contains(subnet, address));
      for (const [address, routers] of last - first + 1 < ends.length + inside.length ? inside : [])
        for (const end of ends) if (!routers.has(end.router)) offer(end, address);
    }
    for (const avoids of [true, false]) {
      let next = first;
      for (const end of ends) {
        for (; !addresses.has(end) && next <= last; next++)
          if (!avoids || !(this.forwarders.has(next) || this.ids.has(next))) offer(end, next);
      }
    }
    return ends.map((end) => formatAddress(addresses.get(end) as number));
  }
}
