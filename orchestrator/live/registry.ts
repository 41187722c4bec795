/** Where live labs are found. Nothing of a lab depends on the folder that it was started from. */

import { createHash } from 'node:crypto';
import { lstatSync, readdirSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { MachineError } from '../errors.js';
import { cannotWrite, makeFolder } from '../files/write.js';

/** Whoever can reach a socket here can run commands in the lab, so the folder must be this user's alone. */
function labsFolder(): string {
  const uid = process.getuid?.();
  if (uid === undefined) throw new MachineError('A live lab needs Linux or macOS. On Windows, use WSL.');
  const folder = resolve(process.env.STORMLAB_LABS || `/tmp/stormlab-labs-${uid}`);
  try {
    makeFolder(folder, 0o700);
  } catch (error) {
    throw new MachineError(`${cannotWrite(folder, error)} Set STORMLAB_LABS to another folder.`);
  }
  const found = lstatSync(folder);
  if (found.isDirectory() && found.uid === uid && (found.mode & 0o022) === 0) return folder;
  throw new MachineError(
    `${folder} is not this user's alone. Remove it, or set STORMLAB_LABS to another folder.`,
  );
}

/** The socket, and the file that says why the lab ended if nobody asked it to. */
export function filesOf(name: string): { socket: string; endReasonFile: string } {
  const stem = join(labsFolder(), createHash('sha256').update(name.normalize()).digest('hex').slice(0, 12));
  return { socket: `${stem}.sock`, endReasonFile: `${stem}.ended` };
}

export function registered(extension: '.sock' | '.ended'): string[] {
  const folder = labsFolder();
  return readdirSync(folder)
    .filter((name) => name.endsWith(extension))
    .map((name) => join(folder, name));
}
