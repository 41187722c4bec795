import { setTimeout as sleep } from 'node:timers/promises';
import type { Endpoint } from '../docker/endpoints.js';
import { removeLocal } from './local.js';

/** The engine may still be creating a container that was asked for with the orchestrator's last breath. */
const SECOND_LOOK_MS = 3000;

const name = process.argv[2];
const endpoint = JSON.parse(process.argv[3]) as Endpoint | null;

if (endpoint) {
  const { connect } = await import('../docker/connect.js');
  const { removeLab } = await import('../docker/sweep.js');
  const docker = connect(endpoint);
  const { removeServices } = await import('../swarm/leftovers.js');
  // An engine that manages no swarm refuses to list services.
  const remove = (): Promise<unknown> =>
    Promise.allSettled([removeLab(docker, name), removeServices(docker, name)]);
  await remove();
  await sleep(SECOND_LOOK_MS);
  await remove();
} else {
  await removeLocal(name);
}
