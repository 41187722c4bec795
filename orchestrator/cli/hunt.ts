import type { Command } from 'commander';
import type { HuntOptions } from '../experiments/searches/hunt/hunt.js';
import { FAULT_TYPES } from '../model/searches.js';
import { collect } from './run.js';
import { collectList, runSearch, withSearchFlags } from './search.js';
import type { SearchFlags } from './search.js';
import { parseCount } from './series.js';

export function register(program: Command): void {
  const command = program
    .command('hunt')
    .description("search for faults that break the scenario's expect, and shrink them")
    .argument('<scenario>', 'the scenario file')
    .option('--budget <runs>', 'the most runs before it gives up (default: 100)', parseCount)
    .option('--faults <type,…>', `some of ${FAULT_TYPES.join(', ')} (default: all)`, collectList)
    .option('--at-once <n>', 'the most faults in one run (default: 2)', parseCount)
    .option('--within <time>', "when faults may start (default: 30s, or until the scenario's last action)")
    .option('--most-routes <n>', 'in one leak (default: 2000)', parseCount)
    .option('--most-flaps <n>', 'in one flap (default: 5)', parseCount)
    .option('--carrier <how>', 'of a link that fails: lost, kept or both (the default)')
    .option('--only <glob>', 'hit only links and routers with such a name; may be repeated', collect)
    .option('--unguided', 'draw every fault at random');
  withSearchFlags(command).action((file: string, flags: SearchFlags & HuntOptions) =>
    runSearch(flags, async (options) =>
      (await import('../experiments/searches/hunt/hunt.js')).hunt(file, { ...flags, ...options }),
    ),
  );
}
