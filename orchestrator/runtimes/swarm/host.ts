import { Agent as HttpAgent } from 'node:http';
import type { Socket } from 'node:net';
import Docker from 'dockerode';
import { RUN_LABEL } from '../../../router-image/swarm/api.js';
import type { FabricNotice, SwarmFabricApi } from '../../../router-image/swarm/fabric-api.js';
import { FABRIC_CPU_SHARES } from '../docker/containers.js';
import type { EngineInfo } from '../docker/engine.js';
import { LabContainers } from '../docker/lab-containers.js';
import { Remote } from '../real-time/remote.js';
import type { Agent } from './gateway.js';
import { HostClock } from './host-clock.js';
import { startProgram } from './programs.js';

export interface HostListener {
  notice(notice: FabricNotice, body: Buffer): void;
  failed(error: Error): void;
}

/** The host's own engine, whose requests go by way of the gateway and the agent. */
function engineOf(agent: Agent): Docker {
  const connections = new HttpAgent();
  Object.assign(connections, { createConnection: () => agent.dial('engine') as unknown as Socket });
  return new Docker({ socketPath: agent.task, host: undefined, agent: connections } as Docker.DockerOptions);
}

/** One node of the swarm, during a run. */
export class Host {
  readonly fabric: Remote<SwarmFabricApi, FabricNotice>;
  readonly clock: HostClock;
  /** Its routers' containers. */
  readonly containers: LabContainers;
  /** Added to its machine's clock, this gives its time since 1970. */
  wallOffsetMs = 0;
  private readonly docker: Docker;

  constructor(
    readonly name: string,
    readonly agent: Agent,
    listener: HostListener,
  ) {
    this.fabric = new Remote(`The fabric on host ${name}`, listener.notice, listener.failed);
    this.clock = new HostClock(() => this.fabric.call('clock'));
    this.docker = engineOf(agent);
    this.containers = new LabContainers(this.docker);
  }

  async open(run: string, container: string): Promise<EngineInfo> {
    const { agent, docker, fabric } = this;
    await fabric.start(async (listener) => startProgram(agent, 'swarm-fabric', listener));
    await this.containers.watch(`${RUN_LABEL}=${run}`);
    // A service's specification cannot set CPU shares.
    await docker.getContainer(container).update({ CpuShares: FABRIC_CPU_SHARES });
    this.wallOffsetMs = await fabric.call('wallOffsetMs');
    return (await docker.info()) as EngineInfo;
  }
}
