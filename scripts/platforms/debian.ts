/** The Debian 13 root, by hand. */

import { resolve } from 'node:path';
import { Command } from 'commander';
import { execa } from 'execa';
import { inChroot } from './chroot.js';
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
    const { exitCode } = await execa(file, args, { stdio: 'inherit', reject: false, killSignal: 'SIGKILL' });
    process.exitCode = exitCode ?? 1;
  });

try {
  await program.parseAsync();
} catch (error) {
  console.error(error instanceof Error ? error.message : error);
  process.exitCode = 1;
}
