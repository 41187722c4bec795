/** Runs commands in the Debian 13 root, on the host's kernel. */

import { join } from 'node:path';
import { PACKAGE_ROOT } from '../../orchestrator/package-root.js';
import { CACHE, debianRoot } from './root.js';

const PASSED_ON = /^(CI|TERM|TAP_\w+|STORMLAB_\w+)$/;

/**
 * The command line that runs `command` in the root, with Debian's programs and no network. The checkout, which is
 * the working folder, and the `shared` folders are at their usual paths. What it writes elsewhere is thrown away,
 * and all that it starts ends with it.
 */
export async function inChroot(command: string[], shared: string[] = []): Promise<[string, string[]]> {
  const root = await debianRoot();
  const settings = Object.entries(process.env).filter(([name]) => PASSED_ON.test(name));
  return [
    'setpriv',
    [
      ...['--pdeathsig', 'KILL'],
      ...['unshare', '--mount', '--net', '--uts', '--ipc', '--pid', '--fork', '--kill-child'],
      ...['env', '-i', 'HOME=/root', 'LANG=C.UTF-8', 'PATH=/usr/sbin:/usr/bin:/sbin:/bin'],
      ...settings.map(([name, value]) => `${name}=${value ?? ''}`),
      ...['sh', join(PACKAGE_ROOT, 'scripts/platforms/enter.sh'), root, join(CACHE, 'mount'), PACKAGE_ROOT],
      ...[PACKAGE_ROOT, ...shared, '--', ...command],
    ],
  ];
}
