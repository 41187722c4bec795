/** Runs in the router image, and copies what a supervisor needs into the folder that it is given. */

import { spawnSync } from 'node:child_process';
import { copyFileSync, existsSync, mkdirSync, readFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { GUEST_FOLDER, GUEST_LIBRARIES, GUEST_LOADER, GUEST_PROGRAMS } from './guest-files.js';
import { locateDaemon } from './locate.js';
import { nodeDataFiles } from '../linux/node-files.js';

const [target, ...bundles] = process.argv.slice(2);

function copy(from: string, to: string): void {
  mkdirSync(dirname(join(target, to)), { recursive: true });
  copyFileSync(from, join(target, to));
}

const [loader] = /\/.*\/ld-[^/\n]*$/m.exec(readFileSync('/proc/self/maps', 'utf8')) ?? [];
if (!loader) throw new Error('The Node of the router image is not dynamically linked');
copy(loader, GUEST_LOADER);
for (const name of [...bundles, 'koffi.node']) copy(join(__dirname, name), join(GUEST_FOLDER, name));
const programs = GUEST_PROGRAMS.map((name) => (name === 'node' ? process.execPath : locateDaemon(name)));
programs.forEach((path, index) => copy(path, join(GUEST_FOLDER, GUEST_PROGRAMS[index])));
for (const file of [...programs, join(__dirname, 'koffi.node')]) {
  // The status says nothing: musl's loader fails on koffi, whose symbols are Node's, after it has given the list.
  const { stdout: listing } = spawnSync(loader, ['--list', file], { encoding: 'utf8' });
  for (const [, name, path] of listing.matchAll(/^\s*(\S+) => (\/\S+)/gm))
    copy(path, join(GUEST_LIBRARIES, basename(name)));
}
for (const path of nodeDataFiles().filter(existsSync)) copy(path, path);
