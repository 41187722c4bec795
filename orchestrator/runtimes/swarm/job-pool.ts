/** The simulations of a series, as one Swarm job. A search picks each run from the last, so tasks take them in turn. */

import { pino } from 'pino';
import { MachineError } from '../../errors.js';
import { counted } from '../../schema/limits.js';
import type { JobPool, JobPoolOptions } from '../job-pool.js';
import { asSwarmError, Deployment } from './deployment.js';
import type { Agent } from './gateway.js';
import { JobWorker } from './job-worker.js';
import { jobService } from './services.js';
import { isUnplaceable } from './tasks.js';

/** A run whose task is lost this many times is taken to be the cause, and fails. */
const MOST_TRIES = 3;
/** With no task left, Swarm has this long to start another. */
const NO_WORKER_SECONDS = 90;
const UNPLACEABLE_MS = 3000;
const LEAST_HEAP_MB = 2048;

class SwarmJobPool<Job, Outcome extends object> implements JobPool<Job, Outcome> {
  slots = 0;
  private deployment: Deployment | null = null;
  private readonly workers = new Map<string, JobWorker<Job, Outcome>>();
  private readonly idle = new Set<JobWorker<Job, Outcome>>();
  private readonly waiting: ((worker: JobWorker<Job, Outcome>) => void)[] = [];
  /** Settles when no more runs can be made. */
  private readonly ended: Promise<Error>;
  private end: (error: Error) => void = () => undefined;
  private closed = false;
  private noWorkerTimer: NodeJS.Timeout | undefined;

  constructor(private readonly options: JobPoolOptions) {
    this.ended = new Promise((resolve) => (this.end = resolve));
  }

  async open(): Promise<void> {
    const { jobs, useful, onNote, signal = new AbortController().signal } = this.options;
    const log = pino({ level: 'warn' }, process.stderr);
    const deployment = await Deployment.open({ log, signal, progress: () => undefined }, (agent) =>
      this.addWorker(agent),
    );
    this.deployment = deployment;
    void deployment.gateway.lost.then((error) => {
      this.closed = true;
      this.end(error);
    });
    const offers = deployment.nodes
      .filter(({ Spec, Status }) => Status.State === 'ready' && Spec.Availability === 'active')
      .map(({ Description: { Resources } }) => ({
        cores: Math.floor(Resources.NanoCPUs / 1e9),
        bytes: Resources.MemoryBytes,
      }));
    if (offers.length === 0) throw deployment.noHost();
    this.slots = Math.min(jobs ?? offers.reduce((sum, { cores }) => sum + cores, 0), useful);
    const heapMb = Math.max(
      Math.min(...offers.map(({ cores, bytes }) => bytes / 2 ** 20 / cores)),
      LEAST_HEAP_MB,
    );
    const service = await deployment.createService('A simulator', jobService(this.slots, Math.floor(heapMb)));
    await deployment.awaitTasks([service], (tasks, stillMs) => {
      const unplaced = tasks.filter(isUnplaceable);
      if (unplaced.length === this.slots && stillMs > UNPLACEABLE_MS)
        throw new MachineError(
          `Swarm has no host with a core free for a simulator: ${unplaced[0].Status.Err}.`,
        );
      return this.workers.size > 0 && this.workers.size + unplaced.length >= this.slots;
    });
    const hosts = new Set([...this.workers.values()].map(({ host }) => host));
    onNote?.(`Swarm: ${counted(this.workers.size, 'simulator')} on ${counted(hosts.size, 'host')}`);
  }

  async run(job: Job, signal: AbortSignal): Promise<{ outcome: Outcome; host: string; tries: number }> {
    const done = new AbortController();
    signal.throwIfAborted();
    const stopped = new Promise<never>((_, reject) => {
      signal.addEventListener('abort', () => reject(signal.reason), { signal: done.signal });
      void this.ended.then(reject);
    });
    try {
      for (let tries = 1; tries <= MOST_TRIES; tries++) {
        const worker = await Promise.race([stopped, this.take(tries > 1)]);
        const outcome = await Promise.race([stopped, worker.run(job).finally(() => this.offer(worker))]);
        if (outcome) return { outcome, host: worker.host, tries };
      }
      throw new MachineError(
        `The task that made this run was lost ${MOST_TRIES} times. It may need more memory.`,
      );
    } finally {
      done.abort();
    }
  }

  async close(): Promise<void> {
    this.closed = true;
    clearTimeout(this.noWorkerTimer);
    await this.deployment?.close();
  }

  private addWorker(agent: Agent): void {
    const host = this.deployment?.hostName(agent.node) ?? agent.node;
    void agent.gone.then((reason) => {
      this.workers.delete(agent.task);
      const wasBusy = !this.idle.delete(worker);
      if (this.closed) return;
      this.deployment?.lostNodes.add(agent.node);
      this.options.onNote?.(
        `A simulator on host ${host} was lost: ${reason}.${wasBusy ? ' Its run will be made again.' : ''}`,
      );
      if (this.workers.size > 0) return;
      const error = new MachineError(
        `Every simulator was lost, and none came back within ${NO_WORKER_SECONDS} s.`,
      );
      this.noWorkerTimer = setTimeout(() => this.end(error), NO_WORKER_SECONDS * 1000);
    });
    const worker = new JobWorker<Job, Outcome>(agent, host);
    clearTimeout(this.noWorkerTimer);
    this.workers.set(agent.task, worker);
    this.offer(worker);
  }

  private take(urgent: boolean): Promise<JobWorker<Job, Outcome>> {
    const [worker] = this.idle;
    if (this.idle.delete(worker)) return Promise.resolve(worker);
    return new Promise((resolve) => (urgent ? this.waiting.unshift(resolve) : this.waiting.push(resolve)));
  }

  private offer(worker: JobWorker<Job, Outcome>): void {
    if (![...this.workers.values()].includes(worker)) return;
    const next = this.waiting.shift();
    if (next) next(worker);
    else this.idle.add(worker);
  }
}

export async function withSwarmJobPool<Job, Outcome extends object, Result>(
  options: JobPoolOptions,
  work: (pool: JobPool<Job, Outcome>) => Promise<Result>,
): Promise<Result> {
  const pool = new SwarmJobPool<Job, Outcome>(options);
  try {
    await pool.open().catch((error: unknown) => {
      // An interruption is for the series to report.
      if (!options.signal?.aborted) throw asSwarmError(error);
      pool.slots = 1;
    });
    return await work(pool);
  } finally {
    await pool.close();
  }
}
