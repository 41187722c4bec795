import { Scheduler } from '../work/scheduler.js';
import type { BfdRequest } from './api.js';
import type { SessionHost } from './session.js';
import { Sessions } from './sessions.js';

/** Offloaded sessions. They have a clock of their own, so none of the router's work delays them. */
export class LineCard {
  private readonly scheduler = new Scheduler(0);
  private readonly sessions: Sessions;

  constructor(host: Pick<SessionHost, 'random' | 'send' | 'notify'>) {
    this.sessions = new Sessions({ ...host, scheduler: this.scheduler, isIndependent: true });
  }

  /** When to call `step`. Any call may change it. */
  get dueMs(): number {
    return this.scheduler.nextTimerMs();
  }

  request(nowMs: number, request: BfdRequest): void {
    this.scheduler.nowMs = nowMs;
    this.sessions.request(request);
  }

  receive(nowMs: number, iface: number, source: number, destination: number, bytes: Uint8Array): void {
    this.scheduler.nowMs = nowMs;
    this.sessions.receive(iface, source, destination, bytes);
  }

  step(nowMs: number): void {
    this.scheduler.nowMs = nowMs;
    while (this.dueMs <= nowMs) this.scheduler.fireTimer();
  }
}
