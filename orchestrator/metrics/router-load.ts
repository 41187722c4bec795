import { ZERO_COUNTS } from '../../router-image/ospf/host.js';
import type { CounterName, RouterStatus } from '../../router-image/ospf/host.js';
import type { Observation } from '../../router-image/telemetry/observation.js';

const COUNTERS = Object.keys(ZERO_COUNTS) as CounterName[];

export type Sample = Pick<Observation, 'untilMs' | 'status' | 'host'>;

/** One of a host's running totals, since time zero. It is one subtraction, however often the host reports. */
class Total {
  private latest: number | null = null;
  private base = 0;

  /** Null where the host does not know. */
  get value(): number | null {
    return this.latest === null ? null : this.latest - this.base;
  }

  note(total: number | null): void {
    if (total === null) return;
    // A peer's total falls when one of its processes goes.
    this.base -= Math.max((this.latest ?? 0) - total, 0);
    this.latest = total;
  }

  restart(): void {
    this.base = this.latest ?? 0;
  }
}

/** One router's work since time zero, summed over its restarts. */
export class RouterLoad {
  status: RouterStatus | null = null;
  /** The end of the time that its latest report covers. */
  reportedUntilMs = 0;
  peakQueueDepth = 0;
  /** Since the last row of the timeline. */
  recentQueueDepth = 0;
  spfMs = 0;
  longestSpfMs = 0;
  routeChanges = 0;
  timerLateMs = 0;
  /** Where it is observed from outside. A packet that was missed before time zero leaves its mark too. */
  observerLateMs = 0;
  missedPackets = 0;
  private readonly totals = { cpuSeconds: new Total(), coreSeconds: new Total(), socketDrops: new Total() };
  /** What to add to the current counters: those from before each restart, less those at time zero. */
  private carried = new Map<string, number>();

  get cpuSeconds(): number | null {
    return this.totals.cpuSeconds.value;
  }

  get coreSeconds(): number | null {
    return this.totals.coreSeconds.value;
  }

  get socketDrops(): number {
    return this.totals.socketDrops.value ?? 0;
  }

  note({ untilMs, status, host }: Sample): void {
    this.reportedUntilMs = untilMs;
    if (this.status && !status) this.carry(this.status, 1);
    this.status = status;
    this.recentQueueDepth = Math.max(this.recentQueueDepth, status?.peakQueueDepth ?? 0);
    this.peakQueueDepth = Math.max(this.peakQueueDepth, this.recentQueueDepth);
    this.timerLateMs = Math.max(this.timerLateMs, host.timerLateMs ?? 0);
    this.observerLateMs = Math.max(this.observerLateMs, host.observer?.lateMs ?? 0);
    this.missedPackets = host.observer?.missedPackets ?? 0;
    this.totals.cpuSeconds.note(host.cpuSeconds);
    this.totals.coreSeconds.note(host.coreSeconds ?? host.cpuSeconds);
    this.totals.socketDrops.note(host.socketDrops);
  }

  count(name: CounterName): number {
    return (this.status?.counters[name] ?? 0) + (this.carried.get(name) ?? 0);
  }

  get packetsDropped(): number {
    return this.count('queueDrops') + this.socketDrops;
  }

  /** The router's own named counts: why packets were dropped and LSAs skipped, and what mechanisms did. */
  reasons(): [string, number][] {
    const totals = new Map([...this.carried].filter(([name]) => !COUNTERS.includes(name as CounterName)));
    for (const [name, count] of Object.entries(this.status?.counters.reasons ?? {})) {
      totals.set(name, (totals.get(name) ?? 0) + count);
    }
    return [...totals];
  }

  restart(): void {
    this.carried = new Map();
    if (this.status) this.carry(this.status, -1);
    this.peakQueueDepth = this.recentQueueDepth = this.spfMs = this.longestSpfMs = 0;
    this.routeChanges = this.timerLateMs = this.observerLateMs = 0;
    for (const total of Object.values(this.totals)) total.restart();
  }

  private carry({ counters }: RouterStatus, sign: number): void {
    const counts = [
      ...COUNTERS.map((name) => [name, counters[name]] as const),
      ...Object.entries(counters.reasons),
    ];
    for (const [name, count] of counts) this.carried.set(name, (this.carried.get(name) ?? 0) + sign * count);
  }
}
