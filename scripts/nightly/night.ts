/** Runs a night's checks. The summaries are written after each, so a night that is cut off leaves them. */

import { existsSync, readFileSync, rmSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join, resolve } from 'node:path';
import { execa } from 'execa';
import pMap from 'p-map';
import { writeWhole } from '../../orchestrator/files/write.js';
import type { RunResult } from '../../orchestrator/model/result.js';
import { RESULT_VARIABLE } from './check-result.js';
import type { CheckResult } from './check-result.js';
import type { Check } from './checks.js';
import { isBad, junitOfNight, markdownOf } from './summary.js';
import type { Outcome } from './summary.js';

const USUAL_MINUTES = 25;
const CLEAN_UP_MS = 60_000;
const TAIL_LINES = 30;

export interface Night {
  folder: string;
  historyFile: string;
  /** Tonight's figures become the baseline, whatever the earlier ones were. */
  accept: boolean;
  signal?: AbortSignal;
  say(line: string): void;
}

function readJson<Shape>(file: string): Shape | undefined {
  return existsSync(file) ? (JSON.parse(readFileSync(file, 'utf8')) as Shape) : undefined;
}

async function runCheck(
  { name, command, env, out, minutes = USUAL_MINUTES }: Check,
  { folder, historyFile, accept, signal }: Night,
): Promise<Outcome> {
  const resultFile = resolve(folder, `${name}.result.json`);
  rmSync(resultFile, { force: true });
  const baseline = out === undefined ? [] : ['--baseline', historyFile, ...(accept ? ['--accept'] : [])];
  const {
    all = '',
    failed,
    timedOut,
    durationMs,
  } = await execa(process.execPath, [...command, ...baseline], {
    env: { ...env, [RESULT_VARIABLE]: resultFile },
    all: true,
    stdin: 'ignore',
    reject: false,
    timeout: minutes * 60_000,
    cancelSignal: signal,
    forceKillAfterDelay: CLEAN_UP_MS,
  });
  const log = timedOut ? `${all}\nIt was stopped after ${minutes} minutes.` : all;
  writeWhole(join(folder, `${name}.log`), `${log}\n`);
  const reported = readJson<CheckResult>(resultFile);
  const lines = log.trim().split('\n');
  return {
    name,
    status: failed ? 'failed' : reported?.skipped ? 'skipped' : 'passed',
    startedAtSeconds: (Date.now() - durationMs) / 1000,
    seconds: durationMs / 1000,
    says: (!timedOut && reported?.says) || lines[lines.length - 1],
    tail: lines.slice(-TAIL_LINES).join('\n'),
    result: out === undefined ? undefined : readJson<RunResult>(join(out, 'result.json')),
  };
}

export async function runNight(checks: readonly Check[], night: Night): Promise<Outcome[]> {
  const outcomes: Outcome[] = [];
  const take = async (check: Check): Promise<void> => {
    if (night.signal?.aborted) return;
    night.say(`Running ${check.name}`);
    const outcome = await runCheck(check, night);
    outcomes.push(outcome);
    night.say(
      `  ${check.name} ${isBad(outcome) ? 'FAILED' : outcome.status} in ${Math.round(outcome.seconds)} s`,
    );
    writeWhole(join(night.folder, 'summary.md'), markdownOf(outcomes));
    writeWhole(join(night.folder, 'junit.xml'), junitOfNight(outcomes));
  };
  for (const check of checks.filter(({ shares }) => !shares)) await take(check);
  await pMap(
    checks.filter(({ shares }) => shares),
    take,
    { concurrency: availableParallelism() },
  );
  return outcomes;
}
