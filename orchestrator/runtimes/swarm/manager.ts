import { MachineError } from '../../errors.js';
import { findEngine } from '../docker/engine.js';
import type { Engine } from '../docker/engine.js';

/** Docker 20.10 brought jobs, and capabilities for services. */
const LEAST_VERSION = 20.1;
const VXLAN_PORT = 4789;
const HOW = 'Run `docker swarm init` there, or set DOCKER_HOST to a manager. See docs/swarm.md.';

interface SwarmInfo {
  LocalNodeState: string;
  ControlAvailable: boolean;
  NodeID: string;
  NodeAddr: string;
  Error?: string;
  Cluster?: { DataPathPort?: number };
}

export interface Manager extends Engine {
  node: string;
  /** The address at which the other nodes reach it. */
  address: string;
  /** Swarm's own VXLAN port, which the hosts' firewalls are the most likely to let through. */
  vxlanPort: number;
}

export function asManager(engine: Engine): Manager | { refusal: string } {
  const { info, endpoint } = engine;
  const swarm = (info as { Swarm?: SwarmInfo }).Swarm;
  const it = `the engine at ${endpoint.url}`;
  if (engine.product === 'Podman')
    return { refusal: `${it} is Podman, which has no swarm mode. Set DOCKER_HOST to a Docker manager.` };
  if (!swarm || swarm.LocalNodeState === 'inactive') return { refusal: `${it} is in no swarm.\n  ${HOW}` };
  if (swarm.LocalNodeState !== 'active' || swarm.Error)
    return { refusal: `the swarm of ${it} is ${swarm.LocalNodeState}: ${swarm.Error ?? 'try again'}` };
  if (!swarm.ControlAvailable) return { refusal: `${it} is a worker. Set DOCKER_HOST to a manager.` };
  if (parseFloat(info.ServerVersion) < LEAST_VERSION)
    return { refusal: `${it} is Docker ${info.ServerVersion}, and 20.10 or later is needed.` };
  return {
    ...engine,
    node: swarm.NodeID,
    address: swarm.NodeAddr,
    vxlanPort: swarm.Cluster?.DataPathPort || VXLAN_PORT,
  };
}

/** The manager is looked for as any engine is, but none is ever started. */
export async function findManager(): Promise<Manager | { refusal: string }> {
  const found = await findEngine();
  if ('docker' in found) return asManager(found);
  const tried = found.refusal
    .split('\n  ')
    .filter((line) => !/^(a private engine|Install|.*Podman)/.test(line));
  return { refusal: [...tried, 'Set DOCKER_HOST to a manager of a swarm. See docs/swarm.md.'].join('\n  ') };
}

export async function requireManager(): Promise<Manager> {
  const found = await findManager();
  if ('refusal' in found) throw new MachineError(`swarm cannot run here: ${found.refusal}`);
  return found;
}
