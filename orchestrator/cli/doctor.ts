import { Option } from 'commander';
import type { Command } from 'commander';
import { RUNTIMES } from '../runtimes/index.js';
import type { RuntimeName } from '../model/plan.js';
import { EXIT_CODES } from './exit-codes.js';
import { interruptible } from './interrupt.js';

interface Flags {
  runtime?: RuntimeName;
  json?: boolean;
}

async function doctor({ runtime, json }: Flags, signal: AbortSignal): Promise<void> {
  const { diagnose } = await import('../runtimes/doctor.js');
  const diagnosis = await diagnose(runtime ? [runtime] : (Object.keys(RUNTIMES) as RuntimeName[]), signal);
  const lines = diagnosis.runtimes.flatMap(({ runtime: name, works, notes }) => [
    `\n${name}: ${works ? 'works' : 'cannot run here'}`,
    ...notes.map((note) => `  ${note}`),
  ]);
  console.log(json ? JSON.stringify(diagnosis, null, 2) : [diagnosis.machine, ...lines].join('\n'));
  if (!diagnosis.runtimes.some(({ works }) => works)) process.exitCode = EXIT_CODES.error;
}

export function register(program: Command): void {
  program
    .command('doctor')
    .description('say what this machine can run, and how to mend what it cannot')
    .addOption(
      new Option('--runtime <name>', 'try only this one, and exit 3 if it cannot run').choices(
        Object.keys(RUNTIMES),
      ),
    )
    .option('--json', 'print the findings as JSON')
    .action((flags: Flags) => interruptible((signal) => doctor(flags, signal)));
}
