import type { Command } from 'commander';
import { counted } from '../schema/limits.js';

interface Flags {
  all?: boolean;
  json?: boolean;
}

async function clean({ all = false, json }: Flags): Promise<void> {
  const [leftovers, { liveLabs, takeDown }] = await Promise.all([
    import('../runtimes/clean.js'),
    import('../live/client.js'),
  ]);
  const labs = await liveLabs();
  if (all) for (const { name } of labs) await takeDown(name);
  const cleaned = { labs: all ? labs.length : 0, ...(await leftovers.clean({ images: all })) };
  if (json) return console.log(JSON.stringify(cleaned, null, 2));
  const removed = [
    cleaned.labs > 0 && counted(cleaned.labs, 'live lab'),
    cleaned.containers > 0 && counted(cleaned.containers, 'container'),
    cleaned.services > 0 && counted(cleaned.services, 'Swarm service'),
    cleaned.runs > 0 && `the folders and cgroups of ${counted(cleaned.runs, 'run')}`,
    cleaned.images > 0 && counted(cleaned.images, 'image'),
  ].filter(Boolean);
  console.log(removed.length > 0 ? `Removed ${removed.join(', ')}.` : 'Nothing was left behind.');
  if (!all && labs.length > 0)
    console.log(`${counted(labs.length, 'live lab')} left up: see \`stormlab ls\` and \`stormlab down\`.`);
}

export function register(program: Command): void {
  program
    .command('clean')
    .description('remove the containers, Swarm services, cgroups and folders of runs that have died')
    .option('--all', "also take down every live lab, and remove stormlab's images")
    .option('--json', 'print the counts as JSON')
    .action(clean);
}
