import type { Logger } from 'pino';
import type { Heard } from '../../router-image/listener/config.js';
import type { StartTrees } from '../../router-image/ospf/host.js';
import type { Listing } from '../../router-image/peers/listing.js';
import type { Observation, ObservedRoute } from '../../router-image/telemetry/observation.js';
import type { Fidelity } from '../model/result.js';
import type { Action, Plan, RuntimeName } from '../model/plan.js';

export interface LabOptions {
  /** For each link, the pcap file to write; null for no capture. The folder exists. */
  captureFiles: string[] | null;
  /** Receives what the plan's monitors report, in order, on the lab's clock. */
  heard?(monitor: number, heard: Heard): void;
  /** For a skipped start: those of an earlier run with the same start, or an empty map to fill. */
  startTrees?: StartTrees;
  log: Logger;
  /** Ends set-up early. `start` then removes what it has made, and rejects. */
  signal: AbortSignal;
  /** A step of set-up or tear-down, for people. */
  progress(step: string, done?: number, total?: number): void;
  /** Called for every router, running or not, about once in each sample interval. */
  observe(router: number, observation: Observation): void;
}

export interface KernelRoute extends ObservedRoute {
  address: number;
  length: number;
}

export interface CommandResult {
  exitCode: number;
  stdout: string;
  stderr: string;
}

/** Totals since the routers were released. */
export interface LabHealth {
  /** Packets dropped by the full queue of a link that has a `rate`, as the scenario asks. */
  linkQueueDrops: number;
  /** Packets that the host lost, which the scenario did not ask for. */
  hostDrops: number;
  /** Packets that the relay has carried, and those that it delivered noticeably late. */
  relayedPackets: number;
  relayLatePackets: number;
  relayWorstLateMs: number;
  /** CPU time of the whole host, over all cores. Both are 0 in virtual time. */
  hostBusySeconds: number;
  hostTotalSeconds: number;
}

/** A start in which routers form their adjacencies, and are handed each other's LSAs without any flooding. */
export interface SkippedStart {
  /** Gives each router whatever is new among the LSAs that flooding would have brought it. */
  handOver(): void;
  /** When the last of them will have had its turn, on the lab's clock. */
  readonly busyUntilMs: number;
  /** Time zero must wait until then, so that the last Hello on each link was a periodic one. */
  readonly inPhaseAtMs: number;
  /** From now on LSAs are flooded and refreshed. */
  end(): void;
}

/** A network that is up. Its clock, which observations share, starts when the routers are released. */
export interface Lab {
  /** Facts for `environment` in the result, such as the engine's version and "netem" or "relay". */
  readonly environment: Record<string, string | number | boolean | null>;
  /** What this lab cannot do as the scenario asks. Any entry makes the result untrustworthy. */
  readonly warnings: string[];
  /** Where the lab spans hosts: their clock errors, and the tunnels' delay and loss. It is complete once the lab has stopped. */
  readonly fidelity?: Pick<Fidelity, 'hosts' | 'tunnels'>;
  /** Only where the plan asks for it, and this lab can do it. Any other lab starts in full. */
  readonly skippedStart?: SkippedStart;
  nowMs(): number;
  /** Lets time pass. Rejects with a `MachineError` if a router, the fabric or the engine has died. */
  advance(untilMs: number): Promise<void>;
  /** Applies actions that fall at one instant, in order. Gives the time at which each was started. */
  apply(actions: Action[]): Promise<number[]>;
  health(): Promise<LabHealth>;
  /** The OSPF routes that the router's kernel holds, read afresh; null where there is no kernel. */
  kernelRoutes(router: number): Promise<KernelRoute[] | null>;
  /** A peer's own account of its routes and database; null if it gives none. Absent where there are no peers. */
  listing?(router: number): Promise<Listing | null>;
  /** Runs a program in the router's network namespace; absent where there is none. */
  exec?(router: number, argv: string[]): Promise<CommandResult>;
  /** Removes everything. Safe to call twice, and after a failure. */
  stop(): Promise<void>;
}

/** What a run is likely to take, if the network does not collapse. */
export interface Estimate {
  memoryBytes: number;
  seconds: number;
}

export interface Runtime {
  readonly name: RuntimeName;
  /** Null if it can run here; otherwise why not, and how to mend that. Leaves nothing running. */
  unavailable(): Promise<string | null>;
  /**
   * Rejects a plan that `start` would refuse, and starts nothing: with an `InputError` where the plan or a
   * setting is at fault, and with a `MachineError` where this machine is.
   */
  check(plan: Plan): Promise<void>;
  estimate(plan: Plan): Estimate;
  /** Where the routers live in this process: a low estimate of the heap that they need. */
  heapBytes?(plan: Plan): number;
  /** Keeps what is slow to start, such as a private engine, for all the runs that `work` makes. */
  hold?<Result>(work: () => Promise<Result>): Promise<Result>;
  /** Calls `check`, builds and wires the network, then releases all routers together. */
  start(plan: Plan, options: LabOptions): Promise<Lab>;
}
