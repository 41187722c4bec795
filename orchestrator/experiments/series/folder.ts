/** The folder of a sweep or a search. A run in it is named by a digest of all that shapes its result. */

import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { extname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { InputError } from '../../errors.js';
import type { RunResult } from '../../metrics/result.js';
import { csvTable } from '../../report/csv.js';
import { cannotWrite, writeWhole } from '../files.js';
import { RunFolder, makeFreshFolder } from '../run-folder.js';
import { asJson } from '../run-to-folder.js';
import type { JobOutcome } from './job.js';
import type { SeriesOptions } from './shapes.js';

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
  /** Of the kind of series and its scenario. A folder holds one subject. */
  subject: string;
  /** Of the whole command. */
  request: string;
}

interface State extends Identity {
  finished: boolean;
  /** Of the process that is at work here. */
  pid: number | null;
}

let codeDigest: string | undefined;

/** Results of other code, such as a router that someone is changing, must never be taken up. */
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

function readIfSound<Shape>(file: string): Shape | null {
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

function inUse({ pid }: State): boolean {
  try {
    return pid !== null && process.kill(pid, 0);
  } catch {
    return false;
  }
}

function unfinishedFolder(request: string): string | undefined {
  if (!existsSync('runs/')) return undefined;
  return readdirSync('runs')
    .map((name) => join('runs', name))
    .findLast((path) => {
      const state = readIfSound<State>(join(path, STATE_FILE));
      return state?.request === request && !state.finished && !inUse(state);
    });
}

export class SeriesFolder {
  readonly path: string;

  constructor(
    name: string,
    private readonly identity: Identity,
    { out, force }: SeriesOptions,
  ) {
    this.path = out ?? (force ? undefined : unfinishedFolder(identity.request)) ?? makeFreshFolder(name);
    this.refuseIfTaken(force ?? false);
    try {
      mkdirSync(join(this.path, 'runs'), { recursive: true });
      const ours = new RegExp(`-[0-9a-f]{${DIGEST_LENGTH}}$`);
      for (const run of force ? readdirSync(join(this.path, 'runs')).filter((each) => ours.test(each)) : [])
        rmSync(join(this.path, 'runs', run), { recursive: true });
      for (const file of FILES) rmSync(join(this.path, file), { force: true });
      writeFileSync(
        join(this.path, STATE_FILE),
        JSON.stringify({ ...identity, finished: false, pid: process.pid }),
      );
    } catch (error) {
      throw new InputError(`${cannotWrite(this.path, error)} Choose another place with --out.`);
    }
  }

  /** The result of a run that was made to its end. */
  finishedRun(run: string): RunResult | null {
    const result = readIfSound<RunResult>(join(this.path, run, 'result.json'));
    return result?.status === 'passed' || result?.status === 'failed' ? result : null;
  }

  /** The result comes last, since it marks the run as made. */
  keepRun(run: string, resolved: unknown, { result, replay, rows, log }: JobOutcome): void {
    rmSync(join(this.path, run), { recursive: true, force: true });
    const folder = new RunFolder(join(this.path, run), false);
    folder.write('scenario.json', asJson(resolved));
    for (const row of rows) folder.addRow(row);
    folder.flush();
    folder.write('events.ndjson', inBatches(log));
    folder.write('routers.csv', csvTable(result.byRouter));
    folder.write('replay.json', `${JSON.stringify(replay)}\n`);
    folder.write('result.json', asJson(result));
  }

  write(file: (typeof FILES)[number], text: string): void {
    writeWhole(join(this.path, file), text);
  }

  close(finished: boolean): void {
    writeWhole(join(this.path, STATE_FILE), JSON.stringify({ ...this.identity, finished, pid: null }));
  }

  private refuseIfTaken(force: boolean): void {
    const { path } = this;
    const state = readIfSound<State>(join(path, STATE_FILE));
    const stranger = state ? undefined : FILES.find((file) => existsSync(join(path, file)));
    if (stranger) throw new InputError(`${join(path, stranger)} would be overwritten. Choose another --out.`);
    if (state && inUse(state)) {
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
