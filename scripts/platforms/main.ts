/** `make test-platforms`: node dist/scripts/platforms/main.js [PART…] */

import { chmodSync, mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { EXIT_CODES, exitCodeOf, messageOf } from '../../orchestrator/cli/exit-codes.js';
import { interruptible } from '../../orchestrator/cli/interrupt.js';
import { InputError, MachineError } from '../../orchestrator/errors.js';
import { PACKAGE_ROOT } from '../../orchestrator/package-root.js';
import { compileTests } from '../compile-tests.js';
import { PARTS } from './parts.js';
import type { Part, TestCommand } from './parts.js';
import { countsOfMissing, runPart } from './run-part.js';
import type { Counts } from './run-part.js';

const CLEAN_UP_MS = 45_000;

type Prepared = Part & { command: TestCommand | { missing: string } };

const textOf = ({ passed, failed, skipped }: Counts): string =>
  `${passed} passed, ${failed} failed${skipped > 0 ? `, ${skipped} skipped` : ''}`;

function isInUse(scratch: string): boolean {
  return readdirSync('/proc').some((pid) => {
    try {
      return (
        /^\d+$/.test(pid) && readFileSync(`/proc/${pid}/environ`, 'latin1').includes(`TMPDIR=${scratch}\0`)
      );
    } catch {
      return false;
    }
  });
}

/** A test that is interrupted leaves its temporary files, so they all go into one folder. */
async function withScratch(work: () => Promise<unknown>): Promise<void> {
  // The path is short, since engines put their sockets under it.
  const scratch = mkdtempSync('/tmp/stormlab');
  chmodSync(scratch, 0o1777);
  process.env.TMPDIR = scratch;
  try {
    await work();
  } finally {
    const deadline = Date.now() + CLEAN_UP_MS;
    while (isInUse(scratch) && Date.now() < deadline) await sleep(250);
    rmSync(scratch, { recursive: true, force: true, maxRetries: 5 });
  }
}

async function testPlatforms(parts: Part[], signal: AbortSignal): Promise<number> {
  const prepared: Prepared[] = [];
  for (const part of parts) {
    signal.throwIfAborted();
    prepared.push({ ...part, command: await part.prepare() });
  }
  await compileTests();

  const summary: string[] = [];
  const totals = { passed: 0, failed: 0, skipped: 0 };
  async function inTurn(some: Prepared[]): Promise<void> {
    for (const { name, command } of some) {
      if (signal.aborted) return;
      const say = (line: string): void => console.log(`${name.padEnd(9)} ${line}`);
      const startMs = performance.now();
      say('missing' in command ? `cannot run: ${command.missing}` : 'starts');
      const counts = 'missing' in command ? countsOfMissing() : await runPart(command, say, signal);
      for (const key of ['passed', 'failed', 'skipped'] as const) totals[key] += counts[key];
      summary.push(
        `${name.padEnd(9)} ${textOf(counts)} in ${Math.round((performance.now() - startMs) / 1000)} s`,
      );
    }
  }
  const lanes = [prepared.filter(({ inGuest }) => inGuest), prepared.filter(({ inGuest }) => !inGuest)];
  await withScratch(() => Promise.all(lanes.map(inTurn)));
  if (signal.aborted) return EXIT_CODES.interrupted;
  console.log(['', ...summary, textOf(totals)].join('\n'));
  return EXIT_CODES[totals.failed > 0 || totals.passed === 0 ? 'failed' : 'passed'];
}

async function main(signal: AbortSignal): Promise<number> {
  const only = process.argv.slice(2);
  const names = PARTS.map(({ name }) => name);
  const unknown = only.find((name) => !names.includes(name));
  try {
    if (unknown) throw new InputError(`There is no part "${unknown}". Choose from ${names.join(', ')}.`);
    if (process.platform !== 'linux' || process.getuid?.() !== 0)
      throw new MachineError('The platform tests need root on Linux, for their namespaces and mounts.');
    return await testPlatforms(
      PARTS.filter(({ name }) => only.length === 0 || only.includes(name)),
      signal,
    );
  } catch (error) {
    if (signal.aborted) return EXIT_CODES.interrupted;
    console.error(messageOf(error));
    return exitCodeOf(error);
  }
}

process.chdir(PACKAGE_ROOT);
process.exitCode = await interruptible(main);
