import { closeSync } from 'node:fs';
import { ERRNO, errno, libc } from '../../linux/libc.js';
import { AF_UNIX, openSocket, SOCK_STREAM } from '../../linux/socket.js';
import type { SpfCount } from '../daemon-log.js';
import { END_OF_ANSWER, OSPFD_SOCKET } from './vty.js';

/** The answer's length does not grow with the database. */
const REQUEST = Buffer.from('show ip ospf\0');
const ASK_INTERVAL_MS = 1000;
const MSG_NOSIGNAL = 0x4000;

const chunk = Buffer.allocUnsafeSlow(16 * 1024);

/** FRR logs SPF runs only among a flood of other lines, so it is asked for their number. This never waits. */
export class FrrSpfCount implements SpfCount {
  private fd: number | null = null;
  /** Null unless a request is open. */
  private answer: string | null = null;
  private askedMs = -Infinity;
  private last = 0;

  constructor(private readonly root: string) {}

  take(nowMs: number): number {
    const runs = this.answer === null ? 0 : this.read();
    if (this.answer !== null || nowMs - this.askedMs < ASK_INTERVAL_MS) return runs;
    this.askedMs = nowMs;
    const fd = (this.fd ??= this.connect());
    if (fd !== null && libc.sendto(fd, REQUEST, REQUEST.length, MSG_NOSIGNAL, null, 0) > 0) this.answer = '';
    else this.close();
    return runs;
  }

  close(): void {
    if (this.fd !== null) closeSync(this.fd);
    this.fd = this.answer = null;
  }

  private connect(): number | null {
    const fd = openSocket(AF_UNIX, SOCK_STREAM, 0);
    const address = Buffer.concat([
      new Uint8Array([AF_UNIX, 0]),
      Buffer.from(`${this.root}${OSPFD_SOCKET}\0`),
    ]);
    if (libc.connect(fd, address, address.length) === 0) return fd;
    closeSync(fd);
    return null;
  }

  private read(): number {
    let bytes: number;
    while ((bytes = libc.read(this.fd ?? -1, chunk, chunk.length)) > 0)
      this.answer += chunk.toString('latin1', 0, bytes);
    if (bytes === 0 || errno() !== ERRNO.EAGAIN) this.close();
    if (this.answer === null || !END_OF_ANSWER.test(this.answer)) return 0;
    // It counts by area, and each run covers all of them.
    const counts = Array.from(this.answer.matchAll(/SPF algorithm executed (\d+)/g), ([, count]) =>
      Number(count),
    );
    const [before, now] = [this.last, Math.max(0, ...counts)];
    this.last = now;
    this.answer = null;
    return Math.max(now - before, 0);
  }
}
