import { spawn } from 'node:child_process';
import type { Socket } from 'node:net';
import { PACKAGE_ROOT } from '../../package-root.js';
import type { Endpoint } from '../docker/endpoints.js';
import { nodeCommand } from '../node-command.js';

/**
 * Leaves a shell waiting on a pipe from this process. Should the pipe close without a word, as it does on
 * `kill -9`, the shell has everything of that name removed. Gives the function that dismisses it.
 */
export function hireJanitor(name: string, endpoint: Endpoint | null): () => void {
  const command = [...nodeCommand('./janitor-main', import.meta.url), name, JSON.stringify(endpoint)];
  const shell = spawn('sh', ['-c', 'read -r dismissed || exec "$@"', 'stormlab-janitor', ...command], {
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
