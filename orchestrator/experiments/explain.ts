import { join } from 'node:path';
import { InputError } from '../errors.js';
import type { Explanation } from '../model/losses.js';
import type { RunResult } from '../model/result.js';
import { readStored } from '../report/pages/stored.js';

/** Why the adjacencies of the run in that folder fell. */
export async function explain(folder: string): Promise<{ result: RunResult; explanation: Explanation }> {
  const stored = await readStored(folder);
  if (stored.kind === 'run') return { result: stored.result, explanation: stored.explanation };
  const runs = 'runs' in stored.result && Array.isArray(stored.result.runs) ? stored.result.runs : [];
  const lossy = runs.find((run) => run.folder !== null && run.metrics?.adjacencyLosses)?.folder;
  throw new InputError(
    `${folder} holds many runs. Name the folder of one` +
      (lossy ? `, such as ${join(stored.folder, lossy)}, which lost adjacencies.` : '.'),
  );
}
