import { InvalidArgumentError } from 'commander';
import type { Command } from 'commander';
import { RUNTIME_NAMES } from '../model/runtimes.js';
import { listed } from '../schema/wording.js';
import { interruptible } from './interrupt.js';
import type { RunFlags } from './run-scenarios.js';
import { trustOption } from './trust-option.js';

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

export function register(program: Command): void {
  program
    .command('run')
    .description('run scenarios, print a summary and write a run folder for each')
    .argument('<scenario...>', 'one scenario file, or several')
    .option(
      '--runtime <name>',
      `${listed(RUNTIME_NAMES, Infinity, 'or')} (default: as the file says, else docker if it can run, else sim)`,
    )
    .option('--seed <n>', "in place of the scenario's seed", parseSeed)
    .option('--set <path=value>', 'change a setting, such as events.0.count=500; may be repeated', collect)
    .addOption(trustOption())
    .option(
      '--out <dir>',
      'the run folder, or for several the folder of their folders (default: a new one under runs/)',
      parsePath,
    )
    .option('--force', 'replace an earlier run in that folder')
    .option('--routes', "write every router's final table to routes.json")
    .option('--capture', 'write a pcap file for each link and LAN')
    .option('--router-series', "write each router's figures over time to router-series.csv")
    .option(
      '--trace-lsa <type:router[:id]>',
      "write one LSA's way to lsa-trace.csv, such as router:r1 or external:r1",
    )
    .option(
      '--baseline <path>',
      "fail on a regression against a history file, or against an earlier run's folder",
      parsePath,
    )
    .option('--accept', 'make these figures the baseline in that file')
    .option('--junit <file>', 'write the expectations as JUnit XML', parsePath)
    .option('--json', 'print result.json, or for several runs.json, in place of the summary')
    .option('--quiet', 'show no progress')
    .option('--verbose', 'log in detail to standard error')
    .action((files: string[], flags: RunFlags) =>
      interruptible(async (signal) =>
        (await import('./run-scenarios.js')).runScenarios(files, flags, signal),
      ),
    );
}
