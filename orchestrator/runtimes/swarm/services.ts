/** The Swarm services of a run, in the engine's own terms. */

import { HOST_CGROUPS } from '../../../router-image/fabric/mounts.js';
import { ENGINE_SOCKET, HOST_PROC } from '../../../router-image/swarm/api.js';
import type { RouterKind } from '../../model/plan.js';
import { IMAGE_FOLDER } from '../docker/image.js';
import { commandOf, routerProgram } from '../real-time/router-kinds.js';

export type Part = 'fabric' | 'router' | 'job';

export interface ServiceShape {
  part: Part;
  mode: object;
  container: object;
  /** Tasks that call the gateway are on their host's network, and are given the run's secret. */
  isAgent: boolean;
  resources?: object;
  restart?: object;
}

/** Routers that are alike in these are replicas of one service, and any of its tasks can become any of them. */
export interface RouterSize {
  kind: RouterKind;
  reservedCores: number;
  reservedBytes: number;
  memoryBytes: number | null;
}

const AGENT = ['node', `${IMAGE_FOLDER}/agent.cjs`];
const AGENT_ENV = ['STORMLAB_NODE={{.Node.ID}}', 'STORMLAB_TASK={{.Task.ID}}'];
const JOB_RESTARTS = 3;

const capabilities = (...names: string[]): string[] => names.map((name) => `CAP_${name}`);

export function fabricService(): ServiceShape {
  return {
    part: 'fabric',
    mode: { Global: {} },
    isAgent: true,
    container: {
      Command: AGENT,
      // A task cannot share the host's PID namespace.
      Env: [...AGENT_ENV, `STORMLAB_PROC=${HOST_PROC}`],
      Mounts: [
        { Type: 'bind', Source: '/proc', Target: HOST_PROC },
        { Type: 'bind', Source: '/sys/fs/cgroup', Target: HOST_CGROUPS },
        { Type: 'bind', Source: '/var/run/docker.sock', Target: ENGINE_SOCKET },
      ],
      CapabilityAdd: capabilities('NET_ADMIN', 'NET_RAW', 'SYS_ADMIN', 'SYS_PTRACE', 'SYS_NICE'),
      Privileges: { SELinuxContext: { Disable: true }, AppArmor: { Mode: 'disabled' } },
    },
  };
}

/** The CPU limit is not the service's: it starts at first convergence, and to update a service restarts it. */
export function routerService(size: RouterSize, replicas: number): ServiceShape {
  const program = routerProgram(size.kind);
  return {
    part: 'router',
    mode: { Replicated: { Replicas: replicas } },
    isAgent: false,
    container: {
      Command: ['node', ...commandOf(program, IMAGE_FOLDER)],
      OpenStdin: true,
      Mounts: program.writableFolders?.map((folder) => ({ Type: 'tmpfs', Target: folder })),
      CapabilityAdd: capabilities('NET_ADMIN', 'NET_RAW', ...(program.capabilities ?? [])),
      Privileges: { NoNewPrivileges: true },
    },
    resources: {
      Reservations: {
        NanoCPUs: Math.round(size.reservedCores * 1e9),
        MemoryBytes: Math.ceil(size.reservedBytes),
      },
      Limits: { MemoryBytes: size.memoryBytes ?? 0 },
    },
  };
}

export function jobService(tasks: number, heapMb: number): ServiceShape {
  return {
    part: 'job',
    mode: { ReplicatedJob: { MaxConcurrent: tasks, TotalCompletions: tasks } },
    isAgent: true,
    container: {
      Command: AGENT,
      Env: [...AGENT_ENV, `NODE_OPTIONS=--max-old-space-size=${heapMb}`],
      Privileges: { NoNewPrivileges: true },
    },
    resources: { Reservations: { NanoCPUs: 1e9 } },
    restart: { Condition: 'on-failure', Delay: 1e9, MaxAttempts: JOB_RESTARTS },
  };
}
