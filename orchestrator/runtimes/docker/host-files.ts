/** Which of this machine's files let its own Node and iproute2 run in an empty container. */

import { existsSync, readdirSync, realpathSync } from 'node:fs';
import { dirname, isAbsolute, join, normalize } from 'node:path';
import { execa } from 'execa';
import { nodeDataFiles } from '../../../router-image/linux/node-files.js';
import { findProgram, missingPrograms, systemPath } from '../real-time/host-programs.js';
import { hostKoffi } from '../real-time/programs.js';

const NODE_FOLDER = '/usr/local/bin';
const NEEDED = ['ip', 'tc', 'sh'];
/** For `stormlab exec`, where this machine has them. */
const TOOLS = ['ping', 'traceroute', 'ss', 'cat', 'ls', 'sleep'];
const ROUTE_NAMES = ['/etc/iproute2/rt_protos', '/usr/share/iproute2/rt_protos'];
/** The environment variables that tell the loader and ICU where to look. */
const PASSED_ON = ['LD_LIBRARY_PATH', 'NODE_ICU_DATA', 'ICU_DATA'];

export interface HostFiles {
  /** Each path in the image, and the path here. */
  files: Map<string, string>;
  variables: Record<string, string>;
}

/**
 * The paths in the output of glibc's or musl's `ldd`. Where the ELF interpreter has an arrow, programs ask for
 * the path on its left.
 */
export function parseLdd(output: string): string[] {
  return output
    .split('\n')
    .flatMap((line) => /^\s*(.+) \(0x[0-9a-f]+\)$/.exec(line)?.[1].split(' => ').find(isAbsolute) ?? []);
}

/** One file at a time, which is all that musl's `ldd` takes. A static program or a script has none. */
export async function librariesOf(files: string[]): Promise<string[]> {
  const options = { reject: false, env: { PATH: systemPath(), LC_ALL: 'C', LD_PRELOAD: undefined } };
  const outputs = await Promise.all(files.map((file) => execa('ldd', [file], options)));
  return [...new Set(outputs.flatMap(({ stdout }) => parseLdd(stdout)))];
}

/** With these, the loader finds each library where it does here. */
function loaderSettings(): string[] {
  const names = readdirSync('/etc').filter((name) => /^(ld\.so\.cache|ld-musl-.+\.path)$/.test(name));
  return names.map((name) => join('/etc', name));
}

/** Rejects with the reason if this machine lacks a program. */
export async function hostFiles(): Promise<HostFiles> {
  const missing = missingPrograms(...NEEDED, 'ldd');
  if (missing) throw new Error(missing);
  const node = realpathSync(process.execPath);
  const programs = [...NEEDED, ...TOOLS].flatMap((name): [string, string][] => {
    const path = findProgram(name);
    return path ? [[`/bin/${name}`, path]] : [];
  });
  const libraries = await librariesOf([node, hostKoffi(), ...programs.map(([, path]) => path)]);
  const data = [...nodeDataFiles(), ...loaderSettings(), ...ROUTE_NAMES].filter(existsSync);
  // A library that Node finds by way of $ORIGIN, as conda's does, moves with it.
  const origin = `${dirname(node)}/`;
  const placeOf = (path: string): string =>
    path.startsWith(origin) ? join(NODE_FOLDER, path.slice(origin.length)) : normalize(path);
  return {
    files: new Map([
      [`${NODE_FOLDER}/node`, node],
      ...programs,
      ...[...libraries, ...data].map((path): [string, string] => [placeOf(path), path]),
    ]),
    variables: Object.fromEntries(
      PASSED_ON.flatMap((name) => (process.env[name] ? [[name, process.env[name]]] : [])),
    ),
  };
}
