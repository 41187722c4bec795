import { createInterface } from 'node:readline';
import { execa } from 'execa';
import type { TestCommand } from './parts.js';

export interface Counts {
  passed: number;
  failed: number;
  skipped: number;
}

/** Outside CI a part that lacks something is skipped, as a test is. */
export function countsOfMissing(): Counts {
  return process.env.CI === 'true'
    ? { passed: 0, failed: 1, skipped: 0 }
    : { passed: 0, failed: 0, skipped: 1 };
}

/** Runs scripts/test.ts in some way, passes on what it prints, and reads the counts that it ends with. */
export async function runPart(
  { file, args, env }: TestCommand,
  say: (line: string) => void,
  signal: AbortSignal,
): Promise<Counts> {
  // In a process group of its own, so that a signal to us alone reaches all of it, as Ctrl-C would.
  const child = execa(file, args, { env, all: true, stdin: 'ignore', reject: false, detached: true });
  const interrupt = (): void => {
    if (child.pid !== undefined && child.exitCode === null && child.signalCode === null)
      process.kill(-child.pid, 'SIGINT');
  };
  signal.addEventListener('abort', interrupt);
  const counts = { passed: 0, failed: 0, skipped: 0 };
  for await (const line of createInterface({ input: child.all })) {
    const totals = /^(\d+) passed, (\d+) failed$/.exec(line);
    if (totals) [counts.passed, counts.failed] = [Number(totals[1]), Number(totals[2])];
    else if (/^\d+ skipped$/.test(line)) counts.skipped = parseInt(line);
    else if (!signal.aborted) say(line);
  }
  const { failed, exitCode, signal: killedBy, code } = await child;
  signal.removeEventListener('abort', interrupt);
  if ((failed || counts.passed === 0) && counts.failed === 0 && !signal.aborted) {
    counts.failed++;
    say(`FAIL: it ended with ${killedBy ?? exitCode ?? code}, after ${counts.passed} passed assertions.`);
  }
  return counts;
}
