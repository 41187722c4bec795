import type { Command } from 'commander';
import { runSeries, withSeriesFlags } from './series.js';
import type { SeriesFlags } from './series.js';

export function register(program: Command): void {
  withSeriesFlags(program.command('sweep'))
    .description('run every combination of some settings, and set the results side by side')
    .action((files: string[], flags: SeriesFlags) =>
      runSeries(flags, true, async (options) =>
        (await import('../experiments/sweep.js')).sweep(files, options),
      ),
    );
}
