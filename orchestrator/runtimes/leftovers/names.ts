/** All that a lab or a private engine makes has one name. It holds the creator's process ID, to tell whether that still runs. */

import { randomBytes } from 'node:crypto';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const NAME = /^stormlab-(\d+)-[0-9a-f]{6}$/;
/** The path of a Unix socket has room for 107 bytes, and the engine adds about 60 of its own. */
const LONGEST_PARENT = 20;

export function newName(): string {
  return `stormlab-${process.pid}-${randomBytes(3).toString('hex')}`;
}

export function isAlive(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EPERM';
  }
}

export function isAbandoned(name: string): boolean {
  const pid = NAME.exec(name)?.[1];
  return pid !== undefined && !isAlive(Number(pid));
}

export function scratchParent(): string {
  return tmpdir().length <= LONGEST_PARENT ? tmpdir() : '/tmp';
}

export function scratchFolder(name: string): string {
  return join(scratchParent(), name);
}
