/** One writer to a folder. The kernel holds the lock, so it ends with its process, however that ends. */

import { closeSync, fstatSync, openSync, statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { constants } from 'node:os';
import type Koffi from 'koffi';
import { InputError } from '../errors.js';

const LOCK_EX = 2;
const LOCK_NB = 4;

export interface FolderLock {
  /** False where the system or the file system has no flock(2), so that nobody is kept out. */
  readonly exclusive: boolean;
  release(): void;
}

const NO_LOCK: FolderLock = { exclusive: false, release: () => undefined };

/** Gives 0, or the error's number. */
type Flock = (descriptor: number) => number;

let flock: Flock | null | undefined;

function bindFlock(): Flock | null {
  try {
    const koffi = createRequire(import.meta.url)('koffi') as typeof Koffi;
    const call = koffi.load(null).func('int flock(int, int)');
    return (descriptor) => (call(descriptor, LOCK_EX | LOCK_NB) === 0 ? 0 : koffi.errno());
  } catch {
    return null;
  }
}

/** Locks the folder. Null if it is already locked, by this process or any other. */
export function tryLock(folder: string): FolderLock | null {
  if (flock === undefined) flock = bindFlock();
  if (!flock) return NO_LOCK;
  const descriptor = openSync(folder, 'r');
  const errno = flock(descriptor);
  // The last holder may have removed the folder just after it was opened here.
  if (errno === 0 && fstatSync(descriptor).ino === statSync(folder, { throwIfNoEntry: false })?.ino) {
    let held = true;
    return {
      exclusive: true,
      release() {
        if (held) closeSync(descriptor);
        held = false;
      },
    };
  }
  closeSync(descriptor);
  return errno === 0 || errno === constants.errno.EWOULDBLOCK ? null : NO_LOCK;
}

export function lock(folder: string): FolderLock {
  const held = tryLock(folder);
  if (held) return held;
  throw new InputError(
    `${folder} is in use by another run, sweep or search. Wait for it to end, or choose another --out.`,
  );
}
