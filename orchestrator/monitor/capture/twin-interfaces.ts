import { listed } from '../../schema/wording.js';
import type { Captured, Channel } from './packet.js';

/** Frames of several interfaces are written in batches, so two copies of a packet can be this far apart. */
const TOGETHER_MS = 900;
const MOST_SENDERS = 10_000;

/**
 * Finds interfaces of one file that carry the same Hellos, as a bond and its port do. They were chosen one by one,
 * and may be two taps on a link, so each stays a vantage point.
 */
export class TwinInterfaces {
  private readonly latest = new Map<string, { channel: Channel; atMs: number; id: number }>();
  private readonly twins = new Set<Channel>();

  hello({ channel, source, mac, atMs }: Captured, id: number): void {
    const key = `${channel.file} ${source} ${mac}`;
    const last = this.latest.get(key);
    // An ID of 0 is on every packet of some routers.
    if (id !== 0 && last?.id === id && last.channel.port !== channel.port && atMs - last.atMs < TOGETHER_MS)
      this.twins.add(last.channel).add(channel);
    if (this.latest.size === MOST_SENDERS) this.latest.clear();
    this.latest.set(key, { channel, atMs, id });
  }

  warnings(): string[] {
    if (this.twins.size === 0) return [];
    const names = listed([...this.twins].map(({ name }) => name));
    return [
      `${names} carry the same packets, which the totals count at each. Capture each link on one interface.`,
    ];
  }
}
