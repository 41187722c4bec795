import { InvalidArgumentError } from 'commander';
import type { Command } from 'commander';
import type { RunResult } from '../model/result.js';
import { EXIT_CODES } from './exit-codes.js';
import { interruptible } from './interrupt.js';
import { isToldAtExit, print } from './standard-output.js';
import { runLength } from '../model/run-length.js';
import { RUNTIME_NAMES, runtimeNote } from '../model/runtimes.js';
import { listed } from '../schema/wording.js';
import { trustOption } from './trust-option.js';

interface Flags {
  runtime?: string;
  seed?: number;
  set?: string[];
  trust?: boolean;
  out?: string;
  force?: boolean;
  routes?: boolean;
  capture?: boolean;
  junit?: string;
  json?: boolean;
  quiet?: boolean;
  verbose?: boolean;
}

export function parseSeed(text: string): number {
  if (!/^\d{1,10}$/.test(text) || Number(text) >= 2 ** 32) {
    throw new InvalidArgumentError('A seed is a whole number from 0 to 4294967295.');
  }
  return Number(text);
}

export const collect = (value: string, earlier: string[] = []): string[] => [...earlier, value];

export function parsePath(text: string): string {
  if (text === '') throw new InvalidArgumentError('The path is empty.');
  return text;
}

async function run(file: string, flags: Flags, signal: AbortSignal): Promise<void> {
  const [{ pino }, { loadScenario }, { chooseRuntime }, { runToFolder }, files, { Progress }] =
    await Promise.all([
      import('pino'),
      import('../planner/load.js'),
      import('../runtimes/index.js'),
      import('../experiments/run-to-folder.js'),
      import('../files/write.js'),
      import('../report/progress.js'),
    ]);
  const progress = new Progress();
  const shown = flags.quiet ? null : progress;
  const scenario = loadScenario(file, { seed: flags.seed, sets: flags.set, trust: flags.trust });
  progress.length = runLength(scenario.plan);
  if (flags.junit) files.checkWritable(flags.junit, file);
  const { runtime, reason } = await chooseRuntime(flags.runtime ?? scenario.plan.runtime);
  if (runtime.heapBytes) {
    const { rerunWithLargerHeap } = await import('./larger-heap.js');
    const exitCode = await rerunWithLargerHeap(runtime.heapBytes(scenario.plan), signal);
    if (exitCode !== null) return void (process.exitCode = exitCode);
  }
  const { replacedSets } = await import('../planner/sets.js');
  for (const warning of [...replacedSets(flags.set ?? []), ...scenario.warnings])
    progress.say(`Warning: ${warning}`);
  progress.say(runtimeNote(runtime.name, reason, scenario.plan.coldStart));

  const [{ asJson, statusFile }, { junitOf }, { printable, summaryOf }] = await Promise.all([
    import('../experiments/publish.js'),
    import('../report/junit.js'),
    import('../report/terminal.js'),
  ]);
  const summarise = (result: RunResult, folder: string): Promise<void> => {
    progress.done();
    return print(
      flags.json ? asJson(result) : `\n${summaryOf(result)}\nResults are in ${printable(folder)}\n`,
    );
  };
  const { result, folder } = await runToFolder(scenario, {
    ...flags,
    runtime,
    signal,
    log: pino({ level: flags.verbose ? 'debug' : 'warn' }, process.stderr),
    progress: shown?.step,
    onRow: shown?.row,
    onLog: shown?.entry,
    outputs: (ended, path) => [
      ...(flags.junit ? [statusFile(flags.junit, () => junitOf(ended))] : []),
      { write: () => summarise(ended, path) },
    ],
  }).finally(() => progress.done());

  if (result.status === 'error' && result.message && !isToldAtExit(result.message))
    progress.say(result.message);
  if (flags.json) progress.say(`Results are in ${folder}`);
  process.exitCode = EXIT_CODES[result.pluginFailure ? 'badInput' : result.status];
}

export function register(program: Command): void {
  program
    .command('run')
    .description('run a scenario, print a summary and write a run folder')
    .argument('<scenario>', 'the scenario file')
    .option(
      '--runtime <name>',
      `${listed(RUNTIME_NAMES, Infinity, 'or')} (default: as the file says, else docker if it can run, else sim)`,
    )
    .option('--seed <n>', "in place of the scenario's seed", parseSeed)
    .option('--set <path=value>', 'change a setting, such as events.0.count=500; may be repeated', collect)
    .addOption(trustOption())
    .option('--out <dir>', 'the run folder (default: a new one under runs/)', parsePath)
    .option('--force', 'replace an earlier run in that folder')
    .option('--routes', "write every router's final table to routes.json")
    .option('--capture', 'write a pcap file for each link and LAN')
    .option('--junit <file>', 'write the expectations as JUnit XML', parsePath)
    .option('--json', 'print result.json in place of the summary')
    .option('--quiet', 'show no progress')
    .option('--verbose', 'log in detail to standard error')
    .action((file: string, flags: Flags) => interruptible((signal) => run(file, flags, signal)));
}
