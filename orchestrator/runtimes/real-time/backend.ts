import type { Plan } from '../../model/plan.js';
import type { CommandResult, Lab, LabOptions } from '../runtime.js';
import type { ContainerCgroup } from './cpu-quota.js';

export interface ProcessListener {
  output(chunk: Buffer): void;
  log(chunk: Buffer): void;
  /** The process has ended. `how` finishes a sentence about it, as in "was killed for want of memory". */
  ended(how: string): void;
  /** Something that the process depends on has failed, such as its host. */
  failed(error: Error): void;
}

export interface LabProcess {
  /** The process ID in the fabric's PID namespace. */
  pid: number;
  write(bytes: Buffer): void;
}

/** Where a router runs, as plain data that another process can be sent. Only its runtime's `execAttached` reads it. */
export type ExecTarget = object;

/**
 * Starts and limits the processes of a real-time lab, each in a network namespace of its own. It is all that
 * differs between containers and plain processes; `RealTimeLab` does the rest.
 */
export interface Backend {
  readonly environment: Lab['environment'];
  readonly warnings: string[];
  readonly fidelity?: Lab['fidelity'];
  /** How many routers to start at once. */
  readonly concurrency: number;
  startFabric(listener: ProcessListener): Promise<LabProcess>;
  startRouter(router: number, listener: ProcessListener): Promise<LabProcess>;
  /** Sets the limit, and makes sure that the kernel has it. `cgroup` serves only for a container. */
  limitCpu(router: number, share: number | null, cgroup: ContainerCgroup): Promise<void>;
  /** Where routers are on several machines: how far this one's clock is ahead of the fabric's. */
  clockAheadMs?(router: number): number;
  execTarget(router: number): ExecTarget;
  exec(router: number, argv: string[]): Promise<CommandResult>;
  /** Removes every process, and all else that was made for the lab. Nothing is being started when this is called. */
  close(): Promise<void>;
}

export type OpenBackend = (plan: Plan, options: LabOptions) => Promise<Backend>;

export function exitPhrase(code: number | null, signal: string | null, outOfMemory: boolean): string {
  const status = signal ? `signal ${signal}` : `exit status ${code}`;
  return outOfMemory ? `was killed for want of memory (${status})` : `ended with ${status}`;
}
