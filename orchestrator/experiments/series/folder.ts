/** The folder of a sweep or a search. A run in it is named by a digest of all that shapes its result. */

import { createHash } from 'node:crypto';
import { existsSync, readFileSync, readdirSync, rmSync } from 'node:fs';
import { extname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { InputError } from '../../errors.js';
import type { RunResult } from '../../model/result.js';
import { csvTable } from '../../report/csv.js';
import type { LoadedScenario } from '../../planner/load.js';
import { makeWritableFolder, writeWhole } from '../../files/write.js';
import { lock, tryLock } from '../../files/folder-lock.js';
import type { FolderLock } from '../../files/folder-lock.js';
import { asJson, publish, reportBeside, resultFile } from '../publish.js';
import type { Output } from '../publish.js';
import { RunFolder, makeFreshFolder, refusal } from '../run-folder.js';
import type { JobOutcome } from './job.js';
import type { SeriesOptions } from './options.js';
import type { SweepResult, ThresholdResult } from '../../model/series.js';
import { runsCsv, summaryCsv, thresholdsCsv } from './tables.js';

const STATE_FILE = 'series.json';
const FILES = [
  'sweep.json',
  'threshold.json',
  'runs.csv',
  'summary.csv',
  'thresholds.csv',
  'report.html',
] as const;
const DIGEST_LENGTH = 12;
const BATCH_LINES = 1000;

export interface Identity {
  /** A digest of the kind of series and its scenario. A folder holds one subject. */
  subject: string;
  /** A digest of the whole command. */
  request: string;
}

interface State extends Identity {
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

/** It is in use until `close`. */
export class SeriesFolder {
  readonly path: string = 'runs';
  private readonly lock: FolderLock | undefined;
  private finished = false;

  constructor(
    name: string,
    private readonly identity: Identity,
    { out, force = false }: SeriesOptions,
  ) {
    try {
      const unfinished = out === undefined && !force ? takeUnfinished(identity.request) : undefined;
      this.lock = unfinished?.held;
      this.path = out ?? unfinished?.path ?? makeFreshFolder(name);
      makeWritableFolder(this.path);
      this.lock ??= lock(this.path);
      this.refuseIfTaken(force, this.lock);
      makeWritableFolder(join(this.path, 'runs'));
      const ours = new RegExp(`-[0-9a-f]{${DIGEST_LENGTH}}$`);
      for (const run of force ? readdirSync(join(this.path, 'runs')).filter((each) => ours.test(each)) : [])
        rmSync(join(this.path, 'runs', run), { recursive: true });
      for (const file of FILES) rmSync(join(this.path, file), { force: true });
      this.writeState(false, process.pid);
    } catch (error) {
      this.lock?.release();
      throw refusal(this.path, error);
    }
  }

  /** The result of a run that was made to its end. */
  finishedRun(run: string): RunResult | null {
    const result = readIfValid<RunResult>(join(this.path, run, 'result.json'));
    return result?.status === 'passed' || result?.status === 'failed' ? result : null;
  }

  /** The result comes last, since it marks the run as made. */
  keepRun(
    run: string,
    { plan, resolved }: Pick<LoadedScenario, 'plan' | 'resolved'>,
    { result, replay, rows, log }: JobOutcome,
  ): void {
    rmSync(join(this.path, run), { recursive: true, force: true });
    const folder = new RunFolder(join(this.path, run), false);
    try {
      folder.writeScenario(plan, resolved);
      for (const row of rows) folder.addRow(row);
      folder.flush();
      folder.write('events.ndjson', inBatches(log));
      folder.write('routers.csv', csvTable(result.byRouter));
      folder.write('replay.json', `${JSON.stringify(replay)}\n`);
      folder.write('result.json', asJson(result));
    } catch (error) {
      // What is left of it is of no use, and takes room that the tables need.
      folder.discard(true);
      throw error;
    } finally {
      folder.close();
    }
  }

  /** Writes the result, its tables and its page, and then `more`. One that fails makes the result an `error`. */
  async finish(result: SweepResult | ThresholdResult, more: readonly Output[]): Promise<void> {
    const resultPath = join(this.path, `${result.kind}.json`);
    const table = (file: (typeof FILES)[number], text: string): Output => ({
      write: () => writeWhole(join(this.path, file), text),
    });
    await publish(result, [
      resultFile(resultPath, result),
      table('runs.csv', runsCsv(result)),
      result.kind === 'sweep'
        ? table('summary.csv', summaryCsv(result))
        : table('thresholds.csv', thresholdsCsv(result)),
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

  private refuseIfTaken(force: boolean, held: FolderLock): void {
    const { path } = this;
    const state = readIfValid<State>(join(path, STATE_FILE));
    const stranger = state ? undefined : FILES.find((file) => existsSync(join(path, file)));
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
