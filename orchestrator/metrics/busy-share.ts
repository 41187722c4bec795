import type { RouterLoad } from './router-load.js';

type Reported = Pick<RouterLoad, 'cpuSeconds' | 'reportedUntilMs'> & { count(name: 'busyMs'): number };

/** The share of the time for which one router is busy, from the totals that it reports. */
export class BusyShare {
  private cpuSeconds = 0;
  private modelledSeconds = 0;
  /** A modelled job is charged whole as it starts. This much of that is still to be waited out. */
  private owedSeconds = 0;
  private untilMs: number | null = null;

  /** In real time a router's CPU time is a part of its `cpu` share; in `sim` it is modelled, and already scaled by that. */
  constructor(private readonly realTime: boolean) {}

  /** Since the call before. Null if the router has not reported since then, as one short of CPU often has not. */
  take(load: Reported, nowMs: number, cpu: number | null): number | null {
    if (load.cpuSeconds === null) return null;
    const untilMs = this.realTime ? load.reportedUntilMs : nowMs;
    if (untilMs === this.untilMs) return null;
    const passed = (untilMs - (this.untilMs ?? untilMs)) / 1000;
    const modelledSeconds = load.count('busyMs') / 1000;
    const [used, charged] = [load.cpuSeconds - this.cpuSeconds, modelledSeconds - this.modelledSeconds];
    [this.cpuSeconds, this.modelledSeconds, this.untilMs] = [load.cpuSeconds, modelledSeconds, untilMs];
    const due = this.owedSeconds + Math.max(charged, this.realTime ? 0 : used, 0);
    const waited = Math.min(due, passed);
    this.owedSeconds = due - waited;
    return passed > 0 ? Math.min(Math.max(waited, this.realTime ? used / (cpu ?? 1) : 0) / passed, 1) : 0;
  }

  /** A crash ends the job that was under way. */
  forgetJob(): void {
    this.owedSeconds = 0;
  }
}
