import type { Command } from 'commander';
import { printable } from '../report/terminal.js';
import { printJson } from './live-options.js';

async function ls(name: string | undefined, { json }: { json?: boolean }): Promise<void> {
  const [{ liveLabs, takeEndReasons, withLab }, { formatDetails, formatLabs }] = await Promise.all([
    import('../live/client.js'),
    import('../live/listing.js'),
  ]);
  if (name !== undefined) {
    const details = await withLab(name, (server) => server.call('details'));
    return json ? printJson(details) : console.log(formatDetails(details));
  }
  const labs = await liveLabs();
  for (const endReasonFile of takeEndReasons()) console.error(printable(endReasonFile));
  if (json) printJson(labs);
  else console.log(labs.length > 0 ? formatLabs(labs) : 'No lab is up.');
}

export function register(program: Command): void {
  program
    .command('ls')
    .description('list the live labs, or the routers and links of one')
    .argument('[lab]', 'the name of a lab')
    .option('--json', 'print the list as JSON')
    .action(ls);
}
