/** What `run --baseline` compares with: a history file that good runs add to, or the folder of earlier runs. */

import { createHash } from 'node:crypto';
import { existsSync, readdirSync, statSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { InputError } from '../../errors.js';
import { sourceOfFile } from '../../files/source.js';
import { checkWritable, writeWhole } from '../../files/write.js';
import type { Comparison, Figure } from '../../model/baseline.js';
import type { RunResult } from '../../model/result.js';
import type { LoadOptions } from '../../planner/load.js';
import { readResult } from '../../report/pages/stored.js';
import { isRawObject } from '../../schema/raw.js';
import type { RawObject } from '../../schema/raw.js';
import { asJson } from '../publish.js';
import { compare, figureOf, placeOf } from './rules.js';

const RUNS_KEPT = 7;

/** For the runs of one scenario. */
export interface Baseline {
  compare(result: RunResult): Comparison[];
  /** Call it once the result's status is final. */
  remember(result: RunResult): void;
}

export interface BaselineOptions extends Pick<LoadOptions, 'sets' | 'seed'> {
  /** A run that passes becomes the baseline, whatever the earlier figures were. */
  accept?: boolean;
}

type Figures = Partial<Record<Figure, number | null>>;

interface History {
  version: 1;
  /** By scenario and place, oldest first. */
  nights: Record<string, Figures[] | undefined>;
}

const isFigures = (value: unknown): boolean =>
  isRawObject(value) && Object.values(value).every((figure) => figure === null || typeof figure === 'number');

function readHistory(file: string): History {
  if (!existsSync(file) || statSync(file).size === 0) return { version: 1, nights: {} };
  const { version, nights } = sourceOfFile(file).data;
  const isList = (runs: unknown): boolean => Array.isArray(runs) && runs.every(isFigures);
  if (version !== 1 || !isRawObject(nights) || !Object.values(nights).every(isList))
    throw new InputError(
      `--baseline ${file}: this is no history that stormlab wrote. Name a new file, or the folder of an earlier run.`,
    );
  return { version, nights: nights as History['nights'] };
}

function inHistory(file: string, written: RawObject, options: BaselineOptions): Baseline {
  readHistory(file);
  checkWritable(file, '');
  const subject = JSON.stringify([written, options.sets ?? [], options.seed]);
  const digest = createHash('sha256').update(subject).digest('hex').slice(0, 12);
  const keyOf = (result: RunResult, figure: Figure): string =>
    `${result.name} ${digest} ${placeOf(result, figure)}`;
  return {
    compare(result) {
      const { nights } = readHistory(file);
      const replaces = options.accept && result.status === 'passed';
      return compare(result, (figure) =>
        replaces ? [] : (nights[keyOf(result, figure)] ?? []).flatMap((run) => run[figure] ?? []),
      );
    },
    remember(result) {
      if (result.status !== 'passed') return;
      const history = readHistory(file);
      const runs = new Map<string, Figures>();
      for (const { figure, value } of result.baseline ?? [])
        runs.set(keyOf(result, figure), { ...runs.get(keyOf(result, figure)), [figure]: value });
      for (const [key, run] of runs)
        history.nights[key] = [...(options.accept ? [] : (history.nights[key] ?? [])), run].slice(-RUNS_KEPT);
      writeWhole(file, asJson(history));
    },
  };
}

function inFolder(folder: string, { accept }: BaselineOptions): Baseline {
  if (accept) throw new InputError(`--accept writes to a history file, and ${folder} is a folder of runs.`);
  const own = readResult(folder);
  const results = own ? [own] : readdirSync(folder).flatMap((name) => readResult(join(folder, name)) ?? []);
  const good = results.filter(({ status }) => status === 'passed');
  if (good.length === 0) throw new InputError(`--baseline ${folder}: it holds no run that passed.`);
  return {
    compare: (result) =>
      compare(result, (figure) =>
        good
          .filter(
            (earlier) => earlier.name === result.name && placeOf(earlier, figure) === placeOf(result, figure),
          )
          .flatMap((earlier) => figureOf(earlier, figure) ?? []),
      ),
    remember: () => undefined,
  };
}

/** Refuses now what it could not read or write after a long run. `written` is the scenario as its file has it. */
export function openBaseline(path: string, written: RawObject, options: BaselineOptions): Baseline {
  if (basename(path) === 'result.json') {
    if (!existsSync(path)) throw new InputError(`--baseline ${path}: there is no such file.`);
    return inFolder(dirname(path), options);
  }
  if (statSync(path, { throwIfNoEntry: false })?.isDirectory()) return inFolder(path, options);
  if (!/\.json$/i.test(path))
    throw new InputError(
      `--baseline ${path}: there is no such folder, and a history file's name ends in .json.`,
    );
  return inHistory(path, written, options);
}
