import { randomUUID } from 'node:crypto';
import {
  accessSync,
  appendFileSync,
  closeSync,
  constants,
  existsSync,
  lstatSync,
  mkdirSync,
  openSync,
  renameSync,
  statSync,
  truncateSync,
  unlinkSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { InputError, MachineError } from '../errors.js';

const BATCH_CHARACTERS = 1 << 16;
const BATCH_MS = 250;

const CAUSES: Record<string, string> = {
  ENOSPC: 'the disk is full',
  EDQUOT: 'the disk quota is used up',
  EFBIG: 'the file is too large',
  EROFS: 'the file system is read-only',
  EACCES: 'permission is denied',
  EPERM: 'permission is denied',
  ENOENT: 'its folder does not exist',
  ENOTDIR: 'a part of the path is not a folder',
  EEXIST: 'a file is in the way',
  EISDIR: 'it is a folder',
  ENAMETOOLONG: 'the name is too long',
  ELOOP: 'its symbolic links form a loop',
  EIO: 'the device reports an input/output error',
  EBADF: 'it is not open for writing',
};

export function cannotWrite(path: string, error: unknown): string {
  const { code = '', message } = error as NodeJS.ErrnoException;
  return `Cannot write ${path}: ${CAUSES[code] ?? message}.`;
}

/** A full disk is the machine's fault. Any other place that cannot be written was badly chosen. */
export function refusalToWrite(path: string, error: unknown, advice?: string): Error {
  if (error instanceof InputError || error instanceof MachineError) return error;
  const full = ['ENOSPC', 'EDQUOT'].includes((error as NodeJS.ErrnoException).code ?? '');
  return new (full ? MachineError : InputError)(`${cannotWrite(path, error)}${advice ? ` ${advice}` : ''}`);
}

/**
 * Makes the folders above it too, and says whether this call made it. Node's recursive mkdir would report a
 * read-only or full file system as a missing folder.
 */
export function makeFolder(path: string, mode?: number): boolean {
  const parent = dirname(path);
  if (parent !== path && !existsSync(parent)) makeFolder(parent, mode);
  try {
    mkdirSync(path, { mode });
    return true;
  } catch (error) {
    if (existsSync(path) && statSync(path).isDirectory()) return false;
    if ((error as NodeJS.ErrnoException).code === 'ENOENT' && existsSync(parent))
      throw new Error(`no folder can be made in ${parent}`, { cause: error });
    throw error;
  }
}

export function makeWritableFolder(path: string): boolean {
  const made = makeFolder(path);
  accessSync(path, constants.W_OK | constants.X_OK);
  return made;
}

/** A link, a pipe or a device such as /dev/stdout must be written through, not replaced. */
const isReplaced = (path: string): boolean => lstatSync(path, { throwIfNoEntry: false })?.isFile() ?? true;

/** Fails now, and not after a long run, if `path` cannot be written or is the `input` itself. Makes its folder. */
export function checkWritable(path: string, input: string): void {
  try {
    makeFolder(dirname(path));
    const [held, source] = [path, input].map((each) => statSync(each, { throwIfNoEntry: false }));
    if (held?.isDirectory()) throw new Error(CAUSES.EISDIR);
    if (held && held.ino === source?.ino && held.dev === source.dev) throw new Error('it is the input');
    if (held) accessSync(path, constants.W_OK);
    if (isReplaced(path)) accessSync(dirname(path), constants.W_OK);
  } catch (error) {
    throw refusalToWrite(path, error);
  }
}

/** For clearing up after a failure, whose cause a second failure must not hide. Leaves links and devices. */
export function removeIfPossible(path: string): void {
  try {
    if (isReplaced(path)) unlinkSync(path);
  } catch {
    // It is not there, or its file system takes no more changes.
  }
}

/** Writes atomically: a reader sees the old file or the whole of the new one. */
export function writeWhole(path: string, text: string | Iterable<string>): void {
  let draft = path;
  try {
    if (isReplaced(path)) draft = join(dirname(path), `stormlab-${randomUUID()}.part`);
    const file = openSync(draft, 'w');
    try {
      for (const part of typeof text === 'string' ? [text] : text) writeFileSync(file, part);
    } finally {
      closeSync(file);
    }
    if (draft !== path) renameSync(draft, path);
  } catch (error) {
    if (draft !== path) removeIfPossible(draft);
    // The reader closed the pipe, which is no error.
    if ((error as NodeJS.ErrnoException).code === 'EPIPE') return;
    throw error instanceof Error && 'syscall' in error ? new MachineError(cannotWrite(path, error)) : error;
  }
}

/** A file that grows by whole lines, at most a moment behind. */
export class LineFile {
  private batch = '';
  private flushedMs = 0;

  constructor(private readonly path: string) {}

  add(line: string): void {
    this.batch += `${line}\n`;
    if (this.batch.length >= BATCH_CHARACTERS) this.flush();
  }

  flushIfDue(): void {
    if (this.batch !== '' && performance.now() - this.flushedMs >= BATCH_MS) this.flush();
  }

  flush(): void {
    const { batch } = this;
    this.batch = '';
    this.flushedMs = performance.now();
    let wholeBytes: number | undefined;
    try {
      wholeBytes = statSync(this.path, { throwIfNoEntry: false })?.size;
      appendFileSync(this.path, batch);
    } catch (error) {
      if (wholeBytes !== undefined) this.cutBack(wholeBytes);
      throw new MachineError(cannotWrite(this.path, error));
    }
  }

  /** Truncates a failed append, since half a line would make the whole file unreadable. */
  private cutBack(bytes: number): void {
    try {
      truncateSync(this.path, bytes);
    } catch {
      // The failure to append is the one to report.
    }
  }
}
