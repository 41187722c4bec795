import type { Command } from 'commander';
import type { ShrinkOptions } from '../experiments/searches/shrink/shrink.js';
import { runSearch, withSearchFlags } from './search.js';
import type { SearchFlags } from './search.js';
import { parseCount } from './series.js';

export function register(program: Command): void {
  const command = program
    .command('shrink')
    .description('reduce a failing scenario to a small one that fails in the same way')
    .argument('<scenario>', 'the scenario file')
    .option('--budget <runs>', 'the most runs (default: 500)', parseCount)
    .option('--expectation <metric>', 'the one that must go on failing (default: all that fail)');
  withSearchFlags(command).action((file: string, flags: SearchFlags & ShrinkOptions) =>
    runSearch(flags, async (options) =>
      (await import('../experiments/searches/shrink/shrink.js')).shrink(file, { ...flags, ...options }),
    ),
  );
}
