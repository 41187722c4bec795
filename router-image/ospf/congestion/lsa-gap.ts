import type { Neighbor } from '../adjacency/neighbor.js';
import type { Core } from '../core.js';
import type { Gate } from '../flooding/gate.js';
import type { LsaGap } from '../settings.js';
import type { Timer } from '../work/scheduler.js';

/** `lsaGap`: RFC 4222 §2(4). The gap between LSAs to a neighbour follows how many it has left unacknowledged. */
export class LsaGapGate implements Gate {
  readonly counter = 'lsaGap:held';
  private gapMs: number;
  private lastMs = -Infinity;
  /** LSAs that the last gap may still let out. */
  private credit = 0;
  private readonly timer: Timer;

  constructor(
    private readonly core: Core,
    private readonly neighbor: Neighbor,
    private readonly settings: LsaGap,
  ) {
    this.gapMs = settings.minMs;
    this.timer = core.scheduler.timer(() => this.adjust());
  }

  opensAtMs(): number {
    return this.credit > 0 ? -Infinity : this.lastMs + this.gapMs;
  }

  room(): number {
    return this.gapIsOver ? this.settings.lsas : this.credit;
  }

  passed(lsas: number): void {
    this.credit = this.room() - lsas;
    if (this.gapIsOver) this.lastMs = this.core.nowMs;
    this.timer.within(this.settings.periodMs);
  }

  private get gapIsOver(): boolean {
    return this.core.nowMs >= this.lastMs + this.gapMs;
  }

  private adjust(): void {
    const { high, low, factor, minMs, maxMs, periodMs } = this.settings;
    const unacknowledged = this.neighbor.retransmissions.inFlight;
    if (unacknowledged > high) this.gapMs = Math.min(this.gapMs * factor, maxMs);
    else if (unacknowledged < low) this.gapMs = Math.max(this.gapMs / factor, minMs);
    if (unacknowledged > 0 || this.gapMs > minMs) this.timer.after(periodMs);
    this.neighbor.outlet.wake();
  }
}
