import type { Command } from 'commander';
import { nodeCommand } from '../runtimes/node-command.js';
import { interruptible } from './interrupt.js';

async function router(file: string, signal: AbortSignal): Promise<void> {
  const { runRouter } = await import('../standalone/router.js');
  await runRouter(file, nodeCommand('../../router-image/daemon/main', import.meta.url), signal);
}

export function register(program: Command): void {
  program
    .command('router')
    .description("run one OSPF router on this machine's or namespace's own interfaces")
    .argument('<config>', "the router's configuration file")
    .action((file: string) => interruptible((signal) => router(file, signal)));
}
