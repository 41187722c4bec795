import { spawn } from 'node:child_process';
import type { Socket } from 'node:net';
import { PACKAGE_ROOT } from '../../package-root.js';
import { nodeCommand } from '../node-command.js';

/**
 * Leaves a shell waiting on a pipe from this process. If the pipe closes with nothing written, as it does on
 * `kill -9`, the shell runs `command` to clean up. Gives the function that ends the shell without that.
 */
export function startReaper(command: string[]): () => void {
  const shell = spawn('sh', ['-c', 'read -r cancelled || exec "$@"', 'stormlab-reaper', ...command], {
    cwd: PACKAGE_ROOT,
    detached: true,
    stdio: ['pipe', 'ignore', 'ignore'],
  });
  // Where there is no shell, `stormlab clean` does the work.
  for (const emitter of [shell, shell.stdin]) emitter.on('error', () => undefined);
  shell.unref();
  (shell.stdin as Socket).unref();
  return () => void shell.stdin.end('\n');
}

/** A reaper for the folder and the cgroups of that name. */
export function startLocalReaper(name: string): () => void {
  return startReaper([...nodeCommand('./reaper-main', import.meta.url), name]);
}
