import type { Gate, Traffic } from '../flooding/gate.js';

/** `floodPacing` and `retransmitPacing`: an LSA that is ready waits a moment for others to share its packet. */
export class PacingGate implements Gate {
  constructor(
    readonly counter: string,
    private readonly paced: Traffic,
    private readonly waitMs: number,
  ) {}

  opensAtMs(traffic: Traffic, readyMs: number): number {
    return traffic === this.paced ? readyMs + this.waitMs : readyMs;
  }
}
