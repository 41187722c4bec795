import type Docker from 'dockerode';
import { UNREACHABLE } from '../../../router-image/swarm/api.js';
import type { GatewayAccess } from '../../../router-image/swarm/api.js';
import { missingImage } from './images.js';
import type { SharedImage } from './images.js';

export interface Task {
  ID: string;
  ServiceID: string;
  NodeID?: string;
  DesiredState: string;
  Status: { State: string; Err?: string; ContainerStatus?: { ContainerID?: string; ExitCode?: number } };
}

export interface SwarmNode {
  ID: string;
  Description: { Hostname: string; Resources: { NanoCPUs: number; MemoryBytes: number } };
  Spec: { Availability: string };
  Status: { State: string };
}

const ENDED = ['complete', 'failed', 'shutdown', 'rejected', 'orphaned'];

export const hasEnded = ({ Status }: Task): boolean => ENDED.includes(Status.State);

/** Swarm also gives up the tasks of a node that is down or drained, before they have ended. */
export const hasFailed = (task: Task): boolean =>
  hasEnded(task) || ['shutdown', 'remove'].includes(task.DesiredState);

export const isUnplaceable = ({ Status }: Task): boolean =>
  Status.State === 'pending' && Boolean(Status.Err?.includes('no suitable node'));

export function listTasks(docker: Docker, filters: Record<string, string[]>): Promise<Task[]> {
  return docker.listTasks({ filters }) as Promise<Task[]>;
}

export function listNodes(docker: Docker): Promise<SwarmNode[]> {
  return docker.listNodes() as Promise<SwarmNode[]>;
}

/** `title` starts a sentence, as "The fabric" does. */
export function whyItFailed(
  task: Task,
  { title, host, image, access }: { title: string; host: string; image: SharedImage; access: GatewayAccess },
): string {
  const { Err: error, ContainerStatus: container } = task.Status;
  if (error?.includes('No such image')) return missingImage(image, host);
  if (container?.ExitCode === UNREACHABLE) {
    return (
      `Host ${host} cannot reach the manager at ${access.address}, TCP port ${access.port}. ` +
      'Choose a port with STORMLAB_SWARM_PORT, and let it through the firewall.'
    );
  }
  if (!hasEnded(task)) return `Host ${host} was lost: Swarm says that it is down or drained.`;
  return `${title} could not be started on host ${host}: ${error ?? `its task is "${task.Status.State}"`}`;
}
