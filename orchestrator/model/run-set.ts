/** What `run` gives for several scenarios: the shape of runs.json. */

import type { RunResult, RunStatus } from './result.js';

export interface SetRun {
  /** The file, as it was named. */
  scenario: string;
  status: RunStatus;
  /** Both are null where the run was not made, and `message` then says why. */
  folder: string | null;
  result: RunResult | null;
  message?: string;
}

export interface RunSet {
  version: 1;
  /** The gravest of its runs'. */
  status: RunStatus;
  /** What could not be written at the end, and why. */
  message?: string;
  runs: SetRun[];
}
