import { ERRNO, errno, libc } from '../linux/libc.js';
import type { Poller } from '../linux/poller.js';
import { dispatch } from './calls.js';
import type { Call, Reply } from './calls.js';
import { encodeFrame, FrameReader } from './frames.js';

const STDIN = 0;
const STDOUT = 1;
const F_SETFL = 4;
const O_NONBLOCK = 0x800;

/**
 * The answering side of a control channel, for a process that runs on a `Poller`. A slow reader never
 * holds the process up. The process ends when its input does, so it cannot outlive whoever started it.
 */
export class PolledChannel {
  private readonly inbox = Buffer.allocUnsafeSlow(64 * 1024);
  private readonly backlog: Buffer[] = [];
  private readonly watchOutput: (on: boolean) => void;

  /** An exception in `api` ends the process. */
  constructor(poller: Poller, api: object) {
    const reader = new FrameReader((header) => {
      const call = header as Call;
      const result = dispatch(api, call);
      if (call.id !== null) this.send(encodeFrame({ id: call.id, result } satisfies Reply));
    });
    libc.fcntl(STDOUT, F_SETFL, O_NONBLOCK);
    poller.onReadable(STDIN, () => {
      const bytes = libc.read(STDIN, this.inbox, this.inbox.length);
      if (bytes > 0) reader.push(Buffer.from(this.inbox.subarray(0, bytes)));
      else if (bytes === 0 || ![ERRNO.EINTR, ERRNO.EAGAIN].includes(errno())) process.exit(0);
    });
    this.watchOutput = poller.onWritable(STDOUT, () => this.write());
  }

  send(frame: Buffer): void {
    if (this.backlog.push(frame) === 1) this.write();
  }

  private write(): void {
    const { backlog } = this;
    while (backlog.length > 0) {
      const bytes = libc.write(STDOUT, backlog[0], backlog[0].length);
      if (bytes < 0 && errno() === ERRNO.EPIPE) process.exit(0);
      if (bytes < backlog[0].length) {
        if (bytes > 0) backlog[0] = backlog[0].subarray(bytes);
        break;
      }
      backlog.shift();
    }
    this.watchOutput(backlog.length > 0);
  }
}
