/** `controlRateLimit` (the draft's §3), and the sending half of `packetPriority`. */

import type { Interface } from '../adjacency/interface.js';
import type { Gate } from '../flooding/gate.js';
import { prioritisesSending } from './packet-priority.js';

/** The IP and Ethernet headers. */
const OVERHEAD_BYTES = 34;
/** This much may wait below us, so that a late timer leaves the line no gap. */
const BACKLOG_MS = 2;

const NO_PACERS: readonly Pacer[] = [];

/** Lets updates out no faster than a rate. Other packets are never held, but they use the rate up. */
export class Pacer implements Gate {
  private freeAtMs = -Infinity;

  constructor(
    readonly counter: string,
    private readonly bitsPerSecond: number,
  ) {}

  occupy(bytes: number, nowMs: number): void {
    this.freeAtMs = Math.max(this.freeAtMs, nowMs) + ((bytes + OVERHEAD_BYTES) * 8000) / this.bitsPerSecond;
  }

  opensAtMs(): number {
    return this.freeAtMs - BACKLOG_MS;
  }
}

export function pacersFor(iface: Interface): readonly Pacer[] {
  const { bitsPerSecond, settings } = iface;
  const limit = settings.controlRateLimit;
  const ceiling = limit && (limit.bitsPerSecond ?? (bitsPerSecond && limit.share * bitsPerSecond));
  const pacers = ceiling ? [new Pacer('controlRateLimit:held', ceiling)] : [];
  // Updates wait in our queue, where a Hello can pass them, and not in the kernel's.
  if (bitsPerSecond && prioritisesSending(iface))
    pacers.push(new Pacer('packetPriority:held', bitsPerSecond));
  return pacers.length > 0 ? pacers : NO_PACERS;
}
