import { readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { blackholeOf, removalOf, RouteWriter, RTPROT_STATIC } from '../../linux/routes.js';
import type { RouteTemplate } from '../../linux/routes.js';
import { growBuffers, receiveBufferBytes } from '../../linux/socket.js';
import { addressAt } from '../../ospf/address.js';
import type { PrefixRange } from '../../ospf/address.js';
import { withoutPrefixes } from '../../prefix-ranges.js';

/** What Debian's own start-up script gives zebra. */
export const NETLINK_BUFFER_BYTES = 90_000_000;
/** Differs from zebra's metric, or a route would replace zebra's for the same prefix. */
const METRIC = 10;
/** What the kernel charges a socket for one notification, with a margin. */
const NOTIFICATION_BYTES = 1500;
const PAUSE_MS = 2;

/** Bytes that wait in the fullest netlink socket of this namespace, which is zebra's. */
function zebraBacklog(): number {
  const rows = readFileSync('/proc/net/netlink', 'latin1').trim().split('\n').slice(1);
  return Math.max(0, ...rows.map((row) => Number(row.split(/ +/)[4])));
}

/** The kernel routes that FRR redistributes. */
export class ExternalRoutes {
  private readonly writer = new RouteWriter();
  private held: PrefixRange[] = [];

  private readonly zebraBufferBytes: number;

  constructor() {
    // The kernel caps zebra's socket buffer as it caps ours, so ours tells its size.
    growBuffers(this.writer.fd, NETLINK_BUFFER_BYTES);
    this.zebraBufferBytes = receiveBufferBytes(this.writer.fd);
  }

  async removeAllBut(wanted: PrefixRange[]): Promise<void> {
    const unwanted = withoutPrefixes(this.held, wanted);
    this.held = withoutPrefixes(this.held, unwanted);
    await this.write(unwanted, removalOf(RTPROT_STATIC, METRIC));
  }

  async add(wanted: PrefixRange[]): Promise<void> {
    const missing = withoutPrefixes(wanted, this.held);
    this.held = wanted;
    await this.write(missing, blackholeOf(RTPROT_STATIC, METRIC));
  }

  private async write(ranges: PrefixRange[], template: RouteTemplate): Promise<void> {
    let room = 0;
    for (const range of ranges) {
      for (let i = 0; i < range.count; i++) {
        if (room-- <= 0) room = await this.waitForRoom();
        this.writer.write(addressAt(range, i), range.length, template);
      }
    }
    this.writer.flush();
  }

  /** zebra exits if its netlink socket overflows. */
  private async waitForRoom(): Promise<number> {
    this.writer.flush();
    const half = this.zebraBufferBytes / 2;
    while (zebraBacklog() > half) await sleep(PAUSE_MS);
    return half / NOTIFICATION_BYTES;
  }
}
