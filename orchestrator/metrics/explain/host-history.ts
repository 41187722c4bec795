import type { HelloGaps } from '../../../router-image/ospf/evidence/evidence.js';
import type { Sample } from '../router-load.js';

const SPANS_KEPT = 32;

type Span = [fromMs: number, untilMs: number];

/** The latest spans of time in which something was so. One that follows on from the last is joined to it. */
class Spans {
  private readonly spans: Span[] = [];
  private forgottenUntilMs = -Infinity;

  add(fromMs: number, untilMs: number): void {
    const last = this.spans.at(-1);
    if (last && fromMs <= last[1]) last[1] = Math.max(last[1], untilMs);
    else if (this.spans.push([fromMs, untilMs]) > SPANS_KEPT)
      [, this.forgottenUntilMs] = this.spans.shift() as Span;
  }

  /** Whether one lies within that time, or one that is forgotten may. */
  mayTouch(fromMs: number, untilMs: number): boolean {
    return fromMs < this.forgottenUntilMs || this.coverMs(fromMs, untilMs) > 0;
  }

  /** How much of that time they cover. */
  coverMs(fromMs: number, untilMs: number): number {
    return this.spans.reduce(
      (sum, [from, until]) => sum + Math.max(Math.min(until, untilMs) - Math.max(from, fromMs), 0),
      0,
    );
  }
}

/** What else may account for a router's missing Hellos: its full sockets, its stalls and its long SPF runs. */
export class HostHistory {
  readonly socketDrops = new Spans();
  readonly stalls = new Spans();
  readonly spfRuns = new Spans();
  /** Its packets wait in the kernel until it reads them, and only then get their time. */
  readsSockets = false;
  /** Of a router that is observed from outside, by interface. One that has always been on time has no entry. */
  readonly helloGaps = new Map<number, HelloGaps>();
  sampledMs = 0;
  private dropped = 0;

  note({ untilMs, host }: Sample): void {
    const dropped = host.socketDrops ?? 0;
    if (dropped > this.dropped) this.socketDrops.add(this.sampledMs, untilMs);
    this.dropped = dropped;
    this.sampledMs = untilMs;
    if (!host.stalls) return;
    this.readsSockets = true;
    for (const { atMs, lengthMs } of host.stalls) this.stalls.add(atMs, atMs + lengthMs);
  }
}
