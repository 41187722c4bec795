import type { Command } from 'commander';
import type { SurveyOptions } from '../experiments/searches/survey.js';
import { collect } from './run.js';
import { collectList, runSearch, withSearchFlags } from './search.js';
import type { SearchFlags } from './search.js';
import { parseCount } from './series.js';

export function register(program: Command): void {
  const command = program
    .command('survey')
    .description('fail each link or router in turn, and rank the failures, worst first')
    .argument('<scenario>', 'the scenario file')
    .option(
      '--fail <what>',
      'links (the default, LANs included), lans, routers, or several of them',
      collectList,
    )
    .option('--silent', 'carrier stays, so that only a timer can notice')
    .option('--by <metric>', 'what to rank by (default: prefixOutageSeconds)')
    .option('--only <glob>', 'fail only those with such a name; may be repeated', collect)
    .option('--at <time>', 'when each fails (default: 0s)')
    .option('--for <time>', 'mend it after this long (default: never)')
    .option('--keep <n>', 'how many of the worst keep all their files and a report (default: 5)', parseCount);
  withSearchFlags(command).action((file: string, flags: SearchFlags & SurveyOptions) =>
    runSearch(flags, async (options) =>
      (await import('../experiments/searches/survey.js')).survey(file, { ...flags, ...options }),
    ),
  );
}
