import { Argument } from 'commander';
import type { Command } from 'commander';
import { TABLES } from '../../router-image/daemon/api.js';
import type { Table } from '../../router-image/daemon/api.js';
import { labOption, printJson } from './live-options.js';

async function show(
  router: string,
  table: Table,
  { lab, json }: { lab?: string; json?: boolean },
): Promise<void> {
  const [{ withLab }, { formatRows }] = await Promise.all([
    import('../live/client.js'),
    import('../live/listing.js'),
  ]);
  const rows = await withLab(lab, (server) => server.call('show', router, table));
  if (json) printJson(rows);
  else console.log(rows.length > 0 ? formatRows(rows) : 'None.');
}

export function register(program: Command): void {
  program
    .command('show')
    .description('print a table of a router in a live lab')
    .argument('<router>', "the router's name")
    .addArgument(new Argument('<table>').choices(TABLES))
    .addOption(labOption())
    .option('--json', 'print the rows as JSON')
    .action(show);
}
