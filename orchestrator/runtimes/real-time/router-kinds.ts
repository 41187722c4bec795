import { WRITABLE_FOLDERS } from '../../../router-image/peers/surroundings.js';
import type { PeerKind, PlannedRouter, RouterKind } from '../../model/plan.js';
import { missingPeer } from './peer-packages.js';
import type { ProgramName } from './programs.js';

/** How a kind of router runs. Its program answers `DaemonApi` on its standard input and output. */
export interface RouterProgram {
  program: ProgramName;
  nodeFlags: string[];
  /** For the estimate of a scenario's memory. */
  idleBytes: number;
  bytesPerRoute: number;
  /** What its program takes of the router's memory, and is therefore added to a limit. */
  supervisorBytes?: number;
  /** Beyond those that every router's container has. */
  capabilities?: string[];
  writableFolders?: string[];
  /** Why it cannot run as a plain process on this machine, or null. */
  missingOnHost?(): string | null;
}

const ROUTER_NODE_FLAGS = [
  // A router has one core at most, so helper threads would cost it memory and gain it nothing.
  ...['--single-threaded', '--v8-pool-size=1'],
  // V8 sizes its heap for the whole machine, and would let garbage pile up in each of hundreds of routers.
  ...['--max-semi-space-size=4', '--initial-old-space-size=8', '--heap-growing-percent=50'],
];

function peer(kind: PeerKind): Omit<RouterProgram, 'idleBytes' | 'bytesPerRoute'> {
  return {
    program: kind,
    nodeFlags: ['--single-threaded', '--v8-pool-size=1', '--max-semi-space-size=1'],
    supervisorBytes: 12 * 2 ** 20,
    writableFolders: WRITABLE_FOLDERS[kind],
    missingOnHost: () => missingPeer(kind),
  };
}

const ROUTER_PROGRAMS: Record<RouterKind, RouterProgram> = {
  stormlab: { program: 'daemon', nodeFlags: ROUTER_NODE_FLAGS, idleBytes: 14e6, bytesPerRoute: 500 },
  // FRR will not start without these, though it uses neither here.
  frr: {
    ...peer('frr'),
    idleBytes: 24e6,
    bytesPerRoute: 2200,
    capabilities: ['SYS_ADMIN', 'NET_BIND_SERVICE'],
  },
  bird: { ...peer('bird'), idleBytes: 14e6, bytesPerRoute: 700 },
};

export function routerProgram(kind: RouterKind): RouterProgram {
  return ROUTER_PROGRAMS[kind];
}

export function memoryLimitOf({ kind, memoryBytes }: PlannedRouter): number | null {
  return memoryBytes && memoryBytes + (routerProgram(kind).supervisorBytes ?? 0);
}

export function commandOf({ program, nodeFlags }: RouterProgram, folder: string): string[] {
  return [...nodeFlags, `${folder}/${program}.cjs`];
}
