/** Sets netem through netlink, since `tc` takes a table of delays only from a file in its own folder. */

import { NLM_F_CREATE } from './netlink.js';
import type { Netlink } from './netlink.js';

const RTM_NEWQDISC = 36;
const NLM_F_REPLACE = 0x100;
const TC_H_ROOT = 0xffffffff;
/** "1:", as `tc` writes it. */
const HANDLE = 0x10000;
const TCA = { KIND: 1, OPTIONS: 2 };
const TCA_NETEM = { DELAY_DIST: 2, REORDER: 3, CORRUPT: 4, LATENCY64: 10, JITTER64: 11 };

/** Packets that may be waiting out their delay. It reserves no memory. */
const LIMIT = 1_000_000;
/** With no delay at all, queued packets stay charged to their socket, and a slow link blocks the sender. */
const LEAST_DELAY_MS = 0.001;

/**
 * Without a table, netem takes a 32-bit number modulo twice the jitter in nanoseconds. That favours short
 * delays, by 0.26 s on average at a jitter of 1.5 s. This table is even, and reaches four times netem's
 * `jitter` either way, since an entry counts in 8,192ths of it.
 */
const TABLE = Int16Array.from({ length: 4096 }, (_, index) => 16 * index + 8 - 2 ** 15);
const TABLE_REACH = 4;

/** Probabilities run from 0 to 1. */
export interface NetemSettings {
  delayMs: number;
  jitterMs: number;
  reorder: number;
  loss: number;
  duplicate: number;
  corrupt: number;
}

const bytesOf = (view: ArrayBufferView): Buffer => Buffer.from(view.buffer, view.byteOffset, view.byteLength);
const words = (...values: number[]): Buffer => bytesOf(Uint32Array.from(values));
const nanoseconds = (ms: number): Buffer => bytesOf(BigInt64Array.of(BigInt(Math.round(ms * 1e6))));
const chance = (probability: number): number => Math.round(probability * 0xffffffff);

/** Each part is a whole number of words long. */
function attribute(type: number, ...parts: Buffer[]): Buffer {
  const bytes = Buffer.concat([Buffer.alloc(4), ...parts]);
  bytes.writeUInt16LE(bytes.length, 0);
  bytes.writeUInt16LE(type, 2);
  return bytes;
}

/** Makes netem the device's root qdisc. One that is there already keeps its packets and its child. */
export function setNetem(socket: Netlink, device: number, settings: NetemSettings): void {
  const { delayMs, jitterMs, reorder, loss, duplicate, corrupt } = settings;
  // Every value is given, because the kernel keeps some that a change leaves out.
  const options = attribute(
    TCA.OPTIONS,
    // struct tc_netem_qopt: latency, limit, loss, gap, duplicate, jitter. A gap of 1 lets any packet be reordered.
    words(0, LIMIT, chance(loss), reorder > 0 ? 1 : 0, chance(duplicate), 0),
    attribute(TCA_NETEM.REORDER, words(chance(reorder), 0)),
    attribute(TCA_NETEM.CORRUPT, words(chance(corrupt), 0)),
    attribute(TCA_NETEM.LATENCY64, nanoseconds(Math.max(delayMs, LEAST_DELAY_MS))),
    attribute(TCA_NETEM.JITTER64, nanoseconds(jitterMs / TABLE_REACH)),
    ...(jitterMs > 0 ? [attribute(TCA_NETEM.DELAY_DIST, bytesOf(TABLE))] : []),
  );
  // struct tcmsg: family, device, handle, parent, info.
  const header = words(0, device, HANDLE, TC_H_ROOT, 0);
  const body = Buffer.concat([header, attribute(TCA.KIND, Buffer.from('netem\0\0\0')), options]);
  socket.request(RTM_NEWQDISC, NLM_F_CREATE | NLM_F_REPLACE, body, 'set netem');
}
