import { spawn, spawnSync } from 'node:child_process';
import type { ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { constants } from 'node:os';
import { daemonEnvironment } from './guest.js';
import { locateDaemon } from './locate.js';

/** Runs a daemon's program to its end, for its version or its verdict on a file. */
export function runDaemon(program: string, args: string[]): { failed: boolean; output: string } {
  const options = { encoding: 'utf8', env: daemonEnvironment() } as const;
  const { status, stdout, stderr, error } = spawnSync(locateDaemon(program), args, options);
  return { failed: status !== 0, output: error?.message ?? `${stdout}${stderr}`.trim() };
}

/** The daemons that this process has started. If one exits unexpectedly, this process exits with the same status. */
export class Children {
  private readonly running = new Map<string, ChildProcess>();

  constructor() {
    process.on('exit', () => this.running.forEach((child) => child.kill('SIGKILL')));
  }

  start(program: string, args: string[]): void {
    // Standard output is the control channel.
    const child = spawn(locateDaemon(program), args, { stdio: ['ignore', 2, 2], env: daemonEnvironment() });
    this.running.set(program, child);
    child.on('exit', (code, signal) => {
      if (this.running.get(program) !== child) return;
      process.stderr.write(`${program} ended with ${signal ?? `exit status ${code}`}\n`);
      process.exit(signal ? 128 + constants.signals[signal] : code || 1);
    });
  }

  /** Resolves once the program has exited. It is killed, unless `ask` is given to end it another way. */
  async end(program: string, ask?: () => Promise<unknown>): Promise<void> {
    const child = this.running.get(program);
    if (!child) return;
    this.running.delete(program);
    await Promise.all([once(child, 'exit'), ask ? ask() : child.kill('SIGKILL')]);
  }
}
