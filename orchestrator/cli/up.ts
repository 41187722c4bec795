import type { Command } from 'commander';
import { interruptible } from './interrupt.js';
import { printJson, timeoutOption } from './live-options.js';
import { collect, parseSeed } from './run.js';
import { trustOption } from './trust-option.js';

interface Flags {
  name?: string;
  runtime?: string;
  seed?: number;
  set?: string[];
  trust?: boolean;
  capture?: string;
  wait: boolean;
  timeout: number;
  json?: boolean;
}

async function up(file: string, flags: Flags, signal: AbortSignal): Promise<void> {
  const [{ bringUp, takeDown, withLab }, { formatLabs, formatSettled }, { Progress }] = await Promise.all([
    import('../live/client.js'),
    import('../live/listing.js'),
    import('../report/progress.js'),
  ]);
  const progress = new Progress();
  const { runtime, seed, set: sets = [], trust, capture: captureFolder } = flags;
  const { name } = await bringUp(
    { file, name: flags.name, runtime, seed, sets, trust, captureFolder },
    (notice) =>
      'say' in notice ? progress.say(notice.say) : progress.step(notice.step, notice.done, notice.total),
    signal,
  ).finally(() => progress.done());

  const interrupted = new Promise((resolve) =>
    signal.aborted ? resolve(null) : signal.addEventListener('abort', resolve),
  );
  const waiting = withLab(name, async (server) => {
    if (flags.wait) progress.step('Waiting for the network to converge');
    const settled = flags.wait ? await server.call('settle', flags.timeout) : null;
    return { settled, summary: await server.call('summary') };
  });
  await Promise.race([waiting, interrupted]).finally(() => progress.done());
  if (signal.aborted) await takeDown(name);
  signal.throwIfAborted();

  const { settled, summary } = await waiting;
  if (flags.json) return printJson({ ...summary, ...settled });
  console.log([formatLabs([summary]), ...(settled ? [formatSettled(settled)] : [])].join('\n\n'));
  console.log('Explore it with `stormlab show`, `exec` and `inject`. `stormlab down` removes it.');
}

export function register(program: Command): void {
  program
    .command('up')
    .description("build a scenario's network and leave it running, without its events")
    .argument('<scenario>', 'the scenario file')
    .option('--name <name>', "the lab's name (default: the scenario's)")
    .option('--runtime <name>', 'docker or netns (default: as the file says, else the first that can run)')
    .option('--seed <n>', "in place of the scenario's seed", parseSeed)
    .option(
      '--set <path=value>',
      'change a setting, such as defaults.router.cpu=0.1; may be repeated',
      collect,
    )
    .addOption(trustOption())
    .option('--capture <dir>', 'write a pcap file for each link and LAN there, as the lab runs')
    .option('--no-wait', 'return as soon as the routers have started')
    .addOption(timeoutOption())
    .option('--json', 'print the lab as JSON')
    .action((file: string, flags: Flags) => interruptible((signal) => up(file, flags, signal)));
}
