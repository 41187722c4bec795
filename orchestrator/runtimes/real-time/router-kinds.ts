import type Docker from 'dockerode';
import { MachineError } from '../../errors.js';
import type { RouterKind } from '../../scenario/plan.js';
import type { ProgramName } from './programs.js';

/** How a kind of router runs. Its program answers `DaemonApi` on its standard input and output. */
export interface RouterProgram {
  program: ProgramName;
  nodeFlags: string[];
  /** For the estimate of a scenario's memory. */
  idleBytes: number;
  bytesPerRoute: number;
  /** Makes its image from stormlab's own, and gives the tag. Without this it runs in that one. */
  image?(docker: Docker, routerImage: string): Promise<string>;
  /** Beyond those that every router's container has. */
  capabilities?: string[];
  writableFolders?: string[];
  /** Why it cannot run as a plain process on this machine, or null. */
  missingOnHost?(): string | null;
}

/** A router has one core at most, so helper threads would cost it memory and gain it nothing. */
const ROUTER_NODE_FLAGS = ['--single-threaded', '--v8-pool-size=1', '--max-semi-space-size=4'];

const ROUTER_PROGRAMS: Partial<Record<RouterKind, RouterProgram>> = {
  stormlab: { program: 'daemon', nodeFlags: ROUTER_NODE_FLAGS, idleBytes: 14e6, bytesPerRoute: 500 },
};

export function routerProgram(kind: RouterKind): RouterProgram {
  const program = ROUTER_PROGRAMS[kind];
  if (!program) throw new MachineError(`This runtime cannot start routers of the kind "${kind}".`);
  return program;
}

export function commandOf({ program, nodeFlags }: RouterProgram, folder: string): string[] {
  return [...nodeFlags, `${folder}/${program}.cjs`];
}
