/** Runs on the hosts of a swarm, which are all simulations. */

import { withJobPool } from '../../runtimes/index.js';
import type { JobPoolOptions } from '../../runtimes/job-pool.js';
import type { Dispatcher, Job, JobOutcome } from './job.js';

export function withRemoteDispatcher<Result>(
  options: JobPoolOptions,
  work: (dispatcher: Dispatcher) => Promise<Result>,
): Promise<Result> {
  return withJobPool<Job, JobOutcome, Result>(options, (pool) =>
    work({
      slots: pool.slots,
      async run(job, signal) {
        const { outcome, host, tries } = await pool.run(job, signal);
        Object.assign(outcome.result.environment, { host, tries });
        return outcome;
      },
    }),
  );
}
