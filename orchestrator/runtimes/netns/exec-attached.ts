import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { constants } from 'node:os';
import { systemPath } from '../real-time/host-programs.js';

/** The `nsenter` command that leads into a router's namespaces. */
export interface NamespaceTarget {
  prefix: string[];
}

export async function execAttached(
  { prefix }: NamespaceTarget,
  argv: string[],
  input: boolean,
): Promise<number> {
  const child = spawn(prefix[0], [...prefix.slice(1), ...argv], {
    stdio: [input ? 'inherit' : 'ignore', 'inherit', 'inherit'],
    env: { ...process.env, PATH: systemPath() },
  });
  // A terminal sends Ctrl-C to the program too, which decides what it means.
  const pass = (signal: NodeJS.Signals): unknown =>
    (signal === 'SIGINT' && process.stdin.isTTY) || child.kill(signal);
  process.on('SIGINT', pass).on('SIGTERM', pass);
  const [code, signal] = (await once(child, 'exit')) as [number | null, NodeJS.Signals];
  process.off('SIGINT', pass).off('SIGTERM', pass);
  return code ?? 128 + constants.signals[signal];
}
