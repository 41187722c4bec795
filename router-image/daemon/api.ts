import type { RouterCommand } from '../ospf/commands.js';
import type { RouterConfig } from '../ospf/config.js';
import type { CostModel } from '../ospf/costs.js';
import type { PluginCode } from '../plugins/plugin.js';

export const TABLES = ['neighbors', 'database', 'routes', 'interfaces', 'counters'] as const;
export type Table = (typeof TABLES)[number];
export type Row = Record<string, string | number>;

export interface Release {
  /** The reading of the machine's clock at which the lab's clock is 0, and the router starts. */
  epochMs: number;
  sampleIntervalMs: number;
  /** The first observation's time. Routers take turns, so that the host sees no burst. */
  firstSampleMs: number;
}

/** What the orchestrator asks of a router's process, which in return sends observations. */
export interface DaemonApi {
  /** Answers once the process is running in its own network namespace. */
  hello(): void;
  /** Called once the interfaces exist. Sends nothing yet. */
  prepare(config: RouterConfig, plugins?: PluginCode[]): void;
  release(release: Release): void;
  /** Stops the router as a crash would, and gives the lab's time of that. */
  stop(): number;
  /** Gives the lab's time at which the new router began. */
  start(config: RouterConfig): number;
  command(command: RouterCommand): void;
  /** Holds for later routers of this process too. `cpu` tells of the process's limit, which the kernel enforces. */
  setCosts(costs: CostModel, cpu: number | null): void;
  /** Null while the router is down. */
  inspect(table: Table): Row[] | null;
}
