/** What differs when the supervisor runs in a user's image. */

import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { GUEST_LOADER, guestCommand, PRELOAD_VARIABLE } from './guest-files.js';
import { ACCOUNT_FILES, FRR_SETTINGS_FILES } from './system-files.js';

export const isGuest = process.pid === 1 && existsSync(GUEST_LOADER);

export const IP_COMMAND = isGuest ? guestCommand('ip') : ['ip'];

export function daemonEnvironment(): NodeJS.ProcessEnv {
  const { [PRELOAD_VARIABLE]: preload, ...rest } = process.env;
  return isGuest ? { ...rest, LD_PRELOAD: preload } : process.env;
}

/** FRR's `vty` group may have any name, so root becomes a member of every group that the image has. */
export function writeSystemFiles(): void {
  const groups = existsSync('/etc/group')
    ? (readFileSync('/etc/group', 'utf8').match(/^[^:\n]+/gm) ?? [])
    : [];
  const files = { ...ACCOUNT_FILES, ...FRR_SETTINGS_FILES };
  files['/etc/group'] += groups.map((name) => `${name}:x:0:root\n`).join('');
  for (const [path, text] of Object.entries(files)) {
    mkdirSync(dirname(path), { recursive: true });
    rmSync(path, { force: true });
    writeFileSync(path, text);
  }
}
