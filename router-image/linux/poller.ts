import { machineMs } from '../control/clock.js';
import { libc } from './libc.js';

const POLLIN = 1;
const POLLOUT = 4;

/**
 * The event loop of a process that must be cheap and punctual. Unlike Node's, it serves descriptors in a
 * fixed order, sleeps for fractions of a millisecond, and costs one system call for each wake-up.
 */
export class Poller {
  /** struct pollfd: the descriptor, then the events wanted and the events found as two 16-bit halves. */
  private readonly table: Int32Array;
  private readonly timeout = new Int32Array(new ArrayBuffer(16));
  private readonly handlers: (() => void)[] = [];
  /** By how much the last sleep overran. */
  lateMs = 0;
  /** The length of all sleeps so far, without their overruns. */
  sleptMs = 0;

  constructor(private readonly capacity = 8) {
    this.table = new Int32Array(new ArrayBuffer(capacity * 8));
  }

  /** Handlers run in the order in which they were added. */
  onReadable(fd: number, handler: () => void): void {
    this.add(fd, POLLIN, handler);
  }

  /** Gives a function that turns the handler on or off. It starts off. */
  onWritable(fd: number, handler: () => void): (on: boolean) => void {
    const slot = this.add(-1, POLLOUT, handler);
    return (on) => (this.table[slot * 2] = on ? fd : -1);
  }

  /** Sleeps until something is ready or the time has passed, then serves all that is ready. */
  turn(waitMs: number): void {
    const { table, timeout, handlers } = this;
    const bounded = Math.min(Math.max(waitMs, 0), 3_600_000);
    timeout[0] = bounded / 1000;
    timeout[2] = (bounded % 1000) * 1e6;
    const fromMs = bounded > 0 ? machineMs() : 0;
    const ready = libc.ppoll(table, handlers.length, timeout, null);
    const tookMs = bounded > 0 ? machineMs() - fromMs : 0;
    this.lateMs = Math.max(tookMs - bounded, 0);
    this.sleptMs += tookMs - this.lateMs;
    if (ready <= 0) return;
    for (let slot = 0; slot < handlers.length; slot++) if (table[slot * 2 + 1] >>> 16) handlers[slot]();
  }

  private add(fd: number, events: number, handler: () => void): number {
    const slot = this.handlers.push(handler) - 1;
    if (slot === this.capacity) throw new Error(`A poller watches at most ${this.capacity} descriptors`);
    this.table.set([fd, events], slot * 2);
    return slot;
  }
}
