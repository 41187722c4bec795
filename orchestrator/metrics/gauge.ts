/** A count that rises and falls over time. A value that lasts for no time at all is ignored. */
export class Gauge {
  value = 0;
  peak = 0;
  private recentPeak = 0;
  private takenAtMs = 0;
  /** The integral of the value over time. */
  areaMs = 0;
  /** The longest stretch above zero. */
  longestMs = 0;
  private atMs = 0;
  private stretchMs = 0;

  add(atMs: number, change: number): void {
    this.advance(atMs);
    this.value += change;
  }

  advance(atMs: number): void {
    const passedMs = atMs - this.atMs;
    if (passedMs <= 0) return;
    this.atMs = atMs;
    this.peak = Math.max(this.peak, this.value);
    if (atMs > this.takenAtMs) this.recentPeak = Math.max(this.recentPeak, this.value);
    this.areaMs += this.value * passedMs;
    this.stretchMs = this.value > 0 ? this.stretchMs + passedMs : 0;
    this.longestMs = Math.max(this.longestMs, this.stretchMs);
  }

  /** The integral so far. Like `takePeak`, it leaves the sums alone. */
  areaUntil(atMs: number): number {
    return this.areaMs + this.value * Math.max(atMs - this.atMs, 0);
  }

  /** The highest value since the last call. It leaves the sums alone, so that sampling cannot round them. */
  takePeak(atMs: number): number {
    const peak = Math.max(this.recentPeak, atMs > this.atMs ? this.value : 0);
    this.takenAtMs = atMs;
    this.recentPeak = 0;
    return peak;
  }

  /** Forgets the past, but not the value. */
  restart(atMs: number): void {
    this.atMs = atMs;
    this.peak = this.recentPeak = this.areaMs = this.longestMs = this.stretchMs = 0;
  }
}
