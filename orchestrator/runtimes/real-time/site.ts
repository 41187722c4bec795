import type { Plan } from '../../model/plan.js';
import type { CommandResult, Lab, LabOptions } from '../runtime.js';
import type { ContainerCgroup } from './cpu-quota.js';

export interface ProcessListener {
  output(chunk: Buffer): void;
  log(chunk: Buffer): void;
  /** `how` finishes a sentence about it, as in "was killed for want of memory". */
  ended(how: string): void;
  /** Something beneath it has failed, such as its host. */
  failed(error: Error): void;
}

export interface SiteProcess {
  /** As the fabric sees it. */
  pid: number;
  write(bytes: Buffer): void;
}

/** Where a router runs, as plain data that another process can be sent. Only its runtime's `execAttached` reads it. */
export type ExecTarget = object;

/**
 * Where the processes of a real-time lab run, each in a network namespace of its own. All that is the same
 * for containers and for plain processes lies above this.
 */
export interface Site {
  readonly environment: Lab['environment'];
  readonly warnings: string[];
  readonly fidelity?: Lab['fidelity'];
  /** How many routers to start at once. */
  readonly concurrency: number;
  startFabric(listener: ProcessListener): Promise<SiteProcess>;
  startRouter(router: number, listener: ProcessListener): Promise<SiteProcess>;
  /** Sets the limit, and makes sure that the kernel has it. `cgroup` serves only for a container. */
  limitCpu(router: number, share: number | null, cgroup: ContainerCgroup): Promise<void>;
  /** Where routers are on several machines: how far this one's clock is ahead of the fabric's. */
  clockAheadMs?(router: number): number;
  execTarget(router: number): ExecTarget;
  exec(router: number, argv: string[]): Promise<CommandResult>;
  /** Removes every process, and all else. Nothing is being started when this is called. */
  close(): Promise<void>;
}

export type OpenSite = (plan: Plan, options: LabOptions) => Promise<Site>;

export function exitPhrase(code: number | null, signal: string | null, outOfMemory: boolean): string {
  const status = signal ? `signal ${signal}` : `exit status ${code}`;
  return outOfMemory ? `was killed for want of memory (${status})` : `ended with ${status}`;
}
