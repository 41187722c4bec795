import type { Command } from 'commander';
import { runSearch, withSearchFlags } from './search.js';
import type { SearchFlags } from './search.js';

export function register(program: Command): void {
  const command = program
    .command('recovery')
    .description('say whether a collapse ends once its trigger is withdrawn, or sustains itself')
    .argument('<scenario>', 'the scenario file');
  withSearchFlags(command).action((file: string, flags: SearchFlags) =>
    runSearch(flags, async (options) =>
      (await import('../experiments/searches/recovery.js')).recovery(file, options),
    ),
  );
}
