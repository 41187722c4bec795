/** The flags and the ending of every series, and what else `sweep` and `threshold` share. */

import { InvalidArgumentError, Option } from 'commander';
import type { Command } from 'commander';
import type { RunnerOptions, SeriesOptions } from '../experiments/series/options.js';
import type { SeriesResult, SweepResult, ThresholdResult } from '../model/series.js';
import { printable } from '../report/terminal.js';
import { EXIT_CODES } from './exit-codes.js';
import { interruptible } from './interrupt.js';
import { collect, parsePath, parseSeed } from './run.js';
import { isToldAtExit, print } from './standard-output.js';
import { trustOption } from './trust-option.js';

export interface RunnerFlags extends Pick<
  RunnerOptions,
  'seed' | 'trust' | 'runtime' | 'jobs' | 'on' | 'out' | 'force'
> {
  set?: string[];
  json?: boolean;
  quiet?: boolean;
}

export interface SeriesFlags extends RunnerFlags, Pick<SeriesOptions, 'repeat' | 'junit'> {
  vary?: string[];
  variant?: string[];
}

export function parseCount(text: string): number {
  if (!/^\d+$/.test(text)) throw new InvalidArgumentError('It takes a whole number.');
  return Number(text);
}

export function withRunnerFlags(command: Command, help: { runtime: string; seed: string }): Command {
  return command
    .option('--runtime <name>', help.runtime)
    .option('--seed <n>', help.seed, parseSeed)
    .option('--set <path=value>', 'change a setting for all runs; may be repeated', collect)
    .addOption(trustOption())
    .option('--jobs <n>', 'how many sim runs at once (default: one for each core)', parseCount)
    .addOption(
      new Option('--on <where>', 'where simulations run (default: local)').choices(['local', 'swarm']),
    )
    .option('--out <dir>', 'the folder; runs that it holds are not made again (default: one under runs/)')
    .option('--force', 'discard earlier runs and start afresh')
    .option('--json', 'print the result as JSON in place of the table')
    .option('--quiet', 'show no progress');
}

export function withSeriesFlags(command: Command): Command {
  command
    .argument('<scenario...>', 'the scenario file; several are compared by name')
    .option(
      '--variant <name:path=value,...>',
      'try these settings together, under this name; may be repeated',
      collect,
    )
    .option(
      '--vary <path=a,b,c>',
      'try each of these values; may be repeated, for every combination',
      collect,
    )
    .option('--repeat <n>', 'how many seeds for each combination (default: 1)', parseCount)
    .option('--junit <file>', 'write a test case for each combination as JUnit XML', parsePath);
  return withRunnerFlags(command, {
    runtime: 'as for run',
    seed: "the first seed, in place of the scenario's",
  });
}

/** Sets the exit code. `besideJson` is what the summary would have said. */
export function endSeries(
  flags: RunnerFlags,
  { status, message }: Pick<SeriesResult, 'status' | 'message'>,
  besideJson: readonly string[],
  progress: { say(line: string): void },
): void {
  if (message && !isToldAtExit(message)) progress.say(message);
  if (flags.json) for (const line of besideJson) progress.say(line);
  if (status === 'interrupted' || status === 'error')
    progress.say(
      `The same command${flags.force ? ', without --force,' : ''} makes only the runs that are missing.`,
    );
  process.exitCode = EXIT_CODES[status];
}

export function runSeries(
  flags: SeriesFlags,
  exactTotal: boolean,
  start: (options: SeriesOptions) => Promise<{ result: SweepResult | ThresholdResult; folder: string }>,
): Promise<void> {
  return interruptible(async (signal) => {
    const [{ parseVariant, parseVary }, { Progress }, text] = await Promise.all([
      import('../experiments/series/flags.js'),
      import('../report/progress.js'),
      import('../report/series-text.js'),
    ]);
    const progress = new Progress();
    const { result, folder } = await start({
      ...flags,
      vary: parseVary(flags.vary ?? []),
      variants: flags.variant?.map(parseVariant),
      sets: flags.set,
      signal,
      onNote: (note) => progress.say(note),
      onProgress(news) {
        const count = text.progressLine(news, exactTotal);
        if (!flags.quiet) progress.say(news.run ? `[${count}] ${text.runLine(news.run)}` : `[${count}]`);
      },
      summarise: (ended, path) =>
        print(
          flags.json
            ? `${JSON.stringify(ended, null, 2)}\n`
            : `\n${text.seriesSummary(ended)}\nResults are in ${printable(path)}\n`,
        ),
    });
    endSeries(flags, result, [...text.seriesNotes(result), `Results are in ${folder}`], progress);
  });
}
