import { Fifo } from './fifo.js';
import { Heap } from './heap.js';

/** Timers are urgent work. Putting one off costs nothing until its old time comes. */
export class Timer {
  dueMs = Infinity;
  /** Its live place in the heap. */
  queuedMs = Infinity;

  constructor(
    private readonly scheduler: Scheduler,
    readonly fire: () => void,
  ) {}

  get running(): boolean {
    return this.dueMs !== Infinity;
  }

  at(dueMs: number): void {
    const { scheduler } = this;
    this.dueMs = dueMs;
    if (scheduler.first === this || dueMs < scheduler.firstMs) scheduler.first = null;
    if (dueMs >= this.queuedMs) return;
    this.queuedMs = dueMs;
    scheduler.timers.push(dueMs, this);
  }

  after(delayMs: number): void {
    this.at(this.scheduler.nowMs + delayMs);
  }

  /** Leaves it alone if it is due sooner. */
  within(delayMs: number): void {
    this.at(Math.min(this.dueMs, this.scheduler.nowMs + delayMs));
  }

  cancel(): void {
    this.at(Infinity);
  }
}

/** Long work, done a slice at a time between packets. `slice` says whether more remains. */
export class Task {
  /** Since when it has waited for its turn; Infinity while it has nothing to do. */
  readyMs = Infinity;

  constructor(
    private readonly scheduler: Scheduler,
    private readonly slice: () => boolean,
  ) {}

  get waiting(): boolean {
    return this.readyMs !== Infinity;
  }

  wake(): void {
    if (this.waiting) return;
    this.readyMs = this.scheduler.nowMs;
    this.scheduler.tasks.push(this);
  }

  run(): void {
    this.readyMs = Infinity;
    if (this.slice()) this.wake();
  }
}

export class Scheduler {
  readonly timers = new Heap<Timer>();
  readonly tasks = new Fifo<Task>();
  /** The timer that is next and its time, until a change to any timer puts that in doubt. */
  first: Timer | null = null;
  firstMs = Infinity;

  /** `nowMs` is the router's own clock. It runs on through a job as costs are charged. */
  constructor(public nowMs: number) {}

  timer(fire: () => void): Timer {
    return new Timer(this, fire);
  }

  task(slice: () => boolean): Task {
    return new Task(this, slice);
  }

  nextTimerMs(): number {
    if (this.first) return this.firstMs;
    const { timers } = this;
    while (timers.size > 0) {
      const key = timers.leastKey;
      const timer = timers.peek();
      if (key === timer.queuedMs && key === timer.dueMs) {
        this.first = timer;
        return (this.firstMs = key);
      }
      timers.pop();
      if (key !== timer.queuedMs) continue;
      timer.queuedMs = Infinity;
      timer.at(timer.dueMs);
    }
    return Infinity;
  }

  /** The one that `nextTimerMs` has just spoken of. */
  fireTimer(): void {
    const timer = this.timers.pop();
    this.first = null;
    timer.dueMs = timer.queuedMs = Infinity;
    timer.fire();
  }
}
