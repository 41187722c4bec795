import type { Interface } from '../adjacency/interface.js';
import type { Core } from '../core.js';
import { FLOOD } from '../flooding/gate.js';
import type { Gate, Traffic } from '../flooding/gate.js';

import { signalledLevel } from './congestion-signal.js';

/** An acknowledgement is prompt if it comes within this share of the retransmit interval. */
const PROMPT_SHARE = 0.25;

/**
 * `floodWindow`: the draft's §4.2.2.2. At most so many LSAs are unacknowledged on an interface: half as many under
 * low congestion, here or at a neighbour, and a quarter under high.
 */
export class FloodWindow implements Gate {
  readonly counter = 'floodWindow:held';
  private learned = 0;
  private isBlocked = false;

  constructor(
    private readonly core: Core,
    private readonly iface: Interface,
  ) {}

  room(traffic: Traffic): number {
    if (traffic !== FLOOD) return Infinity;
    const level = Math.max(this.core.detector.level, signalledLevel(this.iface, null));
    return Math.max(1, Math.floor(this.size / 2 ** level)) - this.inFlight;
  }

  opensAtMs(traffic: Traffic): number {
    if (this.room(traffic) > 0) return -Infinity;
    this.isBlocked = true;
    return Infinity;
  }

  /** With `min` set: a prompt acknowledgement widens a window that is in use, and a late one narrows it. */
  acknowledged(stage: number, sentAtMs: number): void {
    const { floodWindow, retransmitIntervalMs } = this.iface.settings;
    if (!floodWindow?.min) return;
    const isPrompt = stage === 0 && this.core.nowMs - sentAtMs < PROMPT_SHARE * retransmitIntervalMs;
    if (!isPrompt) this.learned = this.size - 0.5;
    else if (this.isBacklogged) this.learned = this.size + 1;
  }

  rest(): void {
    this.learned = 0;
  }

  opened(): void {
    if (this.isBlocked) this.wakeOutlets();
  }

  wakeOutlets(): void {
    this.isBlocked = false;
    this.iface.outlet?.wake();
    for (const { outlet } of this.iface.neighbors) outlet.wake();
  }

  private get size(): number {
    const { max = Infinity, min = null } = this.iface.settings.floodWindow ?? {};
    return Math.min(max, Math.max(min ?? max, this.learned));
  }

  private get inFlight(): number {
    let most = 0;
    for (const { retransmissions } of this.iface.neighbors) most = Math.max(most, retransmissions.inFlight);
    return most;
  }

  private get isBacklogged(): boolean {
    const { outlet, neighbors } = this.iface;
    return outlet
      ? outlet.queuedSinceMs < Infinity
      : neighbors.some((each) => each.outlet.queuedSinceMs < Infinity);
  }
}
