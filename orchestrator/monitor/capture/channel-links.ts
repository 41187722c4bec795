import {
  ALL_SPF_ROUTERS,
  contains,
  formatAddress,
  formatPrefix,
  lengthOf,
  networkOf,
} from '../../../router-image/ospf/address.js';
import type { Prefix } from '../../../router-image/ospf/address.js';
import { packetInstanceId, packetRouterId, packetType } from '../../../router-image/ospf/wire/fields.js';
import { HELLO, UPDATE, packetFault, readHello } from '../../../router-image/ospf/wire/packet.js';
import { listed } from '../../schema/wording.js';
import { checksumHolds } from '../../../router-image/listener/checksum.js';
import { VantagePoint } from '../analysis/area-view.js';
import type { Captured, Channel } from './packet.js';

const MOST_HELLO_SENDERS = 10_000;
/** A sender with this many Hellos for each interval, and a few to spare, is on more than one link. */
const SEVERAL_LINKS = { rate: 1.7, spare: 6 };

interface Subnet extends Prefix {
  /** The addresses that have sent Hellos in it. */
  addresses: Set<number>;
}

/** An address and a MAC that send Hellos. */
interface HelloSender {
  address: number;
  routerId: number;
  /** Null on an unnumbered link, whose Hellos have no mask. */
  subnet: Subnet | null;
  /** Kept only on an unnumbered link. */
  neighbors: Set<number>;
  instanceId: number;
  firstMs: number;
  lastMs: number;
  hellos: number;
  helloMs: number;
}

/**
 * The links within one channel. There is one, unless the capture does not record interfaces, or a mirror port took
 * the VLAN tags off. Then the subnets in Hellos tell them apart, and on unnumbered links the neighbours do.
 */
export class ChannelLinks {
  private readonly subnets: Subnet[] = [];
  private readonly helloSenders = new Map<string, HelloSender>();
  /** The links, by the label that tells each from the others. */
  private readonly links = new Map<string, VantagePoint>();
  private readonly whole: VantagePoint;
  private isSplit: boolean;
  private checksumsHold = false;
  /** The senders of updates that no Hello ties to a link. */
  private readonly unplaced = new Set<number>();
  private unplacedUpdates = 0;

  constructor(private readonly channel: Channel) {
    this.whole = new VantagePoint(channel.name);
    this.isSplit = channel.mixed;
  }

  learn({ atMs, source, destination, mac, bytes }: Captured): void {
    if (packetType(bytes) !== HELLO || packetFault(bytes) || this.helloSenders.size === MOST_HELLO_SENDERS)
      return;
    if (checksumHolds(bytes)) this.checksumsHold = true;
    else if (this.checksumsHold) return;
    const { mask, neighbors, helloSeconds } = readHello(bytes);
    const key = `${source} ${mac}`;
    let helloSender = this.helloSenders.get(key);
    if (!helloSender) {
      helloSender = {
        address: source,
        routerId: packetRouterId(bytes),
        subnet: null,
        neighbors: new Set(),
        instanceId: packetInstanceId(bytes),
        firstMs: atMs,
        lastMs: atMs,
        hellos: 0,
        helloMs: 0,
      };
      this.helloSenders.set(key, helloSender);
    }
    const length = lengthOf(mask);
    if (length > 0 && length < 32) helloSender.subnet ??= this.join(source, length);
    else for (const neighbor of neighbors.slice(0, 2)) helloSender.neighbors.add(neighbor);
    if (packetInstanceId(bytes) !== helloSender.instanceId || destination !== ALL_SPF_ROUTERS) return;
    helloSender.hellos++;
    helloSender.lastMs = atMs;
    helloSender.helloMs = Math.min(helloSender.helloMs || Infinity, 1000 * helloSeconds);
  }

  linkOf(packet: Captured): VantagePoint {
    if (!this.isSplit) return this.whole;
    const label = this.labelOf(packet);
    if (label === '') {
      if (packetType(packet.bytes) === UPDATE && this.unplacedUpdates++ < MOST_HELLO_SENDERS)
        this.unplaced.add(packet.source);
      return this.whole;
    }
    let link = this.links.get(label);
    if (!link) this.links.set(label, (link = new VantagePoint(`${this.channel.name} ${label}`)));
    return link;
  }

  warnings(): string[] {
    const { name, mixed } = this.channel;
    const remedy = mixed
      ? 'Capture on each interface, or with tcpdump -i any -y LINUX_SLL2.'
      : 'Capture with the VLAN tags, or on each link.';
    const doubtful = [
      ...new Set([
        ...(this.unplacedUpdates > 1 ? this.unplaced : []),
        ...(this.isSplit ? this.onSeveralLinks() : []),
      ]),
    ];
    const cause = mixed ? 'it does not record interfaces' : 'it holds several subnets';
    if (doubtful.length > 0) {
      return [
        `${name}: ${cause}, and the links of ${listed(doubtful.map(formatAddress))} cannot be told apart by their Hellos. ` +
          `An LSA that crossed several of them counts as a duplicate. ${remedy}`,
      ];
    }
    return this.links.size > 1
      ? [`${name}: ${cause}, so its ${this.links.size} links were told apart by their Hellos.`]
      : [];
  }

  private join(address: number, length: number): Subnet {
    const own = { address: networkOf(address, length), length };
    let subnet = this.subnets.find(
      (each) => contains(each, address) || contains(own, each.address, each.length),
    );
    if (!subnet) this.subnets.push((subnet = { ...own, addresses: new Set() }));
    subnet.addresses.add(address);
    // The two ends of a point-to-point link may be in different subnets, so a lone sender shows no second link.
    this.isSplit ||= this.subnets.filter(({ addresses }) => addresses.size > 1).length > 1;
    return subnet;
  }

  private labelOf({ source, mac }: Captured): string {
    const helloSender = this.helloSenders.get(`${source} ${mac}`);
    const subnet = helloSender?.subnet ?? this.subnets.find((each) => contains(each, source));
    if (subnet) return formatPrefix(subnet);
    if (helloSender?.neighbors.size !== 1) return '';
    const ends = [helloSender.routerId, ...helloSender.neighbors].sort((a, b) => a - b);
    return `between ${ends.map(formatAddress).join(' and ')}`;
  }

  /** The addresses that one label does not pin to one link, as in two VRFs with one subnet. */
  private onSeveralLinks(): number[] {
    const lastHeardMs = new Map<string, number>();
    return [...this.helloSenders.values()].flatMap((helloSender) => {
      const { address, routerId, subnet, neighbors, firstMs, lastMs, hellos, helloMs } = helloSender;
      const place = subnet ? `${address}` : `${routerId} ${[...neighbors].join()}`;
      const overlaps = firstMs <= (lastHeardMs.get(place) ?? -Infinity);
      lastHeardMs.set(place, lastMs);
      const crowded =
        helloMs > 0 && hellos > (SEVERAL_LINKS.rate * (lastMs - firstMs)) / helloMs + SEVERAL_LINKS.spare;
      return overlaps || crowded ? [address] : [];
    });
  }
}
