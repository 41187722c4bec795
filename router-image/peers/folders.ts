import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { checked, libc } from '../linux/libc.js';
import { ACCOUNT_FILES, WRITABLE_FOLDERS } from './surroundings.js';

const CLONE_NEWNS = 0x20000;
const MS_BIND = 0x1000;
const MS_REC = 0x4000;
const MS_PRIVATE = 0x40000;

/** Gives a plain process what a container has from its image, out of the host's sight. */
export function makeFoldersPrivate(): void {
  checked(libc.unshare(CLONE_NEWNS), 'make a mount namespace');
  checked(libc.mount(null, '/', null, MS_REC | MS_PRIVATE, null), 'make mounts private');
  for (const folder of WRITABLE_FOLDERS.filter(existsSync))
    checked(libc.mount('tmpfs', folder, 'tmpfs', 0, null), `mount ${folder}`);
  mkdirSync('/run/etc');
  for (const [file, contents] of Object.entries(ACCOUNT_FILES)) {
    writeFileSync(`/run${file}`, contents);
    checked(libc.mount(`/run${file}`, file, null, MS_BIND, null), `mount ${file}`);
  }
}
