import { request } from 'node:http';
import { text } from 'node:stream/consumers';
import { ENGINE_SOCKET, PART_LABEL, RUN_LABEL } from './api.js';

function callEngine(method: string, path: string): Promise<string> {
  return new Promise((resolve, reject) => {
    request({ socketPath: ENGINE_SOCKET, method, path }, (response) => resolve(text(response)))
      .on('error', reject)
      .end();
  });
}

/** Kills a run's routers on a host that has lost the orchestrator. A task's input never closes, so nothing else would. */
export async function killRouters(run: string): Promise<void> {
  const filters = JSON.stringify({ label: [`${RUN_LABEL}=${run}`, `${PART_LABEL}=router`] });
  const listing = await callEngine('GET', `/containers/json?filters=${encodeURIComponent(filters)}`);
  const containers = JSON.parse(listing) as { Id: string }[];
  await Promise.all(containers.map(({ Id }) => callEngine('POST', `/containers/${Id}/kill`)));
}
