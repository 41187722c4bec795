import {
  contains,
  formatAddress,
  parseAddress,
  parsePrefix,
  sizeOf,
} from '../../router-image/ospf/address.js';
import type { Prefix } from '../../router-image/ospf/address.js';
import { listed } from '../schema/wording.js';
import type { SeenEnd, SeenTopology } from './analysis/analysis.js';

interface Segment {
  ends: SeenEnd[];
  subnet?: string;
}

/** Whether a scenario can give this subnet to so many ends, with this many addresses to spare. */
function fits({ address, length }: Prefix, ends: number, spare: number): boolean {
  const first = address >>> 24;
  const room = length === 31 ? 2 : sizeOf(length) - 2;
  return length >= 12 && length <= 31 && first !== 0 && first !== 127 && first < 224 && ends + spare <= room;
}

/**
 * A route with a forwarding address follows the path to that address (RFC 2328 §16.4). So a link that holds one keeps
 * its subnet, and since its ends are numbered afresh, the address moves to the same router, or to one that is free.
 */
export class ForwardingAddresses {
  readonly keptSubnets = new Map<Segment, Prefix>();
  private readonly moved = new Map<string, string>();
  private readonly unreachable: string[] = [];

  constructor(private readonly seen: SeenTopology) {
    const externals = seen.routers.flatMap((router) => router.externals);
    for (const text of new Set(externals.flatMap(({ forwardingAddress }) => forwardingAddress ?? []))) {
      const address = parseAddress(text);
      if (address !== null && !this.placeOnLink(text, address) && !this.isAdvertised(text, address))
        this.unreachable.push(text);
    }
  }

  addressFor(seen: string): string {
    return this.moved.get(seen) ?? seen;
  }

  warnings(): string[] {
    const moved = [...this.moved].map(([from, to]) => `${from} is ${to}`);
    return [
      moved.length > 0 &&
        `Links are numbered afresh, and their forwarding addresses with them: ${listed(moved)}.`,
      this.unreachable.length > 0 &&
        `No prefix in the scenario holds these forwarding addresses, so their externals make no route: ${listed(this.unreachable)}.`,
    ].filter((warning) => warning !== false);
  }

  private placeOnLink(text: string, address: number): boolean {
    for (const segment of [...this.seen.links, ...this.seen.lans]) {
      const subnet = parsePrefix(segment.subnet ?? '');
      if (!subnet || !contains(subnet, address)) continue;
      const { ends } = segment;
      const owner = ends.findIndex((end) => end.address === text);
      const overlaps = ([other, kept]: [Segment, Prefix]): boolean =>
        other !== segment && (contains(kept, subnet.address) || contains(subnet, kept.address));
      if (!fits(subnet, ends.length, owner < 0 ? 1 : 0) || [...this.keptSubnets].some(overlaps)) continue;
      this.keptSubnets.set(segment, subnet);
      const first = subnet.address + (subnet.length === 31 ? 0 : 1);
      const placed = owner < 0 ? Math.max(address, first + ends.length) : first + owner;
      if (placed !== address) this.moved.set(text, formatAddress(placed));
      return true;
    }
    return false;
  }

  private isAdvertised(text: string, address: number): boolean {
    const holds = ({ prefix }: { prefix: string }): boolean => {
      const parsed = parsePrefix(prefix);
      return parsed !== null && contains(parsed, address);
    };
    return this.seen.routers.some(({ router, prefixes }) => router === text || prefixes.some(holds));
  }
}
