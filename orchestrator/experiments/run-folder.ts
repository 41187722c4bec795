import { existsSync, readdirSync, rmdirSync, unlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { InputError } from '../errors.js';
import { TIMELINE_COLUMNS } from '../model/result.js';
import type { LogEntry, RunResult, TimelineRow } from '../model/result.js';
import { csvLine, csvTable } from '../report/csv.js';
import { flowsCsv } from '../report/flows.js';
import type { Cell } from '../report/csv.js';
import type { Plan } from '../model/plan.js';
import { withConfigPaths } from '../planner/own-builds.js';
import { COPY_NAME } from '../planner/plugins/bundle.js';
import type { RawObject } from '../schema/raw.js';
import { distinctFileNames, safeFileName } from '../files/file-names.js';
import {
  LineFile,
  makeFolder,
  makeWritableFolder,
  refusalToWrite,
  removeIfPossible,
  writeWhole,
} from '../files/write.js';
import { lock } from '../files/folder-lock.js';
import type { FolderLock } from '../files/folder-lock.js';
import { asJson } from './publish.js';

const RUN_FILES = [
  'result.json',
  'scenario.json',
  'timeline.csv',
  'events.ndjson',
  'routers.csv',
  'flows.csv',
  'replay.json',
  'losses.json',
  'router-series.csv',
  'lsa-trace.csv',
  'report.html',
  'routes.json',
  'monitor.json',
  'monitor.html',
] as const;

export type RunFile = (typeof RUN_FILES)[number];

export const refusal = (path: string, error: unknown): Error =>
  refusalToWrite(path, error, 'Choose another place with --out.');

/** Makes `runs/NAME-DATE-TIME`, with a number added if that is taken. */
export function makeFreshFolder(name: string, parent = 'runs'): string {
  const local = new Date(Date.now() - 60_000 * new Date().getTimezoneOffset());
  const stamp = local.toISOString().slice(0, 19).replace(/[-:]/g, '').replace('T', '-');
  const base = join(parent, `${safeFileName(name).replaceAll(' ', '-')}-${stamp}`);
  try {
    for (let copy = 1; ; copy++) {
      const path = copy === 1 ? base : `${base}-${copy}`;
      if (!existsSync(path) && makeFolder(path)) return path;
    }
  } catch (error) {
    throw refusal(base, error);
  }
}

/** The folders within a run's, and which of their files are the run's own. */
const SUBFOLDERS = { capture: /\.pcap$/, plugins: COPY_NAME, configs: COPY_NAME };

function filesInSubfolders(folder: string): string[] {
  return Object.entries(SUBFOLDERS).flatMap(([subfolder, pattern]) =>
    (existsSync(join(folder, subfolder)) ? readdirSync(join(folder, subfolder)) : [])
      .filter((name) => pattern.test(name))
      .map((name) => join(subfolder, name)),
  );
}

/** The files of one run. Whatever else is in the folder is left alone. */
export class RunFolder {
  private readonly timeline: LineFile;
  private readonly log: LineFile;
  private readonly tables: LineFile[] = [];
  private readonly madeIt: boolean;
  private readonly lock: FolderLock | undefined;

  /** Refuses a folder that is in use, and without `force` one that holds an earlier run. It is in use until `close`. */
  constructor(
    readonly path: string,
    force: boolean,
  ) {
    this.timeline = new LineFile(join(path, 'timeline.csv'));
    this.log = new LineFile(join(path, 'events.ndjson'));
    try {
      this.madeIt = makeWritableFolder(path);
      this.lock = lock(path);
      const held = this.files();
      if (held.length > 0 && !held.includes('timeline.csv')) {
        throw new InputError(
          `${join(path, held[0])} would be overwritten, and is not from a run. Choose another --out.`,
        );
      }
      if (held.length > 0 && !force) {
        throw new InputError(
          `${path} already holds a run. Choose another --out, or add --force to replace it.`,
        );
      }
      for (const name of held) unlinkSync(join(path, name));
      // Where there are no locks, one of two runs that start at once fails here.
      writeFileSync(join(path, 'timeline.csv'), '', { flag: 'wx' });
    } catch (error) {
      this.close();
      throw refusal(path, error);
    }
    try {
      writeFileSync(join(path, 'timeline.csv'), `${csvLine(TIMELINE_COLUMNS)}\n`);
      writeFileSync(join(path, 'events.ndjson'), '');
    } catch (error) {
      this.discard(false);
      this.close();
      throw refusal(path, error);
    }
  }

  close(): void {
    this.lock?.release();
  }

  captureFiles(links: readonly string[]): string[] {
    try {
      makeWritableFolder(join(this.path, 'capture'));
    } catch (error) {
      throw refusal(join(this.path, 'capture'), error);
    }
    return distinctFileNames(links).map((name) => join(this.path, 'capture', `${name}.pcap`));
  }

  /** With a copy of each plug-in and `config`, which the scenario there names in place of the original. */
  writeScenario({ plugins, routers }: Plan, original: RawObject): void {
    const configs = new Map(
      routers.flatMap(({ configFile: file }) => (file ? [[file.copy.file, file.copy.text]] : [])),
    );
    if (configs.size > 0) makeWritableFolder(join(this.path, 'configs'));
    for (const [file, text] of configs) writeWhole(join(this.path, 'configs', file), text);
    const resolved = withConfigPaths(original, routers, ({ copy }) => `configs/${copy.file}`);
    const copies = plugins.map(({ copy }) => `plugins/${copy.file}`);
    if (plugins.length > 0) makeWritableFolder(join(this.path, 'plugins'));
    plugins.forEach(({ copy }, index) => writeWhole(join(this.path, copies[index]), copy.text));
    this.write('scenario.json', asJson(plugins.length > 0 ? { ...resolved, plugins: copies } : resolved));
  }

  addRow(row: TimelineRow): void {
    this.timeline.add(csvLine(TIMELINE_COLUMNS.map((column) => row[column])));
    this.timeline.flushIfDue();
    this.log.flushIfDue();
  }

  addEntry(entry: LogEntry): void {
    this.log.add(JSON.stringify(entry));
  }

  /** Begins a CSV file that grows during the run, and gives the function that adds to it. */
  table<Column extends string>(
    name: RunFile,
    columns: readonly Column[],
  ): (rows: readonly Record<Column, Cell>[]) => void {
    this.write(name, `${csvLine(columns)}\n`);
    const file = new LineFile(join(this.path, name));
    this.tables.push(file);
    return (rows) => {
      for (const row of rows) file.add(csvLine(columns.map((column) => row[column])));
      file.flushIfDue();
    };
  }

  flush(): void {
    for (const file of this.tables) file.flush();
    this.timeline.flush();
    this.log.flush();
  }

  writeTables({ byRouter, byFlow }: RunResult): void {
    this.write('routers.csv', csvTable(byRouter));
    if (byFlow) this.write('flows.csv', flowsCsv(byFlow));
  }

  write(name: RunFile, text: string | Iterable<string>): void {
    writeWhole(join(this.path, name), text);
  }

  /** For a run that never began, so that the same command can be tried again. */
  discard(evenTheFolder: boolean): void {
    for (const name of this.files()) removeIfPossible(join(this.path, name));
    const subfolders = Object.keys(SUBFOLDERS).map((name) => join(this.path, name));
    for (const folder of [...subfolders, ...(evenTheFolder || this.madeIt ? [this.path] : [])]) {
      try {
        rmdirSync(folder);
      } catch {
        // It is not there, or it holds files that are not the run's.
      }
    }
  }

  private files(): string[] {
    return [
      ...RUN_FILES.filter((name) => existsSync(join(this.path, name))),
      ...filesInSubfolders(this.path),
    ];
  }
}
