import {
  accessSync,
  appendFileSync,
  closeSync,
  constants,
  lstatSync,
  mkdirSync,
  openSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { dirname } from 'node:path';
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
};

export function cannotWrite(path: string, error: unknown): string {
  const { code = '', message } = error as NodeJS.ErrnoException;
  return `Cannot write ${path}: ${CAUSES[code] ?? message}.`;
}

/** Fails now, and not after a long run, if `path` cannot be written or is the `input` itself. Makes its folder. */
export function checkWritable(path: string, input: string): void {
  try {
    mkdirSync(dirname(path), { recursive: true });
    const [held, source] = [path, input].map((each) => statSync(each, { throwIfNoEntry: false }));
    if (held?.isDirectory()) throw new Error(CAUSES.EISDIR);
    if (held && held.ino === source?.ino && held.dev === source.dev) throw new Error('it is the input');
    accessSync(held ? path : dirname(path), constants.W_OK);
  } catch (error) {
    throw new InputError(cannotWrite(path, error));
  }
}

/** A reader sees the old file or the whole of the new one, never a part. */
export function writeWhole(path: string, text: string | Iterable<string>): void {
  let draft = path;
  try {
    // A link, a pipe or a device such as /dev/stdout must be written through, not replaced.
    if (lstatSync(path, { throwIfNoEntry: false })?.isFile() ?? true) draft = `${path}.${process.pid}.part`;
    const file = openSync(draft, 'w');
    try {
      for (const part of typeof text === 'string' ? [text] : text) writeFileSync(file, part);
    } finally {
      closeSync(file);
    }
    if (draft !== path) renameSync(draft, path);
  } catch (error) {
    if (draft !== path) rmSync(draft, { force: true });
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
    try {
      appendFileSync(this.path, batch);
    } catch (error) {
      throw new MachineError(cannotWrite(this.path, error));
    }
  }
}
