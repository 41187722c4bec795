import { statSync } from 'node:fs';
import { Option } from 'commander';
import type { Command } from 'commander';
import { InputError } from '../errors.js';
import type { Calibration, CalibrationOptions } from '../experiments/calibration/calibrate.js';
import { isPeer, ROUTER_KIND_NAMES } from '../model/router-kinds/index.js';
import { printable, table } from '../report/terminal.js';
import { EXIT_CODES } from './exit-codes.js';
import { interruptible } from './interrupt.js';
import { print } from './standard-output.js';
import { trustOption } from './trust-option.js';

interface Flags extends Omit<CalibrationOptions, 'signal' | 'progress'> {
  out?: string;
  force?: boolean;
  json?: boolean;
  quiet?: boolean;
}

function summaryOf({ settings, fit }: Calibration, file: string): string {
  const rows = Object.entries(settings.defaults.router).flatMap(([group, keys]) =>
    Object.entries(keys).map(([key, value]) => [
      `${group}.${key}`,
      JSON.stringify(value).replaceAll('"', ''),
    ]),
  );
  const storms = fit.map(({ storm, cpuSeconds, fittedSeconds }) => [
    storm,
    ...[cpuSeconds, fittedSeconds].map((seconds) => `${seconds.toFixed(2)} s`),
  ]);
  return [
    settings.description,
    '',
    ...table(rows, 2),
    '',
    ...table([['fitted on', 'CPU time', 'in sim'], ...storms]),
    '',
    `Wrote ${file}. Use it in a scenario as "extend": ${JSON.stringify(file)}.`,
    '',
  ].join('\n');
}

async function run(flags: Flags, signal: AbortSignal): Promise<void> {
  const { kind, out = `${kind}-settings.json`, force, json, quiet } = flags;
  const [{ calibrate }, { checkWritable }, { writeScenario }] = await Promise.all([
    import('../experiments/calibration/calibrate.js'),
    import('../files/write.js'),
    import('../planner/writing/scenario-file.js'),
  ]);
  if ((flags.image ?? flags.config) !== undefined && !flags.trust)
    throw new InputError('--image and --config run code as root. If you trust them, add --trust.');
  // Now, and not after minutes of measuring.
  checkWritable(out, flags.config ?? '');
  if (!force && statSync(out, { throwIfNoEntry: false })?.isFile())
    throw new InputError(`${out} already exists. Choose another --out, or replace it with --force.`);
  const say = (line: string): boolean => process.stderr.write(`${printable(line)}\n`);
  let calibration;
  try {
    calibration = await calibrate({ ...flags, signal, progress: quiet ? undefined : say });
  } catch (error) {
    if (!signal.aborted) throw error;
    return void (process.exitCode = EXIT_CODES.interrupted);
  }
  writeScenario(out, calibration.settings, true, flags.config);
  for (const warning of calibration.warnings) say(`Warning: ${warning}`);
  await print(
    json
      ? `${JSON.stringify({ ...calibration, file: out }, null, 2)}\n`
      : printable(summaryOf(calibration, out)),
  );
}

export function register(program: Command): void {
  program
    .command('calibrate')
    .description('measure FRR or BIRD here, and write the settings with which sim imitates it')
    .addOption(
      new Option('--kind <name>', 'the daemon')
        .choices(ROUTER_KIND_NAMES.filter(isPeer))
        .makeOptionMandatory(),
    )
    .option('--image <name>', 'measure the daemon of this container image, not the installed one')
    .option('--config <file>', "further lines of the daemon's configuration")
    .addOption(trustOption())
    .addOption(
      new Option('--runtime <name>', 'where to run it (default: netns if it can, else docker)').choices([
        'netns',
        'docker',
      ]),
    )
    .option('-o, --out <file>', 'write it here, as YAML if it ends in .yaml (default: KIND-settings.json)')
    .option('--force', 'replace that file if it exists')
    .option('--json', 'print the settings and the fit as JSON')
    .option('--quiet', 'show no progress')
    .action((flags: Flags) => interruptible((signal) => run(flags, signal)));
}
