/** Runs on this machine: simulations on all cores, and real-time runs one at a time. */

import { availableParallelism, totalmem } from 'node:os';
import { extname } from 'node:path';
import { Piscina } from 'piscina';
import { chooseRuntime, withRuntimesHeld } from '../../runtimes/index.js';
import { SIMULATOR } from '../../model/runtimes.js';
import type { RuntimeName } from '../../model/runtimes.js';
import { runJob } from './job.js';
import type { Dispatcher, JobOutcome } from './job.js';

/** A worker does not inherit the loader that lets this package run from its source. */
function workerArguments(): string[] {
  if (extname(import.meta.url) !== '.ts') return [];
  const loader = `import { register } from ${JSON.stringify(import.meta.resolve('tsx/esm/api'))}; register();`;
  return ['--import', `data:text/javascript,${encodeURIComponent(loader)}`];
}

export async function withLocalDispatcher<Result>(
  runtimes: readonly RuntimeName[],
  jobs: number | undefined,
  work: (dispatcher: Dispatcher) => Promise<Result>,
): Promise<Result> {
  if (runtimes.some((name) => name !== SIMULATOR)) {
    return withRuntimesHeld(runtimes, () =>
      work({
        slots: 1,
        run: async (job, signal) => runJob(job, (await chooseRuntime(job.runtime)).runtime, signal),
      }),
    );
  }
  const slots = jobs ?? availableParallelism();
  const pool = new Piscina({
    filename: new URL(`job${extname(import.meta.url)}`, import.meta.url).href,
    name: 'runJob',
    execArgv: workerArguments(),
    minThreads: 0,
    maxThreads: slots,
    idleTimeout: 60_000,
    resourceLimits: { maxOldGenerationSizeMb: Math.max(2048, Math.floor(totalmem() / 2 ** 20 / slots)) },
  });
  // A worker that dies fails its own job; one that dies idle has lost nothing.
  pool.on('error', () => undefined);
  try {
    return await work({ slots, run: (job, signal) => pool.run(job, { signal }) as Promise<JobOutcome> });
  } finally {
    await pool.destroy();
  }
}
