import { PacketBuffer } from '../analysis/packet-buffer.js';
import type { Delivery, VantagePoint } from '../analysis/area-view.js';
import { ChannelLinks } from './channel-links.js';
import { kept } from './packet.js';
import type { Captured, Channel } from './packet.js';

/** Hellos usually come every 10 s, and on slow links every 30 s. */
const HELLOS_WITHIN_MS = { live: 12_000, file: 120_000 };

/** Gives each packet its link. The first packets of a channel wait for the Hellos that tell its links apart. */
export class LinkSorter {
  private readonly channels = new Map<Channel, ChannelLinks>();
  private readonly hold = new PacketBuffer<Captured>();

  /** For a live capture, packets wait for Hellos only where they must. */
  constructor(
    private readonly pass: (link: VantagePoint, delivery: Delivery, bytes: Uint8Array) => void,
    private readonly live: boolean,
  ) {}

  take(packet: Captured): void {
    const { hold } = this;
    const { channel, atMs } = packet;
    let links = this.channels.get(channel);
    if (!links) {
      this.channels.set(channel, (links = new ChannelLinks(channel)));
      if (!this.live) hold.until(atMs + HELLOS_WITHIN_MS.file);
      else if (channel.mixed) hold.until(atMs + HELLOS_WITHIN_MS.live);
    }
    links.learn(packet);
    if (!hold.isOn) this.pass(links.linkOf(packet), packet, packet.bytes);
    else if (hold.add(kept(packet), atMs, packet.bytes.length)) this.flush();
  }

  flush(): void {
    for (const packet of this.hold.release())
      this.pass((this.channels.get(packet.channel) as ChannelLinks).linkOf(packet), packet, packet.bytes);
  }

  warnings(): string[] {
    return [...this.channels.values()].flatMap((links) => links.warnings());
  }
}
