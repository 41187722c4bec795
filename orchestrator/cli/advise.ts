import type { Command } from 'commander';
import type { AdviseOptions } from '../experiments/searches/advise/advise.js';
import { runSearch, withSearchFlags } from './search.js';
import type { SearchFlags } from './search.js';
import { parseCount } from './series.js';

export function register(program: Command): void {
  const command = program
    .command('advise')
    .description('find the fewest changes of settings that make failing scenarios pass')
    .argument('<scenario...>', 'the scenario files')
    .option('--for <daemon>', 'frr or bird: keep to its settings, and print its configuration lines')
    .option('--budget <runs>', 'the most runs of the search (default: 400)', parseCount)
    .option(
      '--repeat <n>',
      'how many fresh seeds confirm a remedy (default: 5, or 2 in real time)',
      parseCount,
    )
    .option('--remedies <n>', 'how many to give at most (default: 3)', parseCount)
    .option('--everywhere', 'change all routers, and do not look for fewer');
  withSearchFlags(command).action((files: string[], flags: SearchFlags & AdviseOptions) =>
    runSearch(flags, async (options) =>
      (await import('../experiments/searches/advise/advise.js')).advise(
        files.map((given) => ({ given })),
        { ...flags, ...options },
      ),
    ),
  );
}
