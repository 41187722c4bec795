/** The frame of every series: its folder, where its runs are made, and the writing of its result. */

import { InputError } from '../../errors.js';
import type { Plan, RuntimeName } from '../../model/plan.js';
import { SIMULATOR } from '../../model/runtimes.js';
import type { Output } from '../publish.js';
import { SeriesFolder } from './folder.js';
import type { Finished, Identity } from './folder.js';
import type { Dispatcher } from './job.js';
import { withLocalDispatcher } from './local.js';
import type { RunnerOptions } from './options.js';
import { withRemoteDispatcher } from './remote.js';
import { Runner } from './runner.js';

export interface Frame<Result> {
  /** Starts the name of a new folder. */
  name: string;
  identity: Identity;
  runtimes: readonly RuntimeName[];
  /** The most runs that can be under way at once. */
  useful: number;
  /** The text of each table, by the name of its file. */
  tables(result: Result): Record<string, string>;
  outputs(result: Result, folder: string): Output[];
}

/** The runtime that the flags or the scenario ask for, if any. */
export function askedRuntime(plan: Plan, { runtime, on }: RunnerOptions): RuntimeName | null {
  const asked = runtime ?? plan.runtime ?? (on === 'swarm' ? SIMULATOR : null);
  if (on === 'swarm' && asked !== SIMULATOR) {
    throw new InputError(
      `--on swarm shares out simulations, but the runtime is ${asked}. Add --runtime sim; or, to spread ` +
        "each run's real routers over the swarm, give --runtime swarm without --on.",
    );
  }
  return asked;
}

export async function withRunner<Result extends Finished>(
  frame: Frame<Result>,
  options: RunnerOptions,
  work: (runner: Runner) => Promise<Result>,
): Promise<{ result: Result; folder: string }> {
  const folder = new SeriesFolder(frame.name, frame.identity, options);
  const start = (dispatcher: Dispatcher): Promise<Result> => work(new Runner(folder, dispatcher, options));
  try {
    options.onNote?.(`Writing to ${folder.path}`);
    const result = await (options.dispatcher
      ? start(options.dispatcher)
      : options.on === 'swarm'
        ? withRemoteDispatcher({ ...options, useful: frame.useful }, start)
        : withLocalDispatcher(frame.runtimes, options.jobs, start));
    await folder.finish(result, frame.tables(result), frame.outputs(result, folder.path));
    return { result, folder: folder.path };
  } finally {
    folder.close();
  }
}
