import { InvalidArgumentError } from 'commander';
import type { Command } from 'commander';
import type { ThresholdOptions } from '../experiments/threshold.js';
import { parseCount, runSeries, withSeriesFlags } from './series.js';
import type { SeriesFlags } from './series.js';

interface Flags
  extends SeriesFlags, Pick<ThresholdOptions, 'search' | 'survive' | 'earlyStop' | 'checks' | 'floor'> {
  step?: string;
  precision?: number;
}

function parseSearch(text: string, earlier: unknown): ThresholdOptions['search'] {
  const match = /^([^=]+)=(.+?)\.\.(.+)$/.exec(text);
  if (earlier) throw new InvalidArgumentError('Only one setting can be searched. Give the others to --vary.');
  if (!match) throw new InvalidArgumentError('It takes path=LOW..HIGH, such as events.0.count=100..5000.');
  return { path: match[1].trim(), from: match[2], to: match[3] };
}

function parsePrecision(text: string): number {
  if (!/^\d+(\.\d+)?%$/.test(text)) throw new InvalidArgumentError('It takes a percentage, such as 5%.');
  return parseFloat(text) / 100;
}

export function register(program: Command): void {
  const command = program
    .command('threshold')
    .description('find the largest value of a setting at which the network still converges')
    .requiredOption('--search <path=low..high>', 'the setting and its range, the mild end first', parseSearch)
    .option(
      '--survive <what>',
      "converged (the default); expect: the scenario's expectations hold; settled: that, and it ends before its timeout",
    )
    .option(
      '--precision <share>',
      'stop when the threshold is known to this share of its value (default: 2%)',
      parsePrecision,
    )
    .option('--step <size>', 'try only whole steps from the mild end, and find the exact one')
    .option(
      '--checks <n>',
      'further values on each side, to see outcomes out of order (default: 1)',
      parseCount,
    )
    .option('--floor <value>', 'exit with 1 unless each threshold is this or harsher')
    .option('--early-stop <how>', 'for hopeless runs: confirmed (the default), trusted or never');
  withSeriesFlags(command).action((files: string[], flags: Flags) =>
    runSeries(flags, false, async (options) => {
      const { survive, earlyStop, checks, floor, step, precision } = flags;
      const search = { ...flags.search, step, precision };
      return (await import('../experiments/threshold.js')).threshold(files, {
        ...options,
        search,
        survive,
        earlyStop,
        checks,
        floor,
      });
    }),
  );
}
