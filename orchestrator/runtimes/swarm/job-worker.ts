import { deserialize, serialize } from 'node:v8';
import { encodeFrame, FrameReader } from '../../../router-image/control/frames.js';
import { MachineError } from '../../errors.js';
import type { JobAnswer } from '../job-pool.js';
import type { LabProcess } from '../real-time/backend.js';
import type { Agent } from './gateway.js';
import { startProgram } from './programs.js';

/** One task of a job, which makes one run at a time. */
export class JobWorker<Job, Outcome> {
  private simulator: LabProcess | null = null;
  private current: { resolve(outcome: Outcome | null): void; reject(error: Error): void } | null = null;

  constructor(
    private readonly agent: Agent,
    readonly host: string,
  ) {
    void agent.gone.then(() => this.current?.resolve(null));
  }

  /** Null if the task is lost meanwhile, which is no fault of the run's. */
  run(job: Job): Promise<Outcome | null> {
    return new Promise((resolve, reject) => {
      this.current = { resolve, reject };
      (this.simulator ??= this.startSimulator()).write(encodeFrame({}, serialize(job)));
    });
  }

  private startSimulator(): LabProcess {
    const reader = new FrameReader((header, body) => {
      const { error } = header as JobAnswer;
      if (error === undefined) this.current?.resolve(deserialize(body) as Outcome);
      else this.current?.reject(new Error(error));
    });
    let log = '';
    return startProgram(this.agent, 'simulator', {
      output: (chunk) => reader.push(chunk),
      log: (chunk) => (log += chunk.toString()),
      ended: (how) => {
        const cause = log.includes('out of memory') ? 'ran out of memory' : how;
        this.simulator = null;
        this.current?.reject(new MachineError(`The simulator on host ${this.host} ${cause}.`));
      },
    });
  }
}
