import { spawn } from 'node:child_process';
import type { ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { constants } from 'node:os';

/** The daemons that this process has started. If one exits unexpectedly, this process exits with the same status. */
export class Children {
  private readonly running = new Map<string, ChildProcess>();

  constructor() {
    process.on('exit', () => this.running.forEach((child) => child.kill('SIGKILL')));
  }

  start(program: string, args: string[]): void {
    // Standard output is the control channel.
    const child = spawn(program, args, { stdio: ['ignore', 2, 2] });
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
