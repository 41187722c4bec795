import { machineMs } from '../../../router-image/control/clock.js';

const READINGS = 40;
/** Over a slow path, more readings would gain little. */
const READING_TIME_MS = 1000;

/** A host's clock against ours. A reading falls between its request and its reply, which bounds the offset. */
export class HostClock {
  /** How far the host's clock is taken to be ahead. */
  offsetMs = 0;
  /** The bounds of each sample. They move apart if the clocks run at different rates. */
  private samples: { leastMs: number; mostMs: number }[] = [];

  constructor(private readonly read: () => Promise<number>) {}

  /** By how much `offsetMs` can have been wrong at any sample since it was set. */
  get errorMs(): number {
    const { offsetMs } = this;
    return Math.max(
      ...this.samples.flatMap(({ leastMs, mostMs }) => [offsetMs - leastMs, mostMs - offsetMs]),
    );
  }

  async set(): Promise<void> {
    this.samples = [];
    await this.sample();
    this.offsetMs = (this.samples[0].leastMs + this.samples[0].mostMs) / 2;
  }

  async sample(): Promise<void> {
    const bounds = { leastMs: -Infinity, mostMs: Infinity };
    const endMs = machineMs() + READING_TIME_MS;
    for (let reading = 0; reading < READINGS && (reading < 3 || machineMs() < endMs); reading++) {
      const askedMs = machineMs();
      const theirsMs = await this.read();
      bounds.leastMs = Math.max(bounds.leastMs, theirsMs - machineMs());
      bounds.mostMs = Math.min(bounds.mostMs, theirsMs - askedMs);
    }
    this.samples.push(bounds);
  }
}

/** What probes between two hosts say: how far the second's clock is ahead of the first's. */
export interface ClockGap {
  hosts: readonly [number, number];
  aheadMs: number;
}

/**
 * A probe is stamped by the kernel and takes a short path, so it measures the offset between two hosts far better
 * than we can measure either's. Aligning hosts with each other keeps a packet from seeming to arrive before it was sent.
 */
export function alignClocks(clocks: HostClock[], gaps: readonly ClockGap[]): void {
  const aligned = new Set<number>();
  for (const anchor of [...clocks.keys()].sort((a, b) => clocks[a].errorMs - clocks[b].errorMs)) {
    const queue = aligned.has(anchor) ? [] : [anchor];
    aligned.add(anchor);
    for (const host of queue) {
      for (const { hosts, aheadMs } of gaps.filter((gap) => gap.hosts.includes(host))) {
        const other = hosts[0] === host ? hosts[1] : hosts[0];
        if (aligned.has(other)) continue;
        clocks[other].offsetMs = clocks[host].offsetMs + (hosts[0] === host ? aheadMs : -aheadMs);
        aligned.add(other);
        queue.push(other);
      }
    }
  }
}
