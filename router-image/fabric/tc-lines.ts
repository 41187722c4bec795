/** Lines for `tc -batch`: the token bucket and the queues that follow netem, and a block that needs no netem. */

import { QUEUE_PACKETS } from '../relay/line.js';
import type { End } from './layout.js';

const ETHERNET_HEADER = 14;
/** The highest `rate`, which no host reaches. */
const UNLIMITED_BITS_PER_SECOND = 1e12;

export interface Bucket {
  bitsPerSecond: number;
  /** The largest that the end has had: a waiting frame that is longer than the bucket would never leave. */
  mtu: number;
  firstTos: number | null;
}

/** A bucket stays once it is there, since the packets in its queues would go with it. */
export function bucketOf({ mtu, shaping }: End, before: Bucket | null): Bucket | null {
  if (shaping.bitsPerSecond === null && !before) return null;
  return {
    bitsPerSecond: shaping.bitsPerSecond ?? UNLIMITED_BITS_PER_SECOND,
    mtu: Math.max(mtu, before?.mtu ?? 0),
    firstTos: shaping.firstTos,
  };
}

export function bucketLines(name: string, bucket: Bucket, before: Bucket | null): string[] {
  const { bitsPerSecond, mtu, firstTos } = bucket;
  const lines: string[] = [];
  // To set a bucket also fills it, so one that is right is left alone.
  if (bitsPerSecond !== before?.bitsPerSecond || mtu !== before.mtu) {
    // One whole frame, or on a fast link what it sends in a millisecond.
    const burst = Math.ceil(Math.max(mtu + ETHERNET_HEADER + 2, bitsPerSecond / 8000));
    // The limit is in bytes, and holds only until the queues below are added.
    lines.push(
      `qdisc replace dev ${name} parent 1:1 handle 2: tbf rate ${Math.round(bitsPerSecond)}bit burst ${burst} limit ${QUEUE_PACKETS * mtu}`,
    );
  }
  if (!before) {
    lines.push(
      `qdisc add dev ${name} parent 2:1 handle 3: prio bands 2 priomap${' 1'.repeat(16)}`,
      ...[1, 2].map((band) => `qdisc add dev ${name} parent 3:${band} pfifo limit ${QUEUE_PACKETS}`),
    );
  }
  const firstTosBefore = before?.firstTos ?? null;
  if (firstTos === firstTosBefore) return lines;
  if (firstTosBefore !== null) lines.push(`filter del dev ${name} parent 3: prio 1`);
  if (firstTos !== null) {
    lines.push(
      `filter add dev ${name} parent 3: prio 1 protocol ip u32 match ip dsfield 0x${firstTos.toString(16)} 0xff flowid 3:1`,
    );
  }
  return lines;
}

export function blockLine(name: string, blocked: boolean): string {
  return blocked ? `qdisc replace dev ${name} root handle 9: pfifo limit 0` : `qdisc del dev ${name} root`;
}
