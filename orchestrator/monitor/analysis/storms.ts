export const STORM_WINDOW_SECONDS = 10;
/** Changes within the window that start a storm, and the count below which it ends. */
const STORM_STARTS = 100;
const STORM_ENDS = 10;

export interface StormSpan {
  fromMs: number;
  toMs: number;
  lsas: number;
  peakPerSecond: number;
}

interface Second {
  second: number;
  fromMs: number;
  lsas: number;
}

export class StormDetector {
  readonly storms: StormSpan[] = [];
  current: StormSpan | null = null;
  private readonly window: Second[] = [];
  private inWindow = 0;
  private nowMs = 0;

  constructor(private readonly tell: (storm: StormSpan, ended: boolean) => void) {}

  add(seenMs: number): void {
    this.advance(seenMs);
    const atMs = this.nowMs;
    // A listener that is catching up is no storm.
    if (atMs - seenMs > STORM_WINDOW_SECONDS * 1000) return;
    const { window, current } = this;
    const second = Math.floor(atMs / 1000);
    if (window.at(-1)?.second !== second) window.push({ second, fromMs: atMs, lsas: 0 });
    const inSecond = ++window[window.length - 1].lsas;
    this.inWindow++;
    if (current) {
      current.toMs = atMs;
      current.lsas++;
      current.peakPerSecond = Math.max(current.peakPerSecond, inSecond);
    } else if (this.inWindow >= STORM_STARTS) {
      const peakPerSecond = Math.max(...window.map(({ lsas }) => lsas));
      this.current = { fromMs: window[0].fromMs, toMs: atMs, lsas: this.inWindow, peakPerSecond };
      this.storms.push(this.current);
      this.tell(this.current, false);
    }
  }

  advance(atMs: number): void {
    const nowMs = (this.nowMs = Math.max(this.nowMs, atMs));
    const { window, current } = this;
    while (window.length > 0 && window[0].second <= Math.floor(nowMs / 1000) - STORM_WINDOW_SECONDS) {
      this.inWindow -= window[0].lsas;
      window.shift();
    }
    if (!current || this.inWindow >= STORM_ENDS) return;
    this.current = null;
    window.length = this.inWindow = 0;
    this.tell(current, true);
  }
}
