import { setTimeout as sleep } from 'node:timers/promises';
import type Docker from 'dockerode';
import pMap from 'p-map';
import { statusOf } from './connect.js';

export const LAB_LABEL = 'stormlab.lab';
export const ROLE_LABEL = 'stormlab.role';

/** A fabric that is younger than this may still be about to start. */
const START_SECONDS = 60;
const ATTEMPTS = 300;

function containersOf(docker: Docker, label: string): Promise<Docker.ContainerInfo[]> {
  return docker.listContainers({ all: true, filters: { label: [label] } });
}

/** Removes a lab's containers by force, waits until they have gone, and gives their number. */
export async function removeLab(docker: Docker, name: string): Promise<number> {
  let found = 0;
  for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
    const containers = await containersOf(docker, `${LAB_LABEL}=${name}`);
    found = Math.max(found, containers.length);
    if (containers.length === 0) return found;
    const remove = ({ Id }: Docker.ContainerInfo): Promise<unknown> =>
      docker
        .getContainer(Id)
        .remove({ force: true, v: true })
        .catch((error: unknown) => {
          // It has gone, or is going.
          if (statusOf(error) !== 404 && statusOf(error) !== 409) throw error;
        });
    await pMap(containers, remove, { concurrency: 8 });
    await sleep(100);
  }
  throw new Error(`the containers of ${name} will not go`);
}

/** A lab lives for as long as its fabric, which starts first and ends when the orchestrator's channel closes. */
export async function abandonedLabs(docker: Docker): Promise<string[]> {
  const containers = await containersOf(docker, LAB_LABEL);
  const names = new Set(containers.map(({ Labels }) => Labels[LAB_LABEL]));
  for (const { Labels, State, Created } of containers) {
    const starting = State === 'created' && Date.now() / 1000 - Created < START_SECONDS;
    if (Labels[ROLE_LABEL] === 'fabric' && (State === 'running' || starting)) names.delete(Labels[LAB_LABEL]);
  }
  return [...names];
}
