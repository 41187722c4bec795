import { readdirSync, statSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import { basename } from 'node:path';
import { findCgroups, removeCgroup } from './cgroup-tree.js';
import { isAbandoned, scratchFolder, scratchParent } from './names.js';

const TIMEOUT_MS = 30_000;

/** Removes the folder and the cgroups of that name, once the processes in them have gone. */
export async function removeLocal(name: string): Promise<void> {
  const giveUpMs = performance.now() + TIMEOUT_MS;
  let cgroups = findCgroups((each) => each === name);
  while (
    (cgroups = cgroups.filter((folder) => !removeCgroup(folder))).length > 0 &&
    performance.now() < giveUpMs
  ) {
    await sleep(20);
  }
  await rm(scratchFolder(name), { recursive: true, force: true, maxRetries: 10 });
}

/** The names of this user's folders and cgroups whose creator has died. */
export function abandonedNames(): string[] {
  const folders = readdirSync(scratchParent()).filter(isAbandoned).map(scratchFolder);
  const isOurs = (path: string): boolean =>
    statSync(path, { throwIfNoEntry: false })?.uid === (process.getuid?.() ?? 0);
  return [...new Set([...folders, ...findCgroups(isAbandoned)].filter(isOurs).map((path) => basename(path)))];
}
