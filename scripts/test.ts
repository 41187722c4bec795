/**
 * Runs the tap tests under the given paths, or all of them, with one Docker engine between them.
 * `--compiled` takes dist/test as it is, so that several of these can run at once. `--minutes` is each file's time.
 */

import { readdirSync, statSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { execa } from 'execa';
import pMap from 'p-map';
import { Parser } from 'tap-parser';
import type { Result } from 'tap-parser';
import { PACKAGE_ROOT } from '../orchestrator/package-root.js';
import { withEngine } from '../orchestrator/runtimes/docker/engine.js';
import { compileTests } from './compile-tests.js';

/** It measures whether the host is busy. */
const RUNS_ALONE = 'test/real-time/fidelity.test.ts';
/** These take longest, and start first so that the end is not spent waiting for one of them. */
const SLOW = /^test\/(swarm|real-time|interop)\//;
const totals = { passed: 0, failed: 0, skipped: 0 };

function testFiles(path: string): string[] {
  if (!statSync(path).isDirectory()) return [path];
  const names = readdirSync(path, { recursive: true, encoding: 'utf8' });
  return names
    .filter((name) => name.endsWith('.test.ts'))
    .map((name) => join(path, name))
    .sort();
}

function describe({ fullname, diag }: Result): string {
  const { diff, stack, at, source, ...rest } = (diag ?? {}) as Record<string, unknown>;
  const details = [diff, source ?? at, stack, Object.keys(rest).length > 0 && rest].filter(Boolean);
  const text = details
    .map((each) => (typeof each === 'string' ? each : JSON.stringify(each, null, 2)))
    .join('\n');
  return `  not ok: ${fullname}\n${text.slice(0, 6000).replace(/^/gm, '    ')}`;
}

async function runFile(file: string, timeoutSeconds: number): Promise<void> {
  const counts = { passed: 0, failed: 0, skipped: 0 };
  const notes: string[] = [];
  const parser = new Parser();
  parser.on('result', (result: Result) => {
    const unrun = result.skip || result.todo;
    counts[unrun ? 'skipped' : result.ok ? 'passed' : 'failed']++;
    if (unrun) notes.push(`  skipped: ${result.fullname}: ${unrun}`);
    else if (!result.ok) notes.push(describe(result));
  });
  const { stdout, stderr, failed, shortMessage, durationMs } = await execa(
    process.execPath,
    [join('dist', file.replace(/\.ts$/, '.js'))],
    {
      env: {
        TAP_TIMEOUT: String(timeoutSeconds),
        TAP_COLOR: '0',
      },
      stdin: 'ignore',
      timeout: (timeoutSeconds + 30) * 1000,
      stripFinalNewline: false,
      reject: false,
    },
  );
  parser.end(stdout);
  // A file that dies, or stops short of its plan, has failed even if no assertion did.
  if ((failed || !parser.ok) && counts.failed === 0) {
    counts.failed++;
    notes.push(`  ${shortMessage ?? 'It did not finish.'}`, stdout.slice(-2000));
  }
  if (counts.failed > 0 && stderr) notes.push(stderr.slice(-4000));
  for (const key of ['passed', 'failed', 'skipped'] as const) totals[key] += counts[key];
  const verdict = counts.failed > 0 ? 'FAIL' : 'ok  ';
  console.log(
    [`${verdict} ${file} (${counts.passed} in ${(durationMs / 1000).toFixed(1)} s)`, ...notes].join('\n'),
  );
}

process.chdir(PACKAGE_ROOT);
const { values, positionals } = parseArgs({
  options: { compiled: { type: 'boolean' }, minutes: { type: 'string', default: '15' } },
  allowPositionals: true,
});
const files = (positionals.length > 0 ? positionals : ['test']).flatMap(testFiles);
const shared = files.filter((file) => file !== RUNS_ALONE);
shared.sort((a, b) => Number(SLOW.test(b)) - Number(SLOW.test(a)));
const run = (file: string): Promise<void> => runFile(file, Number(values.minutes) * 60);
if (!values.compiled) await compileTests();
await withEngine(async () => {
  // Tests of real networks spend most of their time waiting for timers, which leaves room for one more file.
  await pMap(shared, run, { concurrency: Math.min(availableParallelism() + 1, 6) });
  if (files.includes(RUNS_ALONE)) await run(RUNS_ALONE);
});

if (totals.skipped > 0) console.log(`${totals.skipped} skipped`);
console.log(`${totals.passed} passed, ${totals.failed} failed`);
process.exitCode = totals.failed > 0 || totals.passed === 0 ? 1 : 0;
