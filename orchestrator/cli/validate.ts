import type { Command } from 'commander';
import { InputError, MachineError } from '../errors.js';
import { roughly } from '../report/time-left.js';
import type { Estimate, Runtime } from '../runtimes/runtime.js';
import type { Plan } from '../model/plan.js';
import { exitCodeOf } from './exit-codes.js';
import { collect, parseSeed } from './run.js';
import { RUNTIME_NAMES } from '../model/runtimes.js';
import { listed } from '../schema/wording.js';
import { trustOption } from './trust-option.js';

interface Flags {
  runtime?: string;
  seed?: number;
  set?: string[];
  trust?: boolean;
  json?: boolean;
  resolved?: boolean;
}

interface RuntimeReport {
  warnings: string[];
  /** Absent where the runtime is not on this machine. */
  estimate?: Estimate & { runtime: string };
}

function formatEstimate({ runtime, seconds, memoryBytes }: Estimate & { runtime: string }): string {
  const megabytes = Number((memoryBytes / 1e6).toPrecision(2));
  const memory = megabytes < 1000 ? `${megabytes} MB` : `${megabytes / 1000} GB`;
  return `In ${runtime}, expect about ${roughly(seconds)} and ${memory}, or more if the network collapses.\n`;
}

/**
 * Gives a function that asks the runtime that `run` would use, and gives its warnings. A scenario may be meant for
 * another machine, so what this one lacks is only a warning where the choice of runtime is open, or where the
 * file names one that is not here.
 */
async function runtimeCheck(
  flag: string | undefined,
): Promise<(plan: Plan, file: string) => Promise<RuntimeReport>> {
  const { chooseRuntime } = await import('../runtimes/index.js');
  const choices = new Map<string | null, Promise<{ runtime: Runtime }>>();
  if (flag !== undefined) choices.set(flag, Promise.resolve(await chooseRuntime(flag)));
  return async (plan, file) => {
    const asked = flag ?? plan.runtime;
    const choice = choices.get(asked) ?? chooseRuntime(asked);
    choices.set(asked, choice);
    let runtime: Runtime | undefined;
    try {
      ({ runtime } = await choice);
      await runtime.check(plan);
      return { warnings: [], estimate: { runtime: runtime.name, ...runtime.estimate(plan) } };
    } catch (error) {
      if (!(error instanceof MachineError)) throw error;
      if (runtime && asked !== null) throw new MachineError(`${file}  ${error.message}`);
      const where = runtime ? `in ${runtime.name}, the default on this machine` : 'on this machine';
      return { warnings: [`${file}  it would not start ${where}: ${error.message}`] };
    }
  };
}

async function validate(files: string[], flags: Flags): Promise<void> {
  const [{ loadScenario }, { formatSize, sizeOfPlan }, { compactJson }, { replacedSets }, { printable }] =
    await Promise.all([
      import('../planner/load.js'),
      import('../model/size.js'),
      import('../schema/compact-json.js'),
      import('../planner/sets.js'),
      import('../report/terminal.js'),
    ]);
  const { describePlugin, formatPlugin } = await import('../planner/plugins/describe.js');
  if (flags.resolved && files.length > 1) throw new InputError('--resolved takes one scenario.');
  const checkRuntime = await runtimeCheck(flags.runtime);
  const validateOne = async (file: string): Promise<object> => {
    try {
      const loaded = loadScenario(file, { sets: flags.set, seed: flags.seed, trust: flags.trust });
      const { plan, resolved, warnings } = loaded;
      const plugins = loaded.plugins.map(describePlugin);
      const { warnings: ofRuntime, estimate } = await checkRuntime(plan, file);
      warnings.push(...replacedSets(flags.set ?? []), ...ofRuntime);
      const size = sizeOfPlan(plan);
      const events = plan.events
        .toSorted((a, b) => a.atMs - b.atMs)
        .map(({ atMs, description }) => `  at ${atMs / 1000} s: ${description}\n`);
      for (const warning of warnings) process.stderr.write(printable(`Warning: ${warning}\n`));
      if (flags.resolved) process.stdout.write(compactJson(resolved));
      else if (!flags.json)
        process.stdout.write(
          printable(
            `${file} is valid: ${formatSize(size)}\n${[...events, ...plugins.map(formatPlugin), estimate ? formatEstimate(estimate) : ''].join('')}`,
          ),
        );
      return {
        file,
        ...size,
        warnings,
        ...(estimate && { estimate }),
        ...(plugins.length > 0 && { plugins }),
      };
    } catch (error) {
      if (!(error instanceof InputError || error instanceof MachineError)) throw error;
      process.stderr.write(printable(`${error.message}\n`));
      if (error instanceof InputError || !process.exitCode) process.exitCode = exitCodeOf(error);
      return {
        file,
        routers: null,
        links: null,
        lans: null,
        warnings: [],
        errors: error.message.split('\n'),
      };
    }
  };
  const entries = [];
  for (const file of files) entries.push(await validateOne(file));
  if (flags.json && !flags.resolved) process.stdout.write(`${JSON.stringify(entries, null, 2)}\n`);
}

export function register(program: Command): void {
  program
    .command('validate')
    .description(
      'check scenarios without running them, and say what their events would do and what a run would take',
    )
    .argument('<file...>', 'the scenario files')
    .option(
      '--runtime <name>',
      `check for ${listed(RUNTIME_NAMES, Infinity, 'or')} on this machine (default: as run would choose)`,
    )
    .option('--seed <n>', "in place of the scenario's seed", parseSeed)
    .option('--set <path=value>', 'change a setting, such as events.0.count=500; may be repeated', collect)
    .addOption(trustOption())
    .option('--resolved', 'print the scenario with every default and random choice filled in')
    .option('--json', 'print the counts, warnings and errors of each file as JSON')
    .action(validate);
}
