/** What the commands of the searches share. */

import type { Command } from 'commander';
import type { SearchOptions } from '../experiments/searches/search.js';
import type { SearchResult, SearchTrial } from '../model/searches.js';
import { printable } from '../report/terminal.js';
import { interruptible } from './interrupt.js';
import { parsePath } from './run.js';
import { endSeries, withRunnerFlags } from './series.js';
import type { RunnerFlags } from './series.js';
import { print } from './standard-output.js';

export type SearchFlags = RunnerFlags & Pick<SearchOptions, 'junit'>;

/** For a flag that takes `a,b`, and may be repeated. */
export const collectList = (text: string, earlier: string[] = []): string[] => [
  ...earlier,
  ...text.split(',').map((each) => each.trim()),
];

export function withSearchFlags(command: Command): Command {
  return withRunnerFlags(command, {
    runtime: 'as for run (default: as the file says, else sim, or docker for FRR and BIRD)',
    seed: "in place of the scenario's seed",
  }).option('--junit <file>', 'write the findings as JUnit XML', parsePath);
}

/** `start` is given the flags that all searches take, and adds its own. */
export function runSearch(
  flags: SearchFlags,
  start: (options: SearchOptions) => Promise<{ result: SearchResult; folder: string }>,
): Promise<void> {
  return interruptible(async (signal) => {
    const [{ Progress }, { progressLine }, text] = await Promise.all([
      import('../report/progress.js'),
      import('../report/series-text.js'),
      import('../report/searches/index.js'),
    ]);
    const progress = new Progress();
    const { result, folder } = await start({
      ...flags,
      sets: flags.set,
      signal,
      onNote: (note) => progress.say(note),
      onProgress(news) {
        if (news.run && !flags.quiet)
          progress.say(`[${progressLine(news, false)}] ${text.trialLine(news.run as SearchTrial)}`);
      },
      summarise: (ended, path) =>
        print(
          flags.json
            ? `${JSON.stringify(ended, null, 2)}\n`
            : `\n${text.searchSummary(ended, path)}\nResults are in ${printable(path)}\n`,
        ),
    });
    endSeries(flags, result, [...text.searchNotes(result), `Results are in ${folder}`], progress);
  });
}
