import type { Command } from 'commander';
import { EXIT_CODES } from './exit-codes.js';
import { labOption } from './live-options.js';

async function exec(selection: string, argv: string[], { lab }: { lab?: string }): Promise<void> {
  const [{ withLab }, { loadRealTimeRuntime }, { printable }] = await Promise.all([
    import('../live/client.js'),
    import('../runtimes/index.js'),
    import('../report/terminal.js'),
  ]);
  const { runtime, chosen } = await withLab(lab, (server) => server.call('execTargets', selection));
  const { execAttached } = await loadRealTimeRuntime(runtime);
  for (const { router, target } of chosen) {
    if (chosen.length > 1) console.log(`== ${printable(router)} ==`);
    const code = await execAttached(target, argv, chosen.length === 1);
    process.exitCode ||= code;
    if (code === EXIT_CODES.interrupted) break;
  }
}

export function register(program: Command): void {
  program
    .command('exec')
    .description('run a program in routers of a live lab, and pass on its exit code')
    .usage('[options] <routers> -- <program> [arguments...]')
    .argument('<routers>', 'a name, "all", or names and globs with commas between them')
    .argument('<command...>', 'the program and its arguments')
    .addOption(labOption())
    .action(exec);
}
