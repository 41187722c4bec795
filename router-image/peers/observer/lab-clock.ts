import { machineMs } from '../../control/clock.js';
import { wallOffsetMs } from '../../control/wall-clock.js';

/** `Date.now` is in whole milliseconds. A larger difference than this means that the wall clock has been set. */
const CLOCK_STEP_MS = 2;

/** The lab's time, also for what the kernel and the daemons stamp with the time of day. */
export class LabClock {
  private offsetMs = wallOffsetMs();

  /** The reading of the machine's clock at which the lab's clock is 0. */
  epochMs = 0;

  readonly nowMs = (): number => machineMs() - this.epochMs;

  fromMachineMs(atMs: number): number {
    return atMs - this.epochMs;
  }

  fromWallMs(atMs: number): number {
    return atMs - this.offsetMs - this.epochMs;
  }

  followWallClock(): void {
    const [beforeMs, wallMs, afterMs] = [machineMs(), Date.now() - this.offsetMs, machineMs()];
    if (wallMs < beforeMs - CLOCK_STEP_MS || wallMs > afterMs + CLOCK_STEP_MS) this.offsetMs = wallOffsetMs();
  }
}
