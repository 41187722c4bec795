/** Debian 13 with one daemon and nothing of ours, to be imported as a user's own `image`. */

import { join } from 'node:path';
import { bootstrap, CACHE, SUITE } from './root.js';

export const DAEMON_PACKAGES = { frr: 'frr', bird: 'bird3' } as const;

/** The tar file, which is built first if it is not in the cache. */
export async function daemonRoot(debianPackage: string): Promise<string> {
  const path = join(CACHE, `${SUITE}-${process.arch}-${debianPackage}.tar`);
  await bootstrap(path, [debianPackage], ['--variant=essential', '--format=tar']);
  return path;
}
