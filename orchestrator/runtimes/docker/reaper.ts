/** The two ends of a reaper for what a lab has in an engine. */

import { setTimeout as sleep } from 'node:timers/promises';
import type Docker from 'dockerode';
import { startReaper } from '../leftovers/reaper.js';
import { connect } from './connect.js';
import type { Endpoint } from './endpoints.js';

/** The engine may still be creating a container that the orchestrator asked for just before it died. */
const SECOND_PASS_MS = 3000;

/** `program` is the command of a module that calls `reapEngine`. */
export function startEngineReaper(program: string[], name: string, endpoint: Endpoint): () => void {
  return startReaper([...program, name, JSON.stringify(endpoint)]);
}

/** Runs each of `removers` twice, on the lab and the engine that this process's arguments name. */
export async function reapEngine(
  ...removers: ((docker: Docker, name: string) => Promise<unknown>)[]
): Promise<void> {
  const [name, endpoint] = process.argv.slice(2);
  const docker = connect(JSON.parse(endpoint) as Endpoint);
  const pass = (): Promise<unknown> => Promise.allSettled(removers.map((remove) => remove(docker, name)));
  await pass();
  await sleep(SECOND_PASS_MS);
  await pass();
}
