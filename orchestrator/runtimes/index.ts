import { InputError, MachineError } from '../errors.js';
import type { RuntimeName } from '../model/plan.js';
import type { Runtime } from './runtime.js';

/** Each is loaded only when it is wanted. */
export const RUNTIMES: Partial<Record<RuntimeName, () => Promise<Runtime>>> = {
  docker: async () => (await import('./docker/index.js')).dockerRuntime,
  netns: async () => (await import('./netns/index.js')).netnsRuntime,
  sim: async () => (await import('./sim/index.js')).simRuntime,
  swarm: async () => (await import('./swarm/index.js')).swarmRuntime,
};

export interface RuntimeChoice {
  runtime: Runtime;
  /** Why this one, for people. */
  reason: string;
}

/** The one that was asked for or an error; with none asked for, the first of `preferred` that can run. */
export async function chooseRuntime(
  asked: string | null,
  preferred: RuntimeName[] = ['docker', 'sim'],
): Promise<RuntimeChoice> {
  const refusals: string[] = [];
  for (const name of asked === null ? preferred.filter((each) => each in RUNTIMES) : [asked]) {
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
