/** The Debian 13 root, by hand. */

import { join, resolve } from 'node:path';
import { createInterface } from 'node:readline';
import { Command, Option } from 'commander';
import { execa } from 'execa';
import { PACKAGE_ROOT } from '../../orchestrator/package-root.js';
import { inChroot } from './chroot.js';
import { bootGuest, quote } from './guest.js';
import type { JobOptions } from './guest.js';
import { debianRoot } from './root.js';

const program = new Command('debian').enablePositionalOptions();
const addFolder = (folder: string, others: string[] = []): string[] => [...others, resolve(folder)];

program
  .command('root')
  .description('build the root if it is not there, and print its folder')
  .action(async () => console.log(await debianRoot()));

program
  .command('chroot')
  .description("run a command in the root, on the host's kernel, with the checkout as its working folder")
  .option('--share <folder>', 'another folder of the host that it can read and write', addFolder)
  .argument('<command...>')
  .passThroughOptions()
  .action(async (command: string[], { share }: { share?: string[] }) => {
    const [file, args] = await inChroot(command, share);
    // The terminal sends Ctrl-C to the command too, which then cleans up.
    process.on('SIGINT', () => undefined);
    const { exitCode } = await execa(file, args, { stdio: 'inherit', reject: false, killSignal: 'SIGKILL' });
    process.exitCode = exitCode ?? 1;
  });

program
  .command('guest')
  .description(
    'boot the root, and run a script, or else each line of the input. `stormlab` is the last build',
  )
  .option('--share <folder>', 'another folder of the host that it can read and write', addFolder)
  .addOption(new Option('--user <name>').choices(['root', 'member', 'plain']).default('root'))
  .argument('[script]', 'for bash')
  .action(async (script: string | undefined, { share = [], user }: { share?: string[] } & JobOptions) => {
    for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => process.exit(130));
    const guest = await bootGuest(Object.fromEntries([PACKAGE_ROOT, ...share].map((path) => [path, path])));
    try {
      const launcher = `#!/bin/sh\nexec node ${quote(join(PACKAGE_ROOT, 'dist/orchestrator/cli/main.js'))} "$@"`;
      await guest.run(`echo ${quote(launcher)} >/usr/local/bin/stormlab; chmod +x /usr/local/bin/stormlab`);
      if (script === undefined) console.error('The guest is up. Each line is a script.');
      for await (const line of script === undefined ? createInterface({ input: process.stdin }) : [script]) {
        const { exitCode } = await guest.run(line, { user, live: true });
        if (script === undefined) console.error(`[exit ${exitCode}]`);
        process.exitCode = exitCode;
      }
    } finally {
      await guest.stop();
    }
  });

try {
  await program.parseAsync();
} catch (error) {
  console.error(error instanceof Error ? error.message : error);
  process.exitCode = 1;
}
