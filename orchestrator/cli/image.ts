import type { Command } from 'commander';
import { checkWritable } from '../files/write.js';
import { printable } from '../report/terminal.js';
import { interruptible } from './interrupt.js';

interface Flags {
  base?: string;
  save?: string;
  json?: boolean;
}

async function image({ base, save, json }: Flags, signal: AbortSignal): Promise<void> {
  if (save) checkWritable(save, '');
  const { publishImage } = await import('../runtimes/index.js');
  const built = await publishImage({ base, save, signal, progress: (step) => console.error(step) });
  console.log(
    json
      ? JSON.stringify(built, null, 2)
      : `Built ${built.image} on ${built.base}, and tagged it ${built.tag}.`,
  );
  if (save) console.error(`Saved it in ${printable(save)}, for \`docker load\`.`);
  else if (!built.kept)
    console.error('No engine was running, so it has gone with the private one. --save FILE keeps it.');
}

export function register(program: Command): void {
  program
    .command('image')
    .description('build the router image (a run does this by itself)')
    .option('--base <image>', "build on this Debian image with Node, and not on this machine's own files")
    .option('--save <file>', 'also write it as an archive for `docker load`')
    .option('--json', 'print the tags as JSON')
    .action((flags: Flags) => interruptible((signal) => image(flags, signal)));
}
