import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { checked, libc } from '../linux/libc.js';
import { ACCOUNT_FILES, FRR_SETTINGS_FILES, FRR_SETTINGS_FOLDER } from './system-files.js';

const CLONE_NEWNS = 0x20000;
const MS_BIND = 0x1000;
const MS_REC = 0x4000;
const MS_PRIVATE = 0x40000;

/** A daemon would make a missing folder on the host, so the folder above it gets the tmpfs instead. */
function mountEmpty(folder: string): void {
  if (existsSync(folder)) {
    checked(libc.mount('tmpfs', folder, 'tmpfs', 0, null), `mount ${folder}`);
  } else {
    mountEmpty(dirname(folder));
    mkdirSync(folder);
  }
}

/** Gives a plain process what a container has from its image, in a mount namespace of its own. */
export function makeFoldersPrivate(folders: string[]): void {
  checked(libc.unshare(CLONE_NEWNS), 'make a mount namespace');
  checked(libc.mount(null, '/', null, MS_REC | MS_PRIVATE, null), 'make mounts private');
  for (const folder of folders) mountEmpty(folder);
  if (existsSync(FRR_SETTINGS_FOLDER)) {
    mountEmpty(FRR_SETTINGS_FOLDER);
    for (const [file, contents] of Object.entries(FRR_SETTINGS_FILES)) writeFileSync(file, contents);
  }
  mkdirSync('/run/etc');
  for (const [file, contents] of Object.entries(ACCOUNT_FILES)) {
    writeFileSync(`/run${file}`, contents);
    checked(libc.mount(`/run${file}`, file, null, MS_BIND, null), `mount ${file}`);
  }
}
