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
import { Vantage } from '../analysis/view.js';
import type { Captured, Channel } from './packet.js';

const MOST_SPEAKERS = 10_000;
/** A sender with this many Hellos for each interval, and a few to spare, is on more than one link. */
const CROWDED = { rate: 1.7, spare: 6 };

interface Subnet extends Prefix {
  /** The addresses that have sent Hellos in it. */
  addresses: Set<number>;
}

/** An address and a MAC that send Hellos. */
interface Speaker {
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
  private readonly speakers = new Map<string, Speaker>();
  /** By what tells each from the others. */
  private readonly links = new Map<string, Vantage>();
  private readonly whole: Vantage;
  private isSplit: boolean;
  private checksumsHold = false;
  /** The senders of updates that no Hello ties to a link. */
  private readonly unplaced = new Set<number>();
  private unplacedUpdates = 0;

  constructor(private readonly channel: Channel) {
    this.whole = new Vantage(channel.name);
    this.isSplit = channel.mixed;
  }

  learn({ atMs, source, destination, mac, bytes }: Captured): void {
    if (packetType(bytes) !== HELLO || packetFault(bytes) || this.speakers.size === MOST_SPEAKERS) return;
    if (checksumHolds(bytes)) this.checksumsHold = true;
    else if (this.checksumsHold) return;
    const { mask, neighbors, helloSeconds } = readHello(bytes);
    const key = `${source} ${mac}`;
    let speaker = this.speakers.get(key);
    if (!speaker) {
      speaker = {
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
      this.speakers.set(key, speaker);
    }
    const length = lengthOf(mask);
    if (length > 0 && length < 32) speaker.subnet ??= this.join(source, length);
    else for (const neighbor of neighbors.slice(0, 2)) speaker.neighbors.add(neighbor);
    if (packetInstanceId(bytes) !== speaker.instanceId || destination !== ALL_SPF_ROUTERS) return;
    speaker.hellos++;
    speaker.lastMs = atMs;
    speaker.helloMs = Math.min(speaker.helloMs || Infinity, 1000 * helloSeconds);
  }

  linkOf(packet: Captured): Vantage {
    if (!this.isSplit) return this.whole;
    const label = this.labelOf(packet);
    if (label === '') {
      if (packetType(packet.bytes) === UPDATE && this.unplacedUpdates++ < MOST_SPEAKERS)
        this.unplaced.add(packet.source);
      return this.whole;
    }
    let link = this.links.get(label);
    if (!link) this.links.set(label, (link = new Vantage(`${this.channel.name} ${label}`)));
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
    const speaker = this.speakers.get(`${source} ${mac}`);
    const subnet = speaker?.subnet ?? this.subnets.find((each) => contains(each, source));
    if (subnet) return formatPrefix(subnet);
    if (speaker?.neighbors.size !== 1) return '';
    const ends = [speaker.routerId, ...speaker.neighbors].sort((a, b) => a - b);
    return `between ${ends.map(formatAddress).join(' and ')}`;
  }

  /** The addresses that one label does not pin to one link, as in two VRFs with one subnet. */
  private onSeveralLinks(): number[] {
    const lastHeardMs = new Map<string, number>();
    return [...this.speakers.values()].flatMap((speaker) => {
      const { address, routerId, subnet, neighbors, firstMs, lastMs, hellos, helloMs } = speaker;
      const place = subnet ? `${address}` : `${routerId} ${[...neighbors].join()}`;
      const overlaps = firstMs <= (lastHeardMs.get(place) ?? -Infinity);
      lastHeardMs.set(place, lastMs);
      const crowded = helloMs > 0 && hellos > (CROWDED.rate * (lastMs - firstMs)) / helloMs + CROWDED.spare;
      return overlaps || crowded ? [address] : [];
    });
  }
}
