import { machineMs } from './clock.js';

const TICKS = 5;

/**
 * Added to the machine's clock, this gives the time since 1970, to a few microseconds: `Date.now` is whole
 * milliseconds, so it is read as it turns. To lose the processor can only make the difference smaller.
 */
export function wallOffsetMs(): number {
  let offsetMs = -Infinity;
  for (let ticks = 0, lastMs = Date.now(); ticks < TICKS;) {
    const wallMs = Date.now();
    offsetMs = Math.max(offsetMs, wallMs - machineMs());
    if (wallMs !== lastMs) ticks++;
    lastMs = wallMs;
  }
  return offsetMs;
}
