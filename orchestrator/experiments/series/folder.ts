/** The folder of a sweep or a search. A run in it is named by a digest of all that shapes its result. */

import { createHash } from 'node:crypto';
import { existsSync, readFileSync, readdirSync, rmSync } from 'node:fs';
import { extname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { InputError } from '../../errors.js';
import type { RunResult, RunStatus } from '../../model/result.js';
import type { LoadedScenario } from '../../planner/load.js';
import { makeWritableFolder, removeIfPossible, writeWhole } from '../../files/write.js';
import { lock, tryLock } from '../../files/folder-lock.js';
import type { FolderLock } from '../../files/folder-lock.js';
import { asJson, publish, reportBeside, resultFile } from '../publish.js';
import type { Output } from '../publish.js';
import { RunFolder, makeFreshFolder, refusal } from '../run-folder.js';
import type { JobOutcome, Strain } from './job.js';
import type { RunnerOptions } from './options.js';
import type { RawObject } from '../../schema/raw.js';
import { compactJson } from '../../schema/compact-json.js';

const STATE_FILE = 'series.json';
const STRAIN_FILE = 'strain.json';

/** What each kind of series writes, besides its runs. */
const FILES = {
  sweep: ['summary.csv'],
  threshold: ['thresholds.csv'],
  survey: ['failures.csv', 'routers.csv', 'base.json'],
  hunt: ['found.json', 'base.json'],
  shrink: ['shrunk.json'],
  recovery: [],
  advise: ['remedies.csv'],
} as const satisfies Record<string, readonly string[]>;

export type SeriesKind = keyof typeof FILES;

const filesOf = (kind: SeriesKind): string[] => [`${kind}.json`, 'runs.csv', ...FILES[kind], 'report.html'];

export interface Finished {
  kind: SeriesKind;
  status: RunStatus;
  message?: string;
}

export interface KeptRun {
  result: RunResult;
  /** Null if its file has been removed. */
  strain: Strain | null;
}

const DIGEST_LENGTH = 12;
const BATCH_LINES = 1000;

export interface Identity {
  kind: SeriesKind;
  /** A digest of the kind of series and its scenario. A folder holds one subject. */
  subject: string;
  /** A digest of the whole command. */
  request: string;
}

/** Where it has no `kind`, it is of a sweep or a threshold search. */
interface State extends Omit<Identity, 'kind'>, Partial<Pick<Identity, 'kind'>> {
  finished: boolean;
  /** The process that is using the folder. */
  pid: number | null;
}

let codeDigest: string | undefined;

/** Results of other code, such as a router that someone is changing, must never be reused. */
function digestOfCode(): string {
  const hash = createHash('sha256');
  for (const part of ['orchestrator', 'router-image']) {
    const folder = fileURLToPath(new URL(`../../../${part}`, import.meta.url));
    const files = readdirSync(folder, { recursive: true, encoding: 'utf8' }).sort();
    for (const file of files.filter((name) => name.endsWith(extname(import.meta.url))))
      hash.update(readFileSync(join(folder, file)));
  }
  return hash.digest('hex');
}

export function digestOf(...parts: unknown[]): string {
  codeDigest ??= digestOfCode();
  return createHash('sha256')
    .update(codeDigest)
    .update(JSON.stringify(parts))
    .digest('hex')
    .slice(0, DIGEST_LENGTH);
}

function readIfValid<Shape>(file: string): Shape | null {
  try {
    return JSON.parse(readFileSync(file, 'utf8')) as Shape | null;
  } catch {
    return null;
  }
}

function* inBatches(lines: readonly string[]): Generator<string> {
  for (let start = 0; start < lines.length; start += BATCH_LINES)
    yield lines.slice(start, start + BATCH_LINES).join('');
}

/** The process's number decides only where there are no locks, since another process may have it by now. */
function inUse({ pid }: State, held: FolderLock): boolean {
  try {
    return !held.exclusive && pid !== null && process.kill(pid, 0);
  } catch {
    return false;
  }
}

/** The latest folder under runs/ that the same command left unfinished, and that no process is using. */
function takeUnfinished(request: string): { path: string; held: FolderLock } | undefined {
  for (const name of existsSync('runs/') ? readdirSync('runs').reverse() : []) {
    const path = join('runs', name);
    const state = readIfValid<State>(join(path, STATE_FILE));
    if (state?.request !== request || state.finished) continue;
    const held = tryLock(path);
    if (held && !inUse(state, held)) return { path, held };
  }
  return undefined;
}

function filesOfEarlier(state: State | null): string[] {
  if (!state) return [];
  const known = state.kind !== undefined && Object.hasOwn(FILES, state.kind) ? state.kind : null;
  return known ? filesOf(known) : [...filesOf('sweep'), ...filesOf('threshold')];
}

/** It is in use until `close`. */
export class SeriesFolder {
  readonly path: string = 'runs';
  private readonly lock: FolderLock | undefined;
  private finished = false;

  constructor(
    name: string,
    private readonly identity: Identity,
    { out, force = false }: RunnerOptions,
  ) {
    try {
      const unfinished = out === undefined && !force ? takeUnfinished(identity.request) : undefined;
      this.lock = unfinished?.held;
      this.path = out ?? unfinished?.path ?? makeFreshFolder(name);
      makeWritableFolder(this.path);
      this.lock ??= lock(this.path);
      const earlier = readIfValid<State>(join(this.path, STATE_FILE));
      this.refuseIfTaken(earlier, force, this.lock);
      makeWritableFolder(join(this.path, 'runs'));
      const ours = new RegExp(`-[0-9a-f]{${DIGEST_LENGTH}}$`);
      for (const run of force ? readdirSync(join(this.path, 'runs')).filter((each) => ours.test(each)) : [])
        rmSync(join(this.path, 'runs', run), { recursive: true });
      for (const file of filesOfEarlier(earlier)) rmSync(join(this.path, file), { force: true });
      this.writeState(false, process.pid);
    } catch (error) {
      this.lock?.release();
      throw refusal(this.path, error);
    }
  }

  /** A run that was made to its end. With `whole`, one of which only the figures were kept will not do. */
  finishedRun(run: string, whole: boolean): KeptRun | null {
    const result = readIfValid<RunResult>(join(this.path, run, 'result.json'));
    if (result?.status !== 'passed' && result?.status !== 'failed') return null;
    if (whole && !existsSync(join(this.path, run, 'timeline.csv'))) return null;
    return { result, strain: readIfValid<Strain>(join(this.path, run, STRAIN_FILE)) };
  }

  /** Keeps a run's figures, and a scenario that repeats it. */
  keepFigures(run: string, scenario: RawObject, { result, strain }: JobOutcome): void {
    const path = join(this.path, run);
    rmSync(path, { recursive: true, force: true });
    try {
      makeWritableFolder(path);
      writeWhole(join(path, 'scenario.json'), compactJson(scenario));
      writeWhole(join(path, STRAIN_FILE), `${JSON.stringify(strain)}\n`);
      writeWhole(join(path, 'result.json'), asJson(result));
    } catch (error) {
      rmSync(path, { recursive: true, force: true });
      throw error;
    }
  }

  /** The result comes last, since it marks the run as made. */
  keepRun(
    run: string,
    { plan, resolved }: Pick<LoadedScenario, 'plan' | 'resolved'>,
    { result, replay, explanation, rows, log, strain }: JobOutcome,
  ): void {
    rmSync(join(this.path, run), { recursive: true, force: true });
    const folder = new RunFolder(join(this.path, run), false);
    try {
      folder.writeScenario(plan, resolved);
      for (const row of rows) folder.addRow(row);
      folder.flush();
      folder.write('events.ndjson', inBatches(log));
      folder.writeTables(result);
      folder.write('replay.json', `${JSON.stringify(replay)}\n`);
      if (explanation) folder.write('losses.json', asJson(explanation));
      writeWhole(join(folder.path, STRAIN_FILE), `${JSON.stringify(strain)}\n`);
      folder.write('result.json', asJson(result));
    } catch (error) {
      // What is left of it is of no use, and takes room that the tables need.
      removeIfPossible(join(folder.path, STRAIN_FILE));
      folder.discard(true);
      throw error;
    } finally {
      folder.close();
    }
  }

  /** Writes the result, its tables and its page, and then `more`. One that fails makes the result an `error`. */
  async finish(result: Finished, tables: Record<string, string>, more: readonly Output[]): Promise<void> {
    const resultPath = join(this.path, `${result.kind}.json`);
    await publish(result, [
      resultFile(resultPath, result),
      ...Object.entries(tables).map(([file, text]) => ({
        write: () => writeWhole(join(this.path, file), text),
      })),
      reportBeside(resultPath),
      { write: () => this.writeState(result.status === 'passed' || result.status === 'failed', null) },
      ...more,
    ]);
    this.finished = result.status === 'passed' || result.status === 'failed';
  }

  close(): void {
    try {
      if (!this.finished) this.writeState(false, null);
    } catch {
      // The series has failed already, and that cause is the one to report.
    }
    this.lock?.release();
  }

  private writeState(finished: boolean, pid: number | null): void {
    writeWhole(join(this.path, STATE_FILE), JSON.stringify({ ...this.identity, finished, pid }));
  }

  private refuseIfTaken(state: State | null, force: boolean, held: FolderLock): void {
    const { path } = this;
    const ours = filesOfEarlier(state);
    const stranger = filesOf(this.identity.kind).find(
      (file) => !ours.includes(file) && existsSync(join(path, file)),
    );
    if (stranger) throw new InputError(`${join(path, stranger)} would be overwritten. Choose another --out.`);
    if (state && inUse(state, held)) {
      throw new InputError(
        `${path} is in use by process ${state.pid}. Choose another --out, or if that is not stormlab, delete ${join(path, STATE_FILE)}.`,
      );
    }
    if (state && state.subject !== this.identity.subject && !force) {
      throw new InputError(
        `${path} holds the results of another scenario, command or version of stormlab. Choose another --out, or add --force to replace them.`,
      );
    }
  }
}
