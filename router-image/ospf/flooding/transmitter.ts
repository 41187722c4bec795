import { Fifo } from '../work/fifo.js';
import type { Scheduler, Task, Timer } from '../work/scheduler.js';

/** The rest wait for a later job. */
const PACKETS_A_JOB = 64;
/** A slow router pauses after this much modelled time, so that its Hellos and urgent packets get their turn. */
const PAUSE_AFTER_MS = 100;

export interface Sender {
  /** It is waiting for its turn. */
  awake: boolean;
  /** False if it had nothing that it may send now. */
  sendOne(): boolean;
}

/** Gives the update queues that have something to send their turns, a packet each. */
export class Transmitter {
  private readonly awake = new Fifo<Sender>();
  private readonly task: Task;
  private readonly pause: Timer;

  constructor(private readonly scheduler: Scheduler) {
    // `transmit` is called at the end of every job, so an empty job is enough to go on with it.
    this.task = scheduler.task(() => false);
    this.pause = scheduler.timer(() => undefined);
  }

  serve(sender: Sender): void {
    sender.awake = true;
    this.awake.push(sender);
  }

  transmit(): void {
    if (this.pause.running) return;
    const pauseAtMs = this.scheduler.nowMs + PAUSE_AFTER_MS;
    for (let left = PACKETS_A_JOB; left > 0;) {
      if (this.scheduler.nowMs >= pauseAtMs) return this.pause.within(0);
      const sender = this.awake.shift();
      if (!sender) return;
      sender.awake = sender.sendOne();
      if (!sender.awake) continue;
      this.awake.push(sender);
      left--;
    }
    this.task.wake();
  }
}
