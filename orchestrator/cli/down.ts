import type { Command } from 'commander';
import { printable } from '../report/terminal.js';
import { labOption, printJson } from './live-options.js';

interface Flags {
  lab?: string;
  all?: boolean;
  json?: boolean;
}

async function down(name: string | undefined, { lab, all, json }: Flags): Promise<void> {
  const { liveLabs, takeDown } = await import('../live/client.js');
  const names = all ? (await liveLabs()).map((each) => each.name) : [name ?? lab];
  const removed = await Promise.all(names.map(takeDown));
  if (json) printJson({ removed });
  else
    console.log(
      removed.map((each) => printable(`Removed ${JSON.stringify(each)}.`)).join('\n') || 'No lab is up.',
    );
}

export function register(program: Command): void {
  program
    .command('down')
    .description('remove a live lab')
    .argument('[lab]', 'its name, if several are up')
    .addOption(labOption())
    .option('--all', 'remove every live lab')
    .option('--json', 'print their names as JSON')
    .action(down);
}
