import { kept } from './packet.js';
import type { Captured, Channel } from './packet.js';

/**
 * Copies of a packet come within this time: it crosses one machine sooner, and no router sends the same
 * datagram again so soon.
 */
const WINDOW_MS = 50;
const MOST_WAITING = 20_000;

interface Copy {
  channel: Channel;
  outgoing: boolean;
}

interface Original {
  key: string;
  packet: Captured;
  copies: Copy[];
}

/**
 * A capture on `any` has a packet once for each device that it crosses: a port, and then its bond, bridge or VLAN
 * interface. This passes on one of the copies, as seen on the uppermost device, where OSPF runs.
 */
export class CopyFilter {
  dropped = 0;
  private readonly byKey = new Map<string, Original>();
  private readonly waiting: Original[] = [];
  private first = 0;
  /** The device above each; null for one that is below several, as a trunk is. */
  private readonly uppers = new Map<Channel, Channel | null>();

  constructor(private readonly pass: (packet: Captured) => void) {}

  get isEmpty(): boolean {
    return this.first === this.waiting.length;
  }

  /** `id` is the datagram's. With null, the packet has no copies, and only waits its turn. */
  take(packet: Captured, id: number | null, outgoing: boolean): void {
    this.release(packet.atMs - WINDOW_MS);
    const own = kept(packet);
    const key = `${packet.channel.file} ${packet.source} ${packet.destination} ${id} ${(own.bytes as Buffer).toString('latin1')}`;
    const copy = { channel: packet.channel, outgoing };
    const earlier = id === null ? undefined : this.byKey.get(key);
    if (earlier && isCopy(earlier, packet)) {
      earlier.copies.push(copy);
      earlier.packet.mac ||= packet.mac;
      this.dropped++;
      return;
    }
    const original = { key, packet: own, copies: [copy] };
    this.byKey.set(key, original);
    this.waiting.push(original);
  }

  /** Passes on the packets from before this time. */
  release(beforeMs: number): void {
    const { waiting } = this;
    for (; !this.isEmpty; this.first++) {
      const original = waiting[this.first];
      if (original.packet.atMs >= beforeMs && waiting.length - this.first < MOST_WAITING) break;
      if (this.byKey.get(original.key) === original) this.byKey.delete(original.key);
      original.packet.channel = this.uppermost(original.copies);
      this.pass(original.packet);
    }
    if (2 * this.first < waiting.length) return;
    waiting.splice(0, this.first);
    this.first = 0;
  }

  /** A packet that is sent goes down through the devices, and one that is received goes up. */
  private uppermost(copies: Copy[]): Channel {
    const [first] = copies;
    if (copies.length === 1) return first.channel;
    // Where devices have no names, the copy with a tag or a tunnel says more of its link than the one without.
    if (copies.every(({ channel }) => channel.port === first.channel.port))
      return copies.reduce((a, b) => (b.channel.path.length > a.channel.path.length ? b : a)).channel;
    const { channel } = first.outgoing ? first : (copies.findLast(({ outgoing }) => !outgoing) ?? first);
    // A bridge forwards unicast from port to port, past the device that names its link.
    const upper = this.uppers.get(channel) ?? channel;
    for (const { channel: lower } of copies) {
      if (lower !== upper)
        this.uppers.set(lower, this.uppers.has(lower) && this.uppers.get(lower) !== upper ? null : upper);
    }
    return upper;
  }
}

const isPartOf = (part: string, path: string): boolean => part === '' || ` ${path} `.includes(` ${part} `);

/** Some routers give every datagram one ID, so equal packets from other MACs, VLANs or tunnels are no copies. */
function isCopy({ packet: earlier, copies }: Original, { mac, channel }: Captured): boolean {
  if (mac !== 0 && earlier.mac !== 0 && mac !== earlier.mac) return false;
  return copies.every(
    ({ channel: { path } }) => isPartOf(path, channel.path) || isPartOf(channel.path, path),
  );
}
