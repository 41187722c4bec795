/** Runs a night's checks. The summaries are written after each, so a night that is cut off leaves them. */

import { createHash } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { execa } from 'execa';
import pMap from 'p-map';
import { InputError } from '../../orchestrator/errors.js';
import { writeWhole } from '../../orchestrator/files/write.js';
import { asJson } from '../../orchestrator/experiments/run-to-folder.js';
import type { RunResult } from '../../orchestrator/model/result.js';
import type { Check } from './checks.js';
import { compare, keyOf, remember } from './regression.js';
import type { History } from './regression.js';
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

function readHistory(file: string): History {
  if (!existsSync(file)) return { version: 1, nights: {} };
  try {
    const history = JSON.parse(readFileSync(file, 'utf8')) as History;
    if (history.version !== 1 || !Object.values(history.nights).every(Array.isArray))
      throw new Error('it is of another kind');
    return history;
  } catch (error) {
    throw new InputError(
      `Cannot read the history ${file}: ${(error as Error).message}. Delete it to start anew.`,
    );
  }
}

async function runCheck(
  { name, command, env, minutes = USUAL_MINUTES }: Check,
  { folder, signal }: Night,
): Promise<Outcome> {
  const {
    all = '',
    failed,
    timedOut,
    durationMs,
  } = await execa(process.execPath, command, {
    env,
    all: true,
    stdin: 'ignore',
    reject: false,
    timeout: minutes * 60_000,
    cancelSignal: signal,
    forceKillAfterDelay: CLEAN_UP_MS,
  });
  const log = timedOut ? `${all}\nIt was stopped after ${minutes} minutes.` : all;
  writeWhole(join(folder, `${name}.log`), `${log}\n`);
  const status = failed ? 'failed' : log.startsWith('Skipped') ? 'skipped' : 'passed';
  return {
    name,
    status,
    startedAtSeconds: (Date.now() - durationMs) / 1000,
    seconds: durationMs / 1000,
    tail: log.trim().split('\n').slice(-TAIL_LINES).join('\n'),
    comparisons: [],
  };
}

export async function runNight(checks: readonly Check[], night: Night): Promise<Outcome[]> {
  const history = readHistory(night.historyFile);
  const outcomes: Outcome[] = [];
  const take = async (check: Check): Promise<void> => {
    if (night.signal?.aborted) return;
    night.say(`Running ${check.name}`);
    const outcome = await runCheck(check, night);
    if (check.run && existsSync(join(check.run.out, 'result.json'))) {
      outcome.result = JSON.parse(readFileSync(join(check.run.out, 'result.json'), 'utf8')) as RunResult;
      const digest = createHash('sha256').update(readFileSync(check.run.file)).digest('hex');
      const key = keyOf(outcome.result, digest.slice(0, 12));
      if (night.accept && outcome.status === 'passed') history.nights[key] = [];
      outcome.comparisons = compare(outcome.result, history, key);
      if (!isBad(outcome)) remember(history, key, outcome.comparisons);
      writeWhole(night.historyFile, asJson(history));
    }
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
