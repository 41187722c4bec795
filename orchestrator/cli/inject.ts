import type { Command } from 'commander';
import { EXIT_CODES } from './exit-codes.js';
import { labOption, printJson, timeoutOption } from './live-options.js';

interface Flags {
  lab?: string;
  wait?: boolean;
  timeout: number;
  json?: boolean;
}

async function inject(first: string, words: string[], { lab, wait, timeout, json }: Flags): Promise<void> {
  const [{ withLab }, { eventOf }, { formatSettled }, { printable }] = await Promise.all([
    import('../live/client.js'),
    import('../live/event-words.js'),
    import('../live/listing.js'),
    import('../report/terminal.js'),
  ]);
  const event = eventOf(first, words);
  await withLab(lab, async (server) => {
    const injected = await server.call('inject', event);
    for (const warning of injected.warnings) console.error(printable(`Warning: ${warning}`));
    if (!json) console.log(printable(injected.description));
    const settled = wait ? await server.call('settle', timeout, injected.event) : null;
    if (json) printJson({ ...injected, ...settled });
    else if (settled) console.log(formatSettled(settled));
    if (settled && !settled.converged) process.exitCode = EXIT_CODES.failed;
  });
}

export function register(program: Command): void {
  program
    .command('inject')
    .description('make an event happen now in a live lab')
    .argument('<event>', 'its type, such as link-down; or the whole event as JSON')
    .argument('[settings...]', 'key=value, such as links=r1-r2,r3-r4 for=10s')
    .addOption(labOption())
    .option('--wait', 'wait until the network has converged, and exit 1 if it does not')
    .addOption(timeoutOption())
    .option('--json', 'print the outcome as JSON')
    .action(inject);
}
