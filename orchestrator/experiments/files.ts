import { appendFileSync, closeSync, openSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { MachineError } from '../errors.js';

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

/** A reader sees the old file or the whole of the new one, never a part. */
export function writeWhole(path: string, text: string | Iterable<string>): void {
  const draft = `${path}.${process.pid}.part`;
  try {
    const file = openSync(draft, 'w');
    try {
      for (const part of typeof text === 'string' ? [text] : text) writeFileSync(file, part);
    } finally {
      closeSync(file);
    }
    renameSync(draft, path);
  } catch (error) {
    rmSync(draft, { force: true });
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
