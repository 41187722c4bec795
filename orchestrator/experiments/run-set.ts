/** Several scenarios, one after another, each in a folder of its own under one. */

import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { InputError, MachineError } from '../errors.js';
import { distinctFileNames } from '../files/file-names.js';
import { lock } from '../files/folder-lock.js';
import type { FolderLock } from '../files/folder-lock.js';
import { makeWritableFolder } from '../files/write.js';
import type { RunResult, RunStatus } from '../model/result.js';
import type { RunSet, SetRun } from '../model/run-set.js';
import { nameOfFile } from '../planner/load.js';
import { setJunit, setMarkdown } from '../report/run-set.js';
import { publish, resultFile, statusFile } from './publish.js';
import { makeFreshFolder, refusal } from './run-folder.js';

const OWN_FILES = ['runs.json', 'summary.md'];
const GRAVEST_FIRST: RunStatus[] = ['interrupted', 'error', 'failed'];

export interface SetOptions {
  out?: string;
  force?: boolean;
  junit?: string;
  signal: AbortSignal;
  /** Makes the run of the scenario with that index, in that folder. */
  run(index: number, out: string): Promise<{ result: RunResult; folder: string }>;
  summarise(set: RunSet, folder: string): Promise<void>;
}

function refuseOverwriting(folder: string, subfolders: readonly string[], force: boolean): void {
  const has = (...path: string[]): boolean => existsSync(join(folder, ...path));
  if (has('timeline.csv'))
    throw new InputError(`${folder} is the folder of a single run. Choose another --out.`);
  if (has('summary.md') && !has('runs.json'))
    throw new InputError(
      `${join(folder, 'summary.md')} would be overwritten, and is not from a run. Choose another --out.`,
    );
  if (!force && (has('runs.json') || subfolders.some((name) => has(name, 'timeline.csv'))))
    throw new InputError(
      `${folder} already holds runs. Choose another --out, or add --force to replace them.`,
    );
}

async function attempt(
  scenario: string,
  index: number,
  out: string,
  { run, signal }: SetOptions,
): Promise<SetRun> {
  const notMade = (status: RunStatus, message: string): SetRun => ({
    scenario,
    status,
    folder: null,
    result: null,
    message,
  });
  if (signal.aborted) return notMade('interrupted', 'It was not run, since the command was interrupted.');
  try {
    const { result, folder } = await run(index, out);
    return { scenario, status: result.status, folder, result };
  } catch (error) {
    if (!(error instanceof MachineError || error instanceof InputError)) throw error;
    return notMade('error', error.message);
  }
}

/** It goes on past a run that fails, or that the machine cannot make. */
export async function runSet(
  files: readonly string[],
  options: SetOptions,
): Promise<{ set: RunSet; folder: string }> {
  const { out, force = false, junit, summarise } = options;
  const folder = out ?? makeFreshFolder('scenarios');
  const subfolders = distinctFileNames([...OWN_FILES, ...files.map(nameOfFile)]).slice(OWN_FILES.length);
  let held: FolderLock | undefined;
  try {
    makeWritableFolder(folder);
    held = lock(folder);
    refuseOverwriting(folder, subfolders, force);
  } catch (error) {
    held?.release();
    throw refusal(folder, error);
  }
  try {
    const runs: SetRun[] = [];
    for (const [index, file] of files.entries())
      runs.push(await attempt(file, index, join(folder, subfolders[index]), options));
    const status = GRAVEST_FIRST.find((each) => runs.some((run) => run.status === each)) ?? 'passed';
    const set: RunSet = { version: 1, status, runs };
    await publish(set, [
      resultFile(join(folder, 'runs.json'), set),
      statusFile(join(folder, 'summary.md'), () => setMarkdown(set)),
      ...(junit === undefined ? [] : [statusFile(junit, () => setJunit(set))]),
      { write: () => summarise(set, folder) },
    ]);
    return { set, folder };
  } finally {
    held?.release();
  }
}
