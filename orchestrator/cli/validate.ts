import type { Command } from 'commander';
import { InputError } from '../errors.js';
import { EXIT_CODES } from './exit-codes.js';
import { collect, parseSeed } from './run.js';

interface Flags {
  seed?: number;
  set?: string[];
  json?: boolean;
  resolved?: boolean;
}

async function validate(files: string[], flags: Flags): Promise<void> {
  const [{ loadScenario }, { formatSize, sizeOfPlan }, { compactJson }] = await Promise.all([
    import('../scenario/load.js'),
    import('../scenario/size.js'),
    import('../scenario/writing/compact-json.js'),
  ]);
  if (flags.resolved && files.length > 1) throw new InputError('--resolved takes one scenario.');
  const entries = files.map((file) => {
    try {
      const { plan, resolved, warnings } = loadScenario(file, { sets: flags.set, seed: flags.seed });
      const size = sizeOfPlan(plan);
      const events = plan.events
        .toSorted((a, b) => a.atMs - b.atMs)
        .map(({ atMs, description }) => `  at ${atMs / 1000} s: ${description}\n`);
      for (const warning of warnings) process.stderr.write(`Warning: ${warning}\n`);
      if (flags.resolved) process.stdout.write(compactJson(resolved));
      else if (!flags.json) process.stdout.write(`${file} is valid: ${formatSize(size)}\n${events.join('')}`);
      return { file, ...size, warnings };
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      process.stderr.write(`${error.message}\n`);
      process.exitCode = EXIT_CODES.badInput;
      return {
        file,
        routers: null,
        links: null,
        lans: null,
        warnings: [],
        errors: error.message.split('\n'),
      };
    }
  });
  if (flags.json && !flags.resolved) process.stdout.write(`${JSON.stringify(entries, null, 2)}\n`);
}

export function register(program: Command): void {
  program
    .command('validate')
    .description('check scenarios without running them, and say what their events would do')
    .argument('<file...>', 'the scenario files')
    .option('--seed <n>', "in place of the scenario's seed", parseSeed)
    .option('--set <path=value>', 'change a setting, such as events.0.count=500; may be repeated', collect)
    .option('--resolved', 'print the scenario with every default and random choice filled in')
    .option('--json', 'print the counts, warnings and errors of each file as JSON')
    .action(validate);
}
