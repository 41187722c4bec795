/** Lines for `tc -batch`, which impair what one end sends: netem, then a token bucket with its queue. */

import { QUEUE_PACKETS } from '../relay/line.js';
import { impairs } from './api.js';
import type { Shaping } from './api.js';
import type { End } from './layout.js';

/** Packets that may be waiting out their delay. It reserves no memory. */
const NETEM_LIMIT = 1_000_000;
/** With no delay at all, queued packets stay charged to their socket, and a slow link blocks the sender. */
const LEAST_DELAY_MS = 0.001;
const ETHERNET_HEADER = 14;

const percent = (share: number): string => `${(share * 100).toFixed(7)}%`;
const microseconds = (ms: number): string => `${Math.round(ms * 1000)}us`;

function netem({ delayMs, jitterMs, loss, duplicate, reorder, corrupt, blocked }: Shaping): string {
  // Every value is given, because the kernel keeps some that a change leaves out.
  return (
    `netem limit ${NETEM_LIMIT} delay ${microseconds(Math.max(delayMs, LEAST_DELAY_MS))} ${microseconds(jitterMs)} ` +
    `loss ${percent(blocked ? 1 : loss)} duplicate ${percent(blocked ? 0 : duplicate)} ` +
    `reorder ${percent(reorder)} corrupt ${percent(corrupt)}`
  );
}

function rateLines({ name, mtu, shaping }: End, before: Shaping | null): string[] {
  const { bitsPerSecond, firstTos } = shaping;
  const had = before !== null && before.bitsPerSecond !== null;
  const keeps = had && bitsPerSecond !== null && before.firstTos === firstTos;
  const lines = had && !keeps ? [`qdisc del dev ${name} parent 1:1 handle 2:`] : [];
  if (bitsPerSecond === null) return lines;
  // One whole frame, or on a fast link what it sends in a millisecond.
  const burst = Math.ceil(Math.max(mtu + ETHERNET_HEADER + 2, bitsPerSecond / 8000));
  // A change passes the limit on to the queue below, which counts it in packets.
  lines.push(
    `qdisc replace dev ${name} parent 1:1 handle 2: tbf rate ${Math.round(bitsPerSecond)}bit burst ${burst} limit ${QUEUE_PACKETS}`,
  );
  if (keeps) return lines;
  if (firstTos === null)
    return [...lines, `qdisc add dev ${name} parent 2:1 handle 3: pfifo limit ${QUEUE_PACKETS}`];
  return [
    ...lines,
    `qdisc add dev ${name} parent 2:1 handle 3: prio bands 2 priomap${' 1'.repeat(16)}`,
    `filter add dev ${name} parent 3: protocol ip u32 match ip dsfield 0x${firstTos.toString(16)} 0xff flowid 3:1`,
  ];
}

/** What an end's queueing discipline was last given; null while it has none. */
export type Installed = { kind: 'netem'; shaping: Shaping } | { kind: 'block' } | null;

/** Netem stays once it is there, so that packets on their way are not lost. Blocking alone needs none. */
export function shapingLines(end: End, installed: Installed): { lines: string[]; installed: Installed } {
  const { name, shaping } = end;
  if (installed?.kind === 'netem' || impairs(shaping)) {
    const before = installed?.kind === 'netem' ? installed.shaping : null;
    return {
      lines: [`qdisc replace dev ${name} root handle 1: ${netem(shaping)}`, ...rateLines(end, before)],
      installed: { kind: 'netem', shaping },
    };
  }
  if (!shaping.blocked) return { lines: installed ? [`qdisc del dev ${name} root`] : [], installed: null };
  return { lines: [`qdisc replace dev ${name} root handle 9: pfifo limit 0`], installed: { kind: 'block' } };
}
