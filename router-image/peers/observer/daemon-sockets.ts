import { openSync, readSync } from 'node:fs';
import { PROC } from '../../linux/namespace.js';

/** A line of /proc/net/raw for protocol 89, with the bytes that wait, the inode and the drops. */
const OSPF_SOCKET = /:0059 \S+ \S+ \w+:(\w+)(?: +\S+){4} +(\d+) +\S+ +\S+ +(\d+)/g;
const READINGS_KEPT = 512;

const page = Buffer.allocUnsafeSlow(64 * 1024);

/** What the kernel says of a daemon's OSPF sockets, which are its input queue. */
export class DaemonSockets {
  /** Packets that found no room, in all the sockets that it has had. */
  drops = 0;
  /** The last time at which a packet was seen to wait. */
  busyMs = -Infinity;
  /** Which sockets count. The kernel lists the oldest last. */
  isRead: (isOldest: boolean) => boolean = () => true;
  private readonly fd: number;
  private readonly dropsByInode = new Map<string, number>();
  /** The readings that found every socket empty, each with `busyMs` as it was then. */
  private readonly emptyAt: { atMs: number; busyMs: number }[] = [];
  /** The times between two readings in which packets were dropped, and that of the last reading. */
  private readonly dropSpans: [fromMs: number, untilMs: number][] = [];
  private readMs = -Infinity;

  constructor(pid: number) {
    this.fd = openSync(`${PROC}/${pid}/net/raw`, 'r');
  }

  read(nowMs: number): void {
    let text = '';
    for (let bytes = -1; bytes !== 0; text += page.toString('latin1', 0, bytes))
      bytes = readSync(this.fd, page, 0, page.length, text.length);
    let isBusy = false;
    const dropsBefore = this.drops;
    const sockets = [...text.matchAll(OSPF_SOCKET)];
    for (const [place, [, waiting, inode, drops]] of sockets.entries()) {
      const added = Number(drops) - (this.dropsByInode.get(inode) ?? 0);
      this.dropsByInode.set(inode, Number(drops));
      if (!this.isRead(place === sockets.length - 1)) continue;
      isBusy ||= parseInt(waiting, 16) > 0;
      this.drops += added;
    }
    if (this.drops > dropsBefore && this.dropSpans.push([this.readMs, nowMs]) > READINGS_KEPT)
      this.dropSpans.shift();
    this.readMs = nowMs;
    const { emptyAt, busyMs } = this;
    const last = emptyAt.at(-1);
    if (isBusy) this.busyMs = nowMs;
    else if (last?.busyMs === busyMs && emptyAt.at(-2)?.busyMs === busyMs) last.atMs = nowMs;
    else if (emptyAt.push({ atMs: nowMs, busyMs }) > READINGS_KEPT) emptyAt.shift();
  }

  /** Whether a packet that arrived then may have been dropped. */
  droppedAround(atMs: number): boolean {
    return (
      atMs > this.readMs || this.dropSpans.some(([fromMs, untilMs]) => fromMs <= atMs && atMs <= untilMs)
    );
  }

  /** Whether every socket was seen empty at some moment of that time. */
  emptyWithin(fromMs: number, untilMs: number): boolean {
    // Two readings in a row with the same `busyMs` stand for all those between them.
    return this.emptyAt.some(({ atMs, busyMs }, index) => {
      const before = this.emptyAt[index - 1] as { atMs: number; busyMs: number } | undefined;
      return atMs >= fromMs && (before?.busyMs === busyMs ? before.atMs : atMs) <= untilMs;
    });
  }

  /** About when the daemon had read a packet that arrived then. Null if its sockets have not been empty since. */
  readByMs(arrivedMs: number): number | null {
    const { emptyAt } = this;
    let first = emptyAt.length;
    while (first > 0 && emptyAt[first - 1].atMs >= arrivedMs) first--;
    return first < emptyAt.length ? Math.max(arrivedMs, emptyAt[first].busyMs) : null;
  }
}
