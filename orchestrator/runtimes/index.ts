/** The way in to the runtimes. Code above them imports no runtime's own folder. */

import { InputError, MachineError } from '../errors.js';
import type { RuntimeName } from '../model/runtimes.js';
import type { ImageRequest, Published } from './docker/publish.js';
import type { JobPool, JobPoolOptions } from './job-pool.js';
import type { RealTimeRuntime } from './real-time/start.js';
import type { Runtime } from './runtime.js';

/** Each is loaded only when it is wanted. */
export const RUNTIMES: Record<RuntimeName, () => Promise<Runtime>> = {
  docker: async () => (await import('./docker/index.js')).dockerRuntime,
  netns: async () => (await import('./netns/index.js')).netnsRuntime,
  sim: async () => (await import('./sim/index.js')).simRuntime,
  swarm: async () => (await import('./swarm/index.js')).swarmRuntime,
};

export interface RuntimeChoice<Chosen extends Runtime = Runtime> {
  runtime: Chosen;
  /** Why this one, for people. */
  reason: string;
}

/** The one that was asked for or an error; with none asked for, the first of `preferred` that can run. */
export async function chooseRuntime(
  asked: string | null,
  preferred: RuntimeName[] = ['docker', 'sim'],
): Promise<RuntimeChoice> {
  const refusals: string[] = [];
  for (const name of asked === null ? preferred : [asked]) {
    const load = Object.hasOwn(RUNTIMES, name) ? RUNTIMES[name as RuntimeName] : undefined;
    if (!load) {
      throw new InputError(`There is no runtime "${name}". Choose from ${Object.keys(RUNTIMES).join(', ')}.`);
    }
    const runtime = await load();
    const refusal = await runtime.unavailable();
    if (refusal === null) {
      return { runtime, reason: refusals.join('\n') || (asked === null ? 'the default' : 'as asked') };
    }
    refusals.push(`${name} cannot run here: ${refusal}`);
  }
  throw new MachineError(refusals.join('\n'));
}

function asRealTime(runtime: Runtime): RealTimeRuntime {
  if ('execAttached' in runtime) return runtime as RealTimeRuntime;
  throw new InputError(`The runtime "${runtime.name}" has no real routers.`);
}

/** As `chooseRuntime`, among those whose routers are real processes. */
export async function chooseRealTimeRuntime(asked: string | null): Promise<RuntimeChoice<RealTimeRuntime>> {
  const { runtime, reason } = await chooseRuntime(asked, ['docker', 'netns']);
  return { runtime: asRealTime(runtime), reason };
}

/** For a lab that is up already, so nothing is checked. */
export async function loadRealTimeRuntime(name: RuntimeName): Promise<RealTimeRuntime> {
  return asRealTime(await RUNTIMES[name]());
}

/** Does `work` inside the `hold` of each of these runtimes. */
export async function withRuntimesHeld<Result>(
  names: readonly RuntimeName[],
  work: () => Promise<Result>,
): Promise<Result> {
  const [first, ...others] = new Set(names);
  if (first === undefined) return work();
  const runtime = await RUNTIMES[first]();
  const rest = (): Promise<Result> => withRuntimesHeld(others, work);
  return runtime.hold ? runtime.hold(rest) : rest();
}

/** Starts simulators on the hosts of a swarm, for as long as `work` takes. */
export async function withJobPool<Job, Outcome extends object, Result>(
  options: JobPoolOptions,
  work: (pool: JobPool<Job, Outcome>) => Promise<Result>,
): Promise<Result> {
  return (await import('./swarm/job-pool.js')).withSwarmJobPool(options, work);
}

/** Builds the router's container image, for use outside a run. */
export async function publishImage(request: ImageRequest): Promise<Published> {
  return (await import('./docker/publish.js')).publishImage(request);
}
