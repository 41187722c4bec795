import type { RouterStatus } from '../../router-image/ospf/host.js';
import type { Observation } from '../../router-image/telemetry/observation.js';

const COUNTERS = [
  'packetsSent',
  'queueDrops',
  'packetsRejected',
  'retransmissions',
  'lsasOriginated',
  'lsasReceived',
  'spfRuns',
  'busyMs',
] as const;

export type CounterName = (typeof COUNTERS)[number];
export type Sample = Pick<Observation, 'untilMs' | 'status' | 'host'>;

/** One router's work since time zero, over all its lives. */
export class Load {
  status: RouterStatus | null = null;
  peakQueueDepth = 0;
  /** Since the last row of the timeline. */
  recentQueueDepth = 0;
  spfMs = 0;
  longestSpfMs = 0;
  routeChanges = 0;
  timerLateMs = 0;
  /** Null where the host does not know. */
  cpuSeconds: number | null = null;
  socketDrops = 0;
  /** What to add to the counters of this life, and to take from the host's. */
  private carried = new Map<string, number>();
  private host: Sample['host'] | null = null;

  note({ status, host }: Sample): void {
    if (this.status && !status) this.carry(this.status, 1);
    this.status = status;
    this.recentQueueDepth = Math.max(this.recentQueueDepth, status?.peakQueueDepth ?? 0);
    this.peakQueueDepth = Math.max(this.peakQueueDepth, this.recentQueueDepth);
    this.timerLateMs = Math.max(this.timerLateMs, host.timerLateMs ?? 0);
    if (host.cpuSeconds !== null) {
      this.cpuSeconds = (this.cpuSeconds ?? 0) + Math.max(host.cpuSeconds - (this.host?.cpuSeconds ?? 0), 0);
    }
    this.socketDrops += Math.max((host.socketDrops ?? 0) - (this.host?.socketDrops ?? 0), 0);
    this.host = host;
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
    this.routeChanges = this.timerLateMs = this.socketDrops = 0;
    this.cpuSeconds &&= 0;
  }

  private carry({ counters }: RouterStatus, sign: number): void {
    const counts = [
      ...COUNTERS.map((name) => [name, counters[name]] as const),
      ...Object.entries(counters.reasons),
    ];
    for (const [name, count] of counts) this.carried.set(name, (this.carried.get(name) ?? 0) + sign * count);
  }
}
